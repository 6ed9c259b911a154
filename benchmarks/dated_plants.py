"""Made-up plants with due dates, as listed in the reference.csv of the data folder `plants`."""

from pathlib import Path

import numpy as np
import pandas as pd
from plants import plant

import pmsched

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


def listed_plants(folder: Path) -> dict[str, tuple[pmsched.Instance, float]]:
    """By name, each plant and its best known tardiness."""
    return {
        f"{row.jobs}x{row.machines}-{row.seed}{'-shifts' * row.shifts}": (
            dated_plant(row.jobs, row.machines, row.families, row.seed, row.shifts),
            row.best_known,
        )
        for row in pd.read_csv(folder / "reference.csv").itertuples()
    }


def next_day(instance: pmsched.Instance, seed: int, orders: int = 3) -> pmsched.Instance:
    """The plant with a few orders changed: each gets another quantity, and another order's time to its due date."""
    rng = np.random.default_rng([seed, instance.num_jobs])
    changed, others = rng.choice(instance.num_jobs, (2, orders), replace=False)
    processing, due = np.array(instance.processing), np.array(instance.due)
    processing[:, changed] = np.ceil(processing[:, changed] * rng.uniform(0.5, 1.5, orders))
    due[changed] = instance.release[changed] + (instance.due - instance.release)[others]
    return instance.replace(processing=processing, due=due)
