"""3,000 jobs on 20 machines (G4) in 30 s: quality, peak memory and the limit. Each solver has a fresh process."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import pandas as pd
from harness import Entrant, parser, run_one, summarise

import pmsched


def measure(solver: str, seed: int) -> dict[str, Any]:
    instance = pmsched.generate(jobs=3000, machines=20, group="G4", seed=seed)
    row = run_one("large", instance, Entrant(solver, 30), seed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return row | {"peak_mb": peak // (2**20 if sys.platform == "darwin" else 2**10)}


def main() -> None:
    flags = parser(__doc__, ["pyvrp"]).parse_args()
    solvers = ["hybrid", *flags.peers]
    with ProcessPoolExecutor(flags.workers, max_tasks_per_child=1) as pool:
        runs = pd.DataFrame(pool.map(measure, solvers, [flags.seed] * len(solvers)))
    print(runs[["entrant", "makespan", "lower_bound", "peak_mb"]].to_string(index=False))
    print("\nExcess in percent over our valid bound:")
    print(summarise(runs, {"large": runs.lower_bound[0]}).to_string())


if __name__ == "__main__":
    main()
