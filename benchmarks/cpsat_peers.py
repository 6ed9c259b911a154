"""The textbook CP-SAT models, as methods of pmsched: a circuit per machine, through its jobs or its families."""

import numpy as np
from ortools.sat.python import cp_model

from pmsched import Instance, Run
from pmsched.kernels.families import FamilyNetwork, build_family_network, in_families, sequence_along
from pmsched.problem import to_integers

HORIZON = 10**9  # steps


def by_job(instance: Instance, run: Run) -> None:
    solve_circuits(instance, run, np.arange(instance.num_jobs), proves=True)


def by_family(instance: Instance, run: Run) -> None:
    """A machine visits a family once. Coming back can pay, so this model's bound is none for the instance."""
    solve_circuits(instance, run, instance.family, proves=False)


def solve_circuits(instance: Instance, run: Run, family: np.ndarray, *, proves: bool) -> None:
    steps = to_integers(in_families(instance, family), HORIZON, keep_families=True)
    network, model = build_family_network(steps), cp_model.CpModel()
    makespan = model.new_int_var(0, steps.horizon, "")
    runs_on = np.array([[model.new_bool_var("") for _ in family] for _ in range(network.num_machines)])
    arcs = [add_machine(model, network, machine, jobs, makespan) for machine, jobs in enumerate(runs_on)]
    for machines in runs_on.T:
        model.add_exactly_one(machines)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = run.threads, run.seed
    solver.parameters.max_time_in_seconds, solver.parameters.linearization_level = run.remaining, 2
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return
    sequences = []
    for jobs, own_arcs in zip(runs_on, arcs, strict=True):
        successor, route = {tail: head for tail, head, used in own_arcs if solver.value(used)}, [network.num_families]
        while successor.get(route[-1], route[0]) != route[0]:
            route.append(successor[route[-1]])
        sequences.append(sequence_along(network, route[1:], np.flatnonzero([solver.value(job) for job in jobs])))
    run.offer(sequences)
    if proves:
        run.raise_bound(steps.to_time(round(solver.best_objective_bound)))


def add_machine(
    model: cp_model.CpModel, network: FamilyNetwork, machine: int, runs: np.ndarray, makespan: cp_model.IntVar
) -> list[tuple[int, int, cp_model.IntVar]]:
    changeover, duration = network.changeover[machine], network.duration[:, machine]
    allowed = (changeover < network.forbidden) & ~np.eye(len(changeover), dtype=bool)
    arcs = [(tail, head, model.new_bool_var("")) for tail, head in np.argwhere(allowed).tolist()]
    *skips, idle = (model.new_bool_var("") for _ in changeover)
    model.add_circuit([*arcs, *((node, node, skip) for node, skip in enumerate([*skips, idle]))])
    for family, skip in enumerate(skips):
        model.add_implication(idle, skip)
        model.add_max_equality(1 - skip, runs[network.family == family])
    times = [*changeover[allowed].tolist(), *duration.tolist()]
    model.add(cp_model.LinearExpr.weighted_sum([*(used for _, _, used in arcs), *runs], times) <= makespan)
    return arcs
