"""Sentences on the conditions of the runs: their budget, and what makes them less than fair."""

import json
import math
import re
from collections import defaultdict

import pandas as pd

from pmsched.analysis.render.text import listed
from pmsched.analysis.results import Results
from pmsched.formats.display import counted
from pmsched.methods.run import RELATIVE_TOLERANCE

MAX_LISTED_LIMITS = 6


def budget(results: Results) -> str:
    """The time limit, the threads and the back end of each method."""
    methods = defaultdict(list)
    for method in results.methods:
        runs = results.runs[results.runs["method"] == method]
        if len(runs):
            methods[_budget(runs)].append(method)
    if not methods:
        return "No run has finished."
    if len(methods) == 1:
        return f"Budget per run: {next(iter(methods))}."
    return "Budget per run " + "; ".join(f"of {listed(names)}: {text}" for text, names in methods.items()) + "."


def _budget(runs: pd.DataFrame) -> str:
    parts = [_time_limits(runs), *(counted(threads, "thread") for threads in sorted(set(runs["threads"])))]
    parts += [f"back end {backend}" for backend in sorted(set(runs["backend"].dropna()))]
    if work := json.loads(runs["options"].iloc[0]).get("work_limit"):
        parts.append(f"work limit {work}")
    return ", ".join(parts)


def _time_limits(runs: pd.DataFrame) -> str:
    sizes = {limit: sorted(set(part)) for limit, part in runs.groupby("time_limit")["jobs"]}
    limits = sorted(set(runs["time_limit"]))
    if len(limits) == 1:
        return _seconds(limits[0])
    if len(limits) > MAX_LISTED_LIMITS or sum(map(len, sizes.values())) > 2 * MAX_LISTED_LIMITS:
        return f"{_seconds(limits[0])} to {_seconds(limits[-1])} by size"
    return ", ".join(f"{_seconds(limit)} at {listed(map(str, sizes[limit]))} jobs" for limit in limits)


def _seconds(limit: float) -> str:
    return f"{limit:,g} s" if math.isfinite(limit) else "no time limit"


def warnings(results: Results) -> list[str]:
    runs = results.runs
    found = []
    if starved := _share(runs, "starved"):
        found.append(f"Starved of CPU, so perhaps worse than on an idle machine: {starved}.")
    if resumed := _share(runs, "resumed"):
        found.append(f"Resumed from a checkpoint, which keeps the schedule but not the solver's state: {resumed}.")
    if mixed := _mixed_versions(runs):
        found.append(f"The runs mix versions: {'; '.join(mixed)}.")
    if len(models := processors(runs)) > 1:
        found.append(f"The runs mix processor models: {'; '.join(models)}.")
    if wrong := contradicted(runs):
        found.append(f"A bound lies above a checked schedule, so it is wrong: {wrong}.")
    return found


def contradicted(runs: pd.DataFrame) -> str:
    """Name the first run whose proof another run's schedule refutes, as a user's own method can cause."""
    best = runs["best_makespan"]
    too_high = runs["lower_bound"] > best * (1 + RELATIVE_TOLERANCE)
    wrong = runs[too_high | ((runs["status"] == "infeasible") & best.notna())]
    if wrong.empty:
        return ""
    return f"{counted(len(wrong), 'run')}, first {wrong['method'].iloc[0]} on {wrong['instance'].iloc[0]}"


def _share(runs: pd.DataFrame, flag: str) -> str:
    counts = runs[runs[flag]].groupby("method", sort=False).size()
    each = ", ".join(f"{count:,} of {method}" for method, count in counts.items())
    return f"{counts.sum():,} of {counted(len(runs), 'run')} ({each})" if len(counts) else ""


def software(runs: pd.DataFrame) -> list[str]:
    return _distinct(runs["versions"], "[,;] ")


def processors(runs: pd.DataFrame) -> list[str]:
    return _distinct(runs["host_cpu"], "; ")  # a resumed run may have had several


def _distinct(texts: "pd.Series[str]", separator: str) -> list[str]:
    return sorted({entry for text in set(texts.dropna()) for entry in re.split(separator, text) if entry})


def _mixed_versions(runs: pd.DataFrame) -> list[str]:
    """Methods use different packages, so only two versions of the same package are a mix."""
    versions = defaultdict(set)
    for entry in software(runs):
        package, _, version = entry.rpartition(" ")
        versions[package].add(version)
    return [f"{package} {listed(sorted(seen))}" for package, seen in sorted(versions.items()) if len(seen) > 1]
