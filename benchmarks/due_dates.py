"""The hybrid method and PyJobShop on the weighted tardiness, against published optima and reference values.

DATA holds the folders cicirello, pessoa and plants, each with a reference.csv. The set `large` needs no data.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from plants import plant

import pmsched
from pmsched.search.timelines.tuning import TUNING

PARTS = {"tuning": slice(0, None, 2), "held-out": slice(1, None, 2), "all": slice(None)}
TWO_SHIFTS = {"period": 1440, "work": [[0, 450], [480, 960]]}


def dated_plant(jobs: int, machines: int, families: int, seed: int, shifts: bool) -> pmsched.Instance:
    """A mixed plant with due dates that cannot all be met and some late material; with shifts, also two stops."""
    instance, rng = plant(jobs, machines, families, seed, mixed=True), np.random.default_rng([seed, jobs, 77])
    fastest = instance.processing.min(axis=0)
    span = int((1.25 * fastest.sum() + 15 * jobs) / machines * (1.5 if shifts else 1))
    release = np.where(rng.random(jobs) < 0.3, rng.integers(0, span // 2, jobs), 0)
    due = release + fastest + (rng.uniform(0.1, 1, jobs) * (span - release) * 0.7).astype(int)
    instance = instance.replace(release=release, due=due, weight=rng.choice([1, 1, 2, 5], jobs))
    if not shifts:
        return instance
    stops = [[[span // 3, span // 3 + 240]] if machine < 2 else [] for machine in range(machines)]
    return instance.replace(shifts=[None] + [TWO_SHIFTS] * (machines - 1), downtime=stops)


def load_set(flags: argparse.Namespace) -> dict[str, tuple[pmsched.Instance, float]]:
    if flags.set == "large":
        return {"5000x20": (dated_plant(5000, 20, 60, 1, shifts=True), np.nan)}
    reference = pd.read_csv(flags.data / flags.set / "reference.csv").query("value > 0")
    if flags.set != "plants":
        rows = reference[PARTS[flags.part]].itertuples()
        return {row.file: (pmsched.read(flags.data / flags.set / row.file), row.value) for row in rows}
    return {
        f"{row.jobs}x{row.machines}{' shifts' * row.shifts}": (dated_plant(*row[:-1]), row.value)
        for row in reference.itertuples(index=False)
    }


def run_one(name: str, instance: pmsched.Instance, solver: str, seed: int, flags: argparse.Namespace) -> dict[str, Any]:
    for key, _, value in (setting.partition("=") for setting in flags.settings):
        setattr(TUNING, key, type(getattr(TUNING, key))(value))
    method: Any = solver
    if solver == "pyjobshop":
        from dated_peer import with_pyjobshop as method
    elif flags.cpu_time:
        pmsched.methods.run.time = argparse.Namespace(perf_counter=time.process_time)
    result = pmsched.solve(instance, method, objective="tardiness", time_limit=flags.seconds, seed=seed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
    return {
        "instance": name,
        "solver": solver,
        "tardiness": np.nan if result.value is None else result.value,
        "bound": result.lower_bound,
        "proved": result.status == "optimal",
        "first_plan": result.trace[0][0] if result.trace else np.nan,
        "seconds": result.runtime,
        "peak_mb": peak,
    }


def parse_flags() -> argparse.Namespace:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("set", choices=["cicirello", "pessoa", "plants", "large"])
    arguments.add_argument("data", type=Path, nargs="?")
    arguments.add_argument("--part", choices=PARTS, default="held-out", help="every other file served for tuning")
    arguments.add_argument("--solvers", nargs="+", default=["hybrid", "pyjobshop"], choices=["hybrid", "pyjobshop"])
    arguments.add_argument("--seconds", type=float, default=10)
    arguments.add_argument("--seeds", type=int, nargs="+", default=[11])
    arguments.add_argument("--workers", type=int, default=1, help="runs at a time; at most one per idle core")
    arguments.add_argument("--cpu-time", action="store_true", help="count hybrid's limit in CPU time")
    arguments.add_argument("--set", dest="settings", nargs="+", default=[], metavar="NAME=VALUE", help="of tuning.py")
    flags = arguments.parse_args()
    if flags.data is None and flags.set != "large":
        arguments.error(f"the set {flags.set} needs the folder DATA")
    return flags


def main() -> None:
    flags = parse_flags()
    cases = load_set(flags)
    jobs = [
        (name, cases[name][0], solver, seed, flags)
        for name in cases
        for seed in flags.seeds
        for solver in flags.solvers
    ]
    with ProcessPoolExecutor(flags.workers) as pool:
        runs = pd.DataFrame(pool.map(run_one, *zip(*jobs, strict=True)))
    runs["reference"] = [cases[name][1] for name in runs.instance]
    runs["excess"] = 100 * (runs.tardiness / runs.reference - 1)
    print(runs.round(2).to_string(index=False))
    print("\nExcess in percent over the reference, and the bound's distance below it:")
    summary = runs.assign(reached=runs.excess <= 0, bound_gap=100 * (1 - runs.bound / runs.reference)).groupby("solver")
    columns = {"tardiness": "count", "reached": "sum", "proved": "sum", "excess": "mean", "bound_gap": "mean"}
    print(
        summary.agg({"instance": "size", **columns})
        .rename(columns={"instance": "runs", "tardiness": "schedules"})
        .round(3)
    )
    if (runs.bound > runs.reference).any():
        raise SystemExit("A bound exceeds a reference value.")


if __name__ == "__main__":
    main()
