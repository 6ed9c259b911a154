"""The hybrid method and PyJobShop on the weighted tardiness. Each comparison prints its runs, then a row per entrant.

    plants      over the best known values, with the bound
    seeds       five seeds on the plants of 120 orders
    cicirello   over the published optima; so is pessoa
    large       5,000 orders with shifts: the first plan, the memory and the tardiness. It needs no DATA.
    warm        a tenth of the time from yesterday's plan, over all of it from nothing, with three orders changed
    threads     two threads for half the time, beside one thread. It needs two idle cores.

DATA holds the folders cicirello, pessoa and plants, each with a reference.csv.
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from dated_plants import dated_plant, listed_plants, next_day
from records import keep_records

import pmsched
import pmsched.methods.run
from pmsched.search.timelines.tuning import TUNING

PARTS = {"tuning": slice(0, None, 2), "held-out": slice(1, None, 2), "all": slice(None)}
Cases = dict[str, tuple[pmsched.Instance, float]]


class Trial(NamedTuple):
    name: str
    instance: pmsched.Instance
    reference: float
    seed: int
    solver: str
    seconds: float
    threads: int = 1
    start: Any = None

    @property
    def entrant(self) -> str:
        threads = f", {self.threads} threads" * (self.threads > 1)
        return f"{self.solver}, {self.seconds:g} s{threads}{', warm' * (self.start is not None)}"


def load_cases(flags: argparse.Namespace) -> Cases:
    if flags.comparison == "large":
        return {"5000x20-1-shifts": (dated_plant(5000, 20, 60, 1, shifts=True), np.nan)}
    if flags.comparison in ("cicirello", "pessoa"):
        folder = flags.data / flags.comparison
        rows = pd.read_csv(folder / "reference.csv").query("value > 0")[PARTS[flags.part]].itertuples()
        return {row.file: (pmsched.read(folder / row.file), row.value) for row in rows}
    sizes = {"seeds": (120, 120), "warm": (120, np.inf), "threads": (120, np.inf)}.get(flags.comparison, (0, np.inf))
    plants = listed_plants(flags.data / "plants")
    return {name: case for name, case in plants.items() if sizes[0] <= case[0].num_jobs <= sizes[1]}


def run_one(trial: Trial, flags: argparse.Namespace) -> dict[str, Any]:
    for key, _, value in (setting.partition("=") for setting in flags.settings):
        style, _, name = key.rpartition(".")
        owner = getattr(TUNING, style) if style else TUNING
        setattr(owner, name, type(getattr(owner, name))(float(value)))
    method: Any = trial.solver
    if trial.solver == "pyjobshop":
        from dated_peer import with_pyjobshop as method
    clock = time.process_time if flags.cpu_time and trial.solver == "hybrid" else time.perf_counter
    pmsched.methods.run.time = argparse.Namespace(perf_counter=clock)
    options = {"time_limit": trial.seconds, "seed": trial.seed, "threads": trial.threads, "start": trial.start}
    result = pmsched.solve(trial.instance, method, objective="tardiness", **options)
    return {
        "instance": trial.name,
        "jobs": trial.instance.num_jobs,
        "entrant": trial.entrant,
        "seed": trial.seed,
        "reference": trial.reference,
        "tardiness": np.nan if result.value is None else result.value,
        "bound": result.lower_bound,
        "proved": result.status == "optimal",
        "first_plan": result.trace[0][0] if result.trace else np.nan,
        "seconds": result.runtime,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10),
        "sequences": result.schedule and result.sequences,
    }


def run_all(trials: list[Trial], flags: argparse.Namespace) -> pd.DataFrame:
    alone = flags.comparison == "large"  # so that each run has a process, and a peak of memory, of its own
    with ProcessPoolExecutor(flags.workers, max_tasks_per_child=1 if alone else None) as pool:
        return pd.DataFrame(pool.map(run_one, trials, [flags] * len(trials)))


def race(cases: Cases, flags: argparse.Namespace) -> pd.DataFrame:
    """The runs of the chosen comparison."""
    plain = [Trial(name, *case, seed, "hybrid", flags.seconds) for name, case in cases.items() for seed in flags.seeds]
    if flags.comparison == "threads":
        halves = [trial._replace(seconds=flags.seconds / 2, threads=threads) for threads in (1, 2) for trial in plain]
        return run_all(plain + halves, flags)
    if flags.comparison != "warm":
        return run_all([trial._replace(solver=solver) for solver in flags.solvers for trial in plain], flags)
    plans = run_all(plain, flags).sequences
    cold = [trial._replace(instance=next_day(trial.instance, trial.seed)) for trial in plain]
    short = [trial._replace(seconds=flags.seconds / 10) for trial in cold]
    runs = run_all(cold + short + [trial._replace(start=plan) for trial, plan in zip(short, plans, strict=True)], flags)
    return runs.assign(reference=np.tile(runs.tardiness[: len(cold)], 3))


def summary(runs: pd.DataFrame, comparison: str) -> pd.DataFrame:
    """A row for each entrant. Its figures are in percent, but for the counts."""
    runs = runs.assign(reached=runs.excess <= 0, bound_below=100 * (1 - runs.bound / runs.reference))
    entrants = runs.groupby("entrant", sort=False)
    table = entrants.agg(runs=("seed", "size"), schedules=("tardiness", "count"))
    if comparison == "large":
        return table.join(entrants[["first_plan", "seconds", "peak_mb", "tardiness"]].mean())
    table = table.join(entrants.agg(reached=("reached", "sum"), excess=("excess", "mean"), worst=("excess", "max")))
    if comparison == "seeds":
        values = runs.groupby(["entrant", "instance"]).tardiness
        return table.join((100 * (values.max() / values.min() - 1)).unstack().add_prefix("spread, "))
    if comparison in ("warm", "threads"):
        return table
    table = table.join(entrants.agg(proved=("proved", "sum"), bound_below=("bound_below", "mean")))
    if comparison == "plants":
        return table.join(runs.pivot_table("bound_below", "entrant", "jobs").add_prefix("at "))
    return table


def parse_flags() -> argparse.Namespace:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("comparison", choices=["plants", "seeds", "cicirello", "pessoa", "large", "warm", "threads"])
    arguments.add_argument("data", type=Path, nargs="?")
    arguments.add_argument("--part", choices=PARTS, default="all", help="every other public file served for tuning")
    arguments.add_argument("--solvers", nargs="+", default=["hybrid", "pyjobshop"], choices=["hybrid", "pyjobshop"])
    arguments.add_argument("--seconds", type=float, default=10)
    arguments.add_argument("--seeds", type=int, nargs="+", help="by default 11 and 12, and up to 15 for `seeds`")
    arguments.add_argument("--workers", type=int, default=1, help="runs at a time; at most one per idle core")
    arguments.add_argument("--records", type=Path, help="a folder for the plants' plans that beat the best known")
    arguments.add_argument("--cpu-time", action="store_true", help="count hybrid's limit in CPU time")
    arguments.add_argument("--set", dest="settings", nargs="+", default=[], metavar="NAME=VALUE", help="of tuning.py")
    flags = arguments.parse_args()
    if flags.data is None and flags.comparison != "large":
        arguments.error(f"{flags.comparison} needs the folder DATA")
    if flags.comparison == "threads" and (flags.workers > 1 or flags.cpu_time):
        arguments.error("threads needs the cores to itself, and the wall clock")
    flags.seeds = flags.seeds or list(range(11, 16 if flags.comparison == "seeds" else 13))
    return flags


def main() -> None:
    flags = parse_flags()
    runs = race(load_cases(flags), flags)
    runs["excess"] = 100 * (runs.tardiness / runs.reference - 1)
    print(runs.drop(columns=["jobs", "sequences"]).round(2).to_string(index=False))
    print("\nIn percent: the excess over the reference, the bound's distance below it, and the spread between seeds.")
    print(summary(runs, flags.comparison).round(3).to_string())
    if flags.records and flags.comparison in ("plants", "seeds", "threads"):
        keep_records(runs, runs.groupby("instance").reference.first(), flags.records / "plants", "tardiness")
    if (runs.bound > runs.reference).any():
        raise SystemExit("A bound exceeds a reference value.")


if __name__ == "__main__":
    main()
