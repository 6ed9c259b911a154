"""A `pmsched solve` command with an empty kernel cache, against the same command later. By default, the README's."""

import os
import sys
import tempfile
from pathlib import Path

from start_up import seconds

EXAMPLE = Path(__file__).parents[1] / "examples" / "week.xlsx"
OPTIONS = ["--objective", "tardiness", "--plan-start", "2027-03-01 06:00"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        outputs = ["--output", f"{folder}/plan.xlsx", "--gantt", f"{folder}/plan.html"]
        command = [sys.executable, "-m", "pmsched", "solve", *(sys.argv[1:] or [str(EXAMPLE), *OPTIONS, *outputs])]
        seconds(command)  # fills Python's own caches
        os.environ["NUMBA_CACHE_DIR"] = folder
        first, *later = (seconds(command) for _ in range(4))
    print(f"first {first:.1f} s, later {min(later):.1f} s, ratio {first / min(later):.1f}")


if __name__ == "__main__":
    main()
