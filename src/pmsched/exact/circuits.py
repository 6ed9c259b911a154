"""The prover for a few long sequences: a circuit per machine in CP-SAT, whose subtour cuts suit them.

It gets only the arcs that the flow bound has not ruled out. CP-SAT computes in whole numbers, so its proofs are exact.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from ortools.sat.python import cp_model

from pmsched.bounds.family_flow import FamilyFlow
from pmsched.kernels.incumbent import MakespanView
from pmsched.kernels.jit import Flags3
from pmsched.kernels.network import Network, arc_times
from pmsched.mip.cpsat_presolve import guard_presolve

_FIRST_ARCS_PER_JOB = 8
_FIRST_EFFORT, _GROWTH = 1.0, 2.0  # in CP-SAT's deterministic seconds, so that a run can be repeated
_WORK_PER_EFFORT = 1e9
_WORK_PER_ARC = 20_000
_POLL = 0.01  # seconds


def close_with_circuits(network: Network, flow: FamilyFlow, incumbent: MakespanView) -> Iterator[int]:
    """Let CP-SAT find better schedules and raise the bound, until the two meet.

    CP-SAT cannot be paused, so it starts afresh after each turn, with more arcs or with more time. A poor incumbent
    would leave it too many arcs, so the target rises from below.
    """
    effort, arcs = _FIRST_EFFORT, _FIRST_ARCS_PER_JOB * network.num_jobs
    while not incumbent.closed:
        target = int(max(incumbent.lower, min(incumbent.upper - 1, flow.target_with(arcs))))
        usable = flow.usable_arcs(target)
        model = _Circuits(network, usable, incumbent.lower, target)
        solver, status = model.solve(effort, incumbent)
        if status == cp_model.MODEL_INVALID:
            return
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            sequences = model.sequences(solver)
            incumbent.offer(sequences)
        bound = target + 1 if status == cp_model.INFEASIBLE else int(solver.best_objective_bound)
        incumbent.raise_bound(min(bound, target + 1))
        yield int(solver.deterministic_time * _WORK_PER_EFFORT) + _WORK_PER_ARC * int(usable.sum())
        if status == cp_model.INFEASIBLE:
            arcs *= 2
        else:
            effort *= _GROWTH


class _Circuits:
    def __init__(self, network: Network, usable: Flags3, lower: int, target: int) -> None:
        self._depot = jobs = network.num_jobs
        self._model = model = cp_model.CpModel()
        makespan = model.new_int_var(lower, target, "")
        self._arcs: list[list[tuple[int, int, cp_model.IntVar]]] = []
        self._largest_sum = 0.0
        skips = [[model.new_bool_var("") for _ in range(jobs + 1)] for _ in range(network.num_machines)]
        for machine, skipped in enumerate(skips):
            times = arc_times(network, machine)
            allowed = usable[network.kind[machine]] & (times <= target) & ~np.eye(jobs + 1, dtype=np.bool_)
            arcs = [(tail, head, model.new_bool_var("")) for tail, head in np.argwhere(allowed).tolist()]
            model.add_circuit([*arcs, *((node, node, skip) for node, skip in enumerate(skipped))])
            for skip in skipped[:jobs]:  # or a tour could leave out the depot
                model.add_implication(skipped[jobs], skip)
            load = cp_model.LinearExpr.weighted_sum([used for _, _, used in arcs], times[allowed].tolist())
            model.add(load == makespan if network.num_machines == 1 else load <= makespan)
            self._arcs.append(arcs)
            self._largest_sum = max(self._largest_sum, times[allowed].sum(dtype=float) + target)
        for job in range(jobs):
            model.add_exactly_one(~skipped[job] for skipped in skips)
        model.minimize(makespan)

    def solve(self, effort: float, incumbent: MakespanView) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
        """Solve the model in another thread. This thread only watches for the end of the run meanwhile."""
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers, settings.max_deterministic_time, settings.linearization_level = 1, effort, 2
        settings.cp_model_probing_level = settings.symmetry_level = 0
        settings.catch_sigint_signal = False
        guard_presolve(settings, self._largest_sum)
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(solver.solve, self._model)
            try:
                while wait([solving], _POLL).not_done and not incumbent.finished:
                    pass
            finally:
                while wait([solving], 0).not_done:  # a request before the search has begun is lost
                    solver.stop_search()
                    wait([solving], _POLL)
            return solver, solving.result()

    def sequences(self, solver: cp_model.CpSolver) -> list[list[int]]:
        sequences = []
        for arcs in self._arcs:
            successor = {tail: head for tail, head, used in arcs if solver.boolean_value(used)}
            sequence, node = [], self._depot
            while (node := successor.get(node, self._depot)) != self._depot:
                sequence.append(node)
            sequences.append(sequence)
        return sequences
