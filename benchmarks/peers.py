"""PyVRP, PyJobShop and CP-SAT as methods of pmsched, so that they share its clock and its checker.

Install them with ``pip install -e ".[benchmarks]"``.
"""

import warnings

import numpy as np
import pyjobshop
import pyvrp
from cpsat_peers import by_family, by_job
from pyvrp.stop import MaxRuntime

from pmsched import Instance, Run
from pmsched.bounds.quick import apply_quick_bounds
from pmsched.kernels.network import Network, arc_times, build_network, one_of_each_kind
from pmsched.methods.lepst import offer_lepst
from pmsched.problem import to_integers

SLICES = 8
HORIZON = 10**9  # steps; both peers multiply times by penalties


def with_pyvrp(instance: Instance, run: Run) -> None:
    """A machine is a vehicle. Start from LEPST, and bisect the longest route allowed, from the best so far.

    It is given our quick bounds, to bisect from and to stop at.
    """
    warnings.simplefilter("ignore")  # it warns whenever a target is out of reach
    offer_lepst(run, alpha=0.5)
    apply_quick_bounds(run)
    steps = to_integers(instance, HORIZON)
    network = build_network(steps)
    data = _routing_problem(network)
    low = steps.to_steps(run.lower_bound)
    for slices_left in range(SLICES, 0, -1):
        if run.finished or run.best is None:
            return
        high = steps.to_steps(run.best.makespan) - 1
        target = (min(low, high) + high) // 2
        limited = data.replace(vehicle_types=[kind.replace(max_distance=target) for kind in data.vehicle_types()])
        routes = [pyvrp.Route(limited, list(s), network.kind[k]) for k, s in enumerate(run.best.sequences) if s]
        found = pyvrp.solve(
            limited,
            MaxRuntime(run.remaining / slices_left),
            seed=run.seed + slices_left,
            collect_stats=False,
            initial_solution=pyvrp.Solution(limited, routes),
        ).best
        if found.is_complete():
            run.offer(_sequences(network, found))
        if not found.is_feasible():
            low = target + 1


def _routing_problem(network: Network) -> pyvrp.ProblemData:
    jobs = network.num_jobs
    distances = [arc_times(network, machine) for machine in one_of_each_kind(network)]
    for matrix in distances:
        np.fill_diagonal(matrix, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(jobs + 1)],
        clients=[pyvrp.Client(job) for job in range(jobs)],
        depots=[pyvrp.Depot(jobs)],
        vehicle_types=[pyvrp.VehicleType(count, profile=kind) for kind, count in enumerate(np.bincount(network.kind))],
        distance_matrices=distances,
        duration_matrices=[np.zeros_like(matrix) for matrix in distances],
    )


def _sequences(network: Network, solution: pyvrp.Solution) -> list[list[int]]:
    sequences: list[list[int]] = [[] for _ in range(network.num_machines)]
    for route in solution.routes():
        machine = next(k for k in np.flatnonzero(network.kind == route.vehicle_type()) if not sequences[k])
        sequences[machine] = [activity.idx for activity in route if activity.is_client()]
    return sequences


def with_pyjobshop(instance: Instance, run: Run) -> None:
    """The direct model: a task per job, with a mode per machine. It has no initial or final setups."""
    if instance.initial_setup.any() or instance.final_setup.any():
        raise ValueError("The PyJobShop model has no initial or final setups.")
    steps = to_integers(instance, HORIZON)
    model = pyjobshop.Model()
    tasks = [model.add_task() for _ in range(instance.num_jobs)]
    for number in range(instance.num_machines):
        machine, setup = model.add_machine(), steps.setup[steps.setup_index[number]]
        for task, duration in zip(tasks, steps.processing[number].tolist(), strict=True):
            model.add_mode(task, machine, duration)
        for before, after in np.argwhere(setup).tolist():
            model.add_setup_time(machine, tasks[before], tasks[after], int(setup[before, after]))
    found = model.solve(time_limit=run.remaining, display=False, num_workers=run.threads, random_seed=run.seed)
    if found.best.tasks:
        order = sorted(enumerate(found.best.tasks), key=lambda pair: pair[1].start)
        run.offer([[job for job, task in order if task.resources == [k]] for k in range(instance.num_machines)])
        run.raise_bound(steps.to_time(int(found.lower_bound)))


PEERS = {"pyvrp": with_pyvrp, "pyjobshop": with_pyjobshop, "cpsat-jobs": by_job, "cpsat-families": by_family}
