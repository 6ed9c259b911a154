"""A `pmsched solve` command with an empty kernel cache, against the same command later. By default, the README's."""

import os
import sys
import tempfile
from pathlib import Path

from start_up import seconds

EXAMPLE = Path(__file__).parents[1] / "examples" / "plant.xlsx"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        outputs = ["--output", f"{folder}/plan.xlsx", "--gantt", f"{folder}/plan.png"]
        command = [sys.executable, "-m", "pmsched", "solve", *(sys.argv[1:] or [str(EXAMPLE), *outputs])]
        seconds(command)  # fills Python's and Matplotlib's own caches
        os.environ["NUMBA_CACHE_DIR"] = folder
        first, *later = (seconds(command) for _ in range(4))
    print(f"first {first:.1f} s, later {min(later):.1f} s, ratio {first / min(later):.1f}")


if __name__ == "__main__":
    main()
