"""What the solver benchmarks share: their flags, and running several solvers on several instances."""

import argparse
from collections.abc import Collection, Mapping
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import pandas as pd

import pmsched
from pmsched.problem import GROUPS


class Entrant(NamedTuple):
    solver: str  # "hybrid" or a peer
    seconds: float
    threads: int = 1

    def __str__(self) -> str:
        return f"{self.solver} {self.seconds:g} s" + f" x{self.threads}" * (self.threads > 1)


def parser(description: str | None, peers: list[str]) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument(
        "--peers", nargs="*", default=peers, choices=["pyvrp", "pyjobshop", "cpsat-jobs", "cpsat-families"]
    )
    flags.add_argument("--seed", type=int, default=1, help="of the solvers, and of generated instances")
    flags.add_argument("--workers", type=int, default=1, help="runs at a time; at most one per idle core")
    return flags


def race(instances: Mapping[str, pmsched.Instance], entrants: list[Entrant], seed: int, workers: int) -> pd.DataFrame:
    """A row per run. Entrants take turns on each instance, so that a slow spell hits them alike."""
    runs = [(name, instance, entrant, seed) for name, instance in instances.items() for entrant in entrants]
    with ProcessPoolExecutor(workers) as pool:
        return pd.DataFrame(pool.map(run_one, *zip(*runs, strict=True))).astype({"makespan": float})


def run_one(name: str, instance: pmsched.Instance, entrant: Entrant, seed: int) -> dict[str, Any]:
    method: Any = entrant.solver
    if method != "hybrid":
        from peers import PEERS

        method = PEERS[method]
    result = pmsched.solve(instance, method, time_limit=entrant.seconds, threads=entrant.threads, seed=seed)
    return {
        "instance": name,
        "jobs": instance.num_jobs,
        "entrant": str(entrant),
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "sequences": result.sequences,
        # PyVRP proves nothing: where it stops early, it is at our bound.
        "proved": result.status == pmsched.Status.OPTIMAL and entrant.solver != "pyvrp",
        "runtime": result.runtime,
        "trace": result.trace,
    }


def summarise(runs: pd.DataFrame, reference: Mapping[str, float]) -> pd.DataFrame:
    """Per entrant; `excess` is the mean percentage above the reference, over the runs with a schedule.

    `gap` is the same above the run's own bound.
    """
    excess = 100 * (runs.makespan / runs.instance.map(reference) - 1)
    return (
        runs.assign(excess=excess, reached=excess <= 1e-3, gap=100 * (runs.makespan / runs.lower_bound - 1))
        .groupby("entrant", sort=False)
        .agg(
            runs=("instance", "size"),
            schedules=("makespan", "count"),
            reached=("reached", "sum"),
            proved=("proved", "sum"),
            excess=("excess", "mean"),
            gap=("gap", "mean"),
            mean_seconds=("runtime", "mean"),
            most_seconds=("runtime", "max"),
        )
        .round(4)
    )


def paper_grid(seed: int, replications: int, groups: Collection[str] = GROUPS) -> dict[str, pmsched.Instance]:
    return {
        f"{machines}x{jobs} {group} #{replication}": pmsched.generate(
            jobs=jobs, machines=machines, group=group, seed=seed, replication=replication
        )
        for machines in (3, 5)
        for jobs in (20, 30, 40, 50, 100)
        for group in groups
        for replication in range(1, replications + 1)
    }
