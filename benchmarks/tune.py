"""Tune the search again: try each constant of search/tuning.py lower and higher, on a spread of made-up instances.

Runs are limited by work, so the figures do not depend on the machine's load. Change a constant only if it gains
on two seeds, then run the other benchmarks.
"""

import argparse
from dataclasses import fields

import numpy as np
from plants import plant

import pmsched
from pmsched.search.tuning import FAMILY_TUNING, LAGRANGIAN_TUNING, TUNING

SEARCHES = {"annealing": TUNING, "lagrangian": LAGRANGIAN_TUNING, "family-annealing": FAMILY_TUNING}
FACTORS = (0.6, 1.6)


def tuning_set(seed: int) -> list[pmsched.Instance]:
    generator = np.random.default_rng(seed)
    points = generator.uniform(0, 1000, (101, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    return [
        pmsched.generate(jobs=400, machines=20, group="G4", seed=seed),
        pmsched.Instance(10, generator.integers(1, 100, (10, 150)), generator.integers(1, 100, (10, 150, 150))),
        pmsched.Instance(4, np.zeros(100), distance[1:, 1:], distance[0, 1:], distance[1:, 0]),
        plant(500, 10, 30, seed, mixed=True),
    ]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("constants", nargs="*", help="all, unless some are named")
    arguments.add_argument("--search", choices=SEARCHES, default="annealing", help="whose constants")
    arguments.add_argument("--seed", type=int, default=100)
    arguments.add_argument("--work", type=float, default=2, help="per run; a unit is about a second")
    flags = arguments.parse_args()
    instances, tuning = tuning_set(flags.seed), SEARCHES[flags.search]

    def makespans() -> np.ndarray:
        return np.array([pmsched.solve(each, work_limit=flags.work, seed=flags.seed).makespan for each in instances])

    present = makespans()
    print("Change of the makespan in percent: the paper's kind, unrelated machines, distances, families")
    for name in flags.constants or [field.name for field in fields(tuning)]:
        value = getattr(tuning, name)
        for factor in FACTORS:
            # This one is a factor itself, and must stay above 1.
            setattr(tuning, name, value**factor if name == "penalty_step" else value * factor)
            change = 100 * (makespans() / present - 1)
            print(f"{name} = {getattr(tuning, name):.3g}: {change.round(2)}, mean {change.mean():+.2f}", flush=True)
        setattr(tuning, name, value)


if __name__ == "__main__":
    main()
