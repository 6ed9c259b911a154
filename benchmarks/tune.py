"""Tune the search again: try each constant of search/tuning.py lower and higher, on a spread of made-up instances.

Runs are limited by work, so the figures do not depend on the machine's load. Change a constant only if it gains
on two seeds, then run the other benchmarks.
"""

import argparse
from dataclasses import fields

import numpy as np

import pmsched
from pmsched.search.tuning import LAGRANGIAN_TUNING, TUNING

FACTORS = (0.6, 1.6)


def tuning_set(seed: int) -> list[pmsched.Instance]:
    generator = np.random.default_rng(seed)
    points, family = generator.uniform(0, 1000, (101, 2)), generator.integers(12, size=150)
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    between_families = generator.integers(10, 120, (12, 12)) * (1 - np.eye(12))
    in_batches = between_families[family][:, family] + generator.integers(0, 3, (150, 150))
    return [
        pmsched.generate(jobs=400, machines=20, group="G4", seed=seed),
        pmsched.Instance(10, generator.integers(1, 100, (10, 150)), generator.integers(1, 100, (10, 150, 150))),
        pmsched.Instance(4, np.zeros(100), distance[1:, 1:], distance[0, 1:], distance[1:, 0]),
        pmsched.Instance(5, generator.integers(10, 200, 150), in_batches),
    ]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("constants", nargs="*", help="all, unless some are named")
    arguments.add_argument("--lagrangian", action="store_true", help="the Lagrangian heuristic's, not annealing's")
    arguments.add_argument("--seed", type=int, default=100)
    arguments.add_argument("--work", type=float, default=2, help="per run; a unit is about a second")
    flags = arguments.parse_args()
    instances, tuning = tuning_set(flags.seed), LAGRANGIAN_TUNING if flags.lagrangian else TUNING

    def makespans() -> np.ndarray:
        return np.array([pmsched.solve(each, work_limit=flags.work, seed=flags.seed).makespan for each in instances])

    present = makespans()
    print("Change of the makespan in percent: the paper's kind, unrelated machines, distances, batches")
    for name in flags.constants or [field.name for field in fields(tuning)]:
        value = getattr(tuning, name)
        for factor in FACTORS:
            # Growth and steps are factors themselves, and must stay above 1.
            setattr(tuning, name, value**factor if name.endswith(("growth", "step")) else value * factor)
            change = 100 * (makespans() / present - 1)
            print(f"{name} = {getattr(tuning, name):.3g}: {change.round(2)}, mean {change.mean():+.2f}", flush=True)
        setattr(tuning, name, value)


if __name__ == "__main__":
    main()
