"""Time the whole commands of a planner's morning, at default settings, against planning from nothing.

    python benchmarks/replanning.py [--orders 300] [--lines 6] [--seeds 1 2] [--monday-seconds 10]

Monday's plan is made for a plant with two shifts, in CSV tables. On Tuesday at 10:00 the finished orders have left the
export, and one rush order has come in. Each answer is also set beside the rush order at its best place in the previous
plan. Exit status 1 means that a command took over 10 s, or that its answer was worse than that.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

import pmsched
from pmsched import planning

MONDAY, TUESDAY = datetime(2027, 3, 1, 6), datetime(2027, 3, 2, 10)
MOST_SECONDS = 10.0
PRODUCTS = 20
HEADER = ("Order", "Product", "Duration (min)", "Due date")
TABLES = {"setups": "setups.csv", "shifts": "shifts.csv"}


def write_table(path: Path, rows: list[Any]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_plant(folder: Path, orders: int, lines: int, seed: int) -> list[tuple[Any, ...]]:
    """Write the tables and return the orders, whose due dates can nearly all be met."""
    rng = np.random.default_rng([seed, orders])
    products = [f"P{number}" for number in range(PRODUCTS)]
    changeovers = 5 * rng.integers(2, 19, (PRODUCTS, PRODUCTS)) * (1 - np.eye(PRODUCTS, dtype=int))
    matrix = [(product, *row) for product, row in zip(products, changeovers.tolist(), strict=True)]
    write_table(folder / "setups.csv", [("From / to (min)", *products), *matrix])
    write_table(folder / "shifts.csv", [("Days", "From", "To"), ("daily", "06:00", "22:00")])
    durations = np.clip(rng.lognormal(4.5, 0.6, orders), 15, 600).astype(int).tolist()
    days = (sum(durations) + 12 * orders) / lines / 960
    rows = [
        (f"O{number}", rng.choice(products), duration, (MONDAY + timedelta(days=rng.uniform(0, days))).date())
        for number, duration in enumerate(durations)
    ]
    write_table(folder / "monday.csv", [HEADER, *rows])
    return rows


def command(folder: Path, lines: int, *arguments: object) -> tuple[float, dict[str, Any]]:
    """The seconds from start to exit, and the answer."""
    options = [*(part for role, name in TABLES.items() for part in (f"--{role}", name)), "--machines", lines, "--json"]
    began = time.perf_counter()
    call = [sys.executable, "-m", "pmsched", *map(str, (*arguments, *options))]
    done = subprocess.run(call, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - began, json.loads(done.stdout)


def morning(folder: Path, orders: int, lines: int, seed: int, monday_seconds: float) -> bool:
    """Print a row for each command, and return whether all met their targets."""
    rows = write_plant(folder, orders, lines, seed)
    first = ("solve", "monday.csv", "--plan-start", MONDAY, "--objective", "tardiness", "--output", "plan.xlsx")
    command(folder, lines, *first, "--time-limit", monday_seconds)
    plan = planning.read_plan(folder / "plan.xlsx")
    still_open = [row for row in rows if (plan.date(plan.orders[row[0]].end) or MONDAY) > TUESDAY]
    write_table(folder / "tuesday.csv", [HEADER, *still_open, ("Rush", "P3", 240, "2027-03-02 18:00")])
    tables = {role: folder / name for role, name in TABLES.items()}
    replanning = planning.read_replanning(folder / "tuesday.csv", plan, machines=lines, plan_start=TUESDAY, **tables)

    today = ("tuesday.csv", "--plan-start", TUESDAY)
    again = (*today, "--previous", "plan.xlsx")
    for warm_up in (["promise"], ["solve", "--objective", "tardiness,changes"]):  # compile what is not compiled yet
        command(folder, lines, *warm_up, *again, "--time-limit", 0.1)
    anew, answer = command(folder, lines, "solve", *today, "--objective", "tardiness", "--output", "new.xlsx")
    results = [("solve without --previous", anew, answer["measures"]["tardiness"], "", True)]
    for ranking in ("changes,tardiness", "tardiness,changes"):
        seconds, answer = command(folder, lines, "solve", *again, "--objective", ranking, "--output", "new.xlsx")
        inserted = pmsched.check(replanning.instance, replanning.first_plan(ranking) or []).measures
        ours, plain = ([round(own[name]) for name in ranking.split(",")] for own in (answer["measures"], inserted))
        results.append((f"solve {ranking}", seconds, ours, plain, ours <= plain and seconds <= MOST_SECONDS))
    seconds, answer = command(folder, lines, "promise", *again)
    unsearched = planning.promise(replanning, should_stop=lambda: True)["Rush"].to_dict()
    ours, plain = ([own["earliest"], len(own["slips"])] for own in (answer["orders"]["Rush"], unsearched))
    results.append(("promise: earliest, slips", seconds, ours, plain, ours <= plain and seconds <= MOST_SECONDS))
    for name, seconds, ours, plain, is_met in results:
        verdict = "" if is_met else " MISSED"
        print(f"| {seed} | {name} | {seconds:.1f} | {seconds / anew:.2f} | {ours} | {plain} |{verdict}")
    return all(result[-1] for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=300, help="about how many are open on Tuesday")
    parser.add_argument("--lines", type=int, default=6)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--monday-seconds", type=float, default=10)
    arguments = parser.parse_args()
    done_by_tuesday = 10 * arguments.lines
    print("| Seed | Command | Seconds | Ratio to the first | Answer | At its best place |\n" + "|---" * 6 + "|")
    met = []
    for seed in arguments.seeds:
        with tempfile.TemporaryDirectory() as folder:
            orders = arguments.orders + done_by_tuesday
            met.append(morning(Path(folder), orders, arguments.lines, seed, arguments.monday_seconds))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
