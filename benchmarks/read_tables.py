"""Time reading jobs with a full CSV setup matrix against `pandas.read_csv`, and at ten times the file size.

    python benchmarks/read_tables.py [--jobs 3000] [--repeats 3]

Each reading runs in a fresh process, with imports left out of its time and its memory.
Exit status 1 means that a target was missed.
"""

import argparse
import multiprocessing
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MAX_RATIO = 3.0  # to pandas
MAX_GROWTH = 1.5  # of the time or the memory per byte, from a file to one of ten times its size
STYLES = {"whole numbers": (",", "."), "decimal commas": (";", ",")}


def write_plan(folder: Path, jobs: int, style: str) -> Path:
    separator, mark = STYLES[style]
    rng = np.random.default_rng(1)
    names = [f"J{number:05d}" for number in range(jobs)]
    (folder / "jobs.csv").write_text("job,duration\n" + "".join(f"{name},{rng.integers(1, 100)}\n" for name in names))
    texts = np.array([str(n) if mark == "." else f"{n / 10:.1f}".replace(".", mark) for n in range(1000)], dtype=object)
    with (path := folder / "setups.csv").open("w") as file:
        print("from/to", *names, sep=separator, file=file)
        for name in names:
            print(name, separator.join(texts[rng.integers(1, 1000, jobs)]), sep=separator, file=file)
    return path


def megabytes(field: str) -> float:
    """Linux's account of this process: VmRSS is its memory now, VmHWM the most that it has had."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def read_once(reader: str, path: Path, style: str) -> tuple[float, float]:
    import pandas as pd

    import pmsched.tables.reading

    before, start = megabytes("VmRSS"), time.perf_counter()
    if reader == "pandas":
        pd.read_csv(path, sep=STYLES[style][0], decimal=STYLES[style][1], index_col=0)
    else:
        pmsched.read(path.with_name("jobs.csv"), setups=path, machines=10)
    return time.perf_counter() - start, megabytes("VmHWM") - before


def measure(reader: str, path: Path, style: str, repeats: int) -> tuple[float, float]:
    """The seconds and megabytes of the quickest run."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(read_once, (reader, path, style)) for _ in range(repeats))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, default=3000)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    met = True
    print(
        "| Cells | Jobs | File, MB | pandas, s | pmsched, s | Ratio | pandas, MB | pmsched, MB |\n" + "|---" * 8 + "|"
    )
    verdicts = []
    for style in STYLES:
        per_byte = []
        for jobs in (round(args.jobs / 10**0.5), args.jobs):
            with tempfile.TemporaryDirectory() as folder:
                path = write_plan(Path(folder), jobs, style)
                size = path.stat().st_size / 2**20
                peer, ours = (measure(reader, path, style, args.repeats) for reader in ("pandas", "pmsched"))
            ratio = ours[0] / peer[0]
            per_byte.append(np.array(ours) / size)
            print(
                f"| {style} | {jobs} | {size:.1f} | {peer[0]:.2f} | {ours[0]:.2f} | {ratio:.2f} "
                f"| {peer[1]:.0f} | {ours[1]:.0f} |"
            )
        growth = per_byte[1] / per_byte[0]
        met &= ratio <= MAX_RATIO and growth.max() <= MAX_GROWTH
        verdicts.append(
            f"{style}: ten times the file takes {10 * growth[0]:.1f} x the time, {10 * growth[1]:.1f} x the memory"
        )
    print("", *verdicts, "Targets met." if met else "A target was missed.", sep="\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
