"""How long two threads take to reach the makespan that one thread ends with. It needs two idle cores."""

import argparse

import pandas as pd
from harness import Entrant, paper_grid, race

import pmsched


def compare(title: str, instances: dict[str, pmsched.Instance], seconds: float, seed: int) -> None:
    alone, together = Entrant("hybrid", seconds), Entrant("hybrid", seconds, threads=2)
    runs = race(instances, [alone, together], seed, workers=1)
    one, two = (runs[runs.entrant == str(entrant)].set_index("instance") for entrant in (alone, together))
    # A run that never gets there is charged the whole limit.
    times = [
        pd.Series(
            next((at for at, value in run.trace[name] if value <= one.makespan[name]), seconds) for name in one.index
        )
        for run in (one, two)
    ]
    print(f"{title}, {len(one)} instances, limit {seconds:g} s")
    print(f"  seconds to the one-thread makespan: {times[0].sum():.1f} with one, {times[1].sum():.1f} with two")
    print(f"  ratio {times[1].sum() / times[0].sum():.2f}; not reached on {(two.makespan > one.makespan).sum()}")
    print(
        f"  proved {one.proved.sum()} and {two.proved.sum()}, in {one.runtime.sum():.1f} and {two.runtime.sum():.1f} s"
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--seed", type=int, default=1)
    seed = arguments.parse_args().seed
    compare("The paper's cells", paper_grid(seed, 2), 5, seed)
    larger = {
        f"{group} {number}": pmsched.generate(jobs=500, machines=50, group=group, seed=seed, replication=number)
        for group in ("G4", "G5")
        for number in (1, 2, 3)
    }
    compare("500 jobs on 50 machines", larger, 5, seed)


if __name__ == "__main__":
    main()
