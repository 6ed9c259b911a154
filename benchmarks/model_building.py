"""Time and memory to hand the paper's MILP to each back end, and how a run on it keeps its limit.

    python benchmarks/model_building.py [--machines 5] [--jobs 100] [--time-limit 5] [--threads 1]

Each row is measured in a fresh process. The peer builds the same rows one expression at a time with
OR-Tools' modelling layer, as a textbook would. Without a full licence Gurobi's model is built but not run.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import pmsched
from pmsched.methods import BACKENDS
from pmsched.mip import end_idle_solvers, peak_memory
from pmsched.mip.backend import solver_class
from pmsched.mip.model import Model, model_size
from pmsched.problem import to_integers

Measure = tuple[float, float]  # seconds, megabytes


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def make_model(instance: pmsched.Instance) -> Model:
    data = to_integers(instance, 2**30)
    return Model(data, data.horizon)


def build(instance: pmsched.Instance, backend: str) -> Measure:
    solver = solver_class(backend)
    started = time.perf_counter()
    solver(make_model(instance), 1, 0)
    return time.perf_counter() - started, peak_megabytes()


def build_by_expressions(instance: pmsched.Instance) -> Measure:
    from ortools.sat.python import cp_model

    model, peer = make_model(instance), cp_model.CpModel()
    started = time.perf_counter()
    columns = [peer.new_int_var(0, upper, "") for upper in model.upper.tolist()]
    for rows in model.rows.values():
        for places, weights, rhs in zip(rows.columns, rows.coefficients, rows.rhs.tolist(), strict=True):
            total = sum(w * columns[c] for c, w in zip(places.tolist(), weights.tolist(), strict=True))
            peer.add(total <= rhs if rows.sense == "<" else total >= rhs if rows.sense == ">" else total == rhs)
    return time.perf_counter() - started, peak_megabytes()


def run(instance: pmsched.Instance, method: str, backend: str, limit: float, threads: int) -> Measure:
    result = pmsched.solve(instance, method, backend=backend, time_limit=limit, threads=threads)
    end_idle_solvers()
    return result.runtime, peak_megabytes() + peak_megabytes(resource.RUSAGE_CHILDREN)


def alone(function: Callable[..., Measure], *arguments: object) -> Measure:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--machines", type=int, default=5)
    parser.add_argument("--jobs", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    instance = pmsched.generate(jobs=args.jobs, machines=args.machines, group="G4")
    print("{:,} columns, {:,} rows, {:,} nonzeros".format(*model_size(args.jobs, args.machines)))

    peer_seconds, megabytes = alone(build_by_expressions, instance)
    print(f"build  {'peer':7}{peer_seconds:6.2f} s {megabytes:6.0f} MB")
    for backend in BACKENDS:
        seconds, megabytes = alone(build, instance, backend)
        print(
            f"build  {backend:7}{seconds:6.2f} s {megabytes:6.0f} MB  {seconds / peer_seconds:.2f} of the peer's time"
        )
    for backend in BACKENDS:
        estimate = peak_memory(args.jobs, args.machines, backend, args.threads) / 1e6
        for method in ("milp", "local-branching"):
            try:
                seconds, megabytes = alone(run, instance, method, backend, args.time_limit, args.threads)
            except pmsched.InputError as error:
                print(f"run    {backend:7}{method}: {str(error).partition('. ')[0]}")
                continue
            over = seconds - args.time_limit
            print(
                f"run    {backend:7}{method:16}{over:+6.2f} s overshoot {megabytes:6.0f} MB (estimate {estimate:.0f})"
            )


if __name__ == "__main__":
    main()
