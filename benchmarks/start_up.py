"""The whole `pmsched solve` command on 10 jobs, against importing Numba, SciPy's optimisers and pandas."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 9


def seconds(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    program = str(Path(sys.executable).with_name("pmsched"))
    with tempfile.TemporaryDirectory() as folder:
        instance = Path(folder) / "ten.json"
        generate = [program, "generate", "--jobs", "10", "--machines", "3", "--group", "G4"]
        instance.write_bytes(subprocess.check_output(generate))
        commands = [[program, "solve", str(instance)], [sys.executable, "-c", "import numba, scipy.optimize, pandas"]]
        _, *rounds = [[seconds(command) for command in commands] for _ in range(ROUNDS + 1)]  # the first fills caches
    ours, imports = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"solve {ours:.3f} s, imports {imports:.3f} s, ratio {ours / imports:.2f} (medians of {ROUNDS})")


if __name__ == "__main__":
    main()
