"""Time the reading of tables against a peer, and at ten times the size.

    python benchmarks/read_tables.py [--jobs 3000]      # a full CSV matrix of setups, against pandas.read_csv
    python benchmarks/read_tables.py --against CHECKOUT # plans of many kinds, against another checkout of pmsched

Each reading is the first of its process, as a command's is. The two sides take turns, and the least CPU time counts.
Against a checkout, the reader's import from bytecode is timed too. Exit status 1 means that a target was missed.
"""

import argparse
import gc
import json
import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from table_inputs import KINDS, START, Arguments, Kind

MAX_RATIO_TO_PANDAS = 3.0
MAX_RATIO_TO_CHECKOUT = 1.1  # no slower, up to the noise of the clock
MAX_GROWTH = 15  # of the time or the memory, from a file to one of ten times its size
STYLES = {"whole numbers": (",", "."), "decimal commas": (";", ",")}
THIS_CHECKOUT = Path(__file__).parents[1]


class Cost(NamedTuple):
    """Seconds of CPU time, and the memory that reading took. The `digest` tells what was read."""

    importing: float
    reading: float
    megabytes: float
    digest: str | None

    @property
    def total(self) -> float:
        return self.importing + self.reading


class Checkout(ProcessPoolExecutor):
    """A process that has loaded a checkout's package, but not its reader of tables."""

    def __init__(self, root: Path, bytecode: Path) -> None:
        super().__init__(1, multiprocessing.get_context("spawn"), load_package, (root, bytecode))

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call the function in a copy of that process, which thus learns nothing from it."""
        return self.submit(in_a_copy, function, *arguments).result()


def load_package(root: Path, bytecode: Path) -> None:
    for library in ("numba", "pandas", "python_calamine"):
        import_module(library)
    sys.path.insert(0, str(root / "src"))
    sys.pycache_prefix, sys.dont_write_bytecode = str(bytecode), False  # as an installed package has it
    _ = import_module("pmsched").read
    for name in [name for name in sys.modules if name.startswith("pmsched.") and "tables" in name.split(".")]:
        del sys.modules[name]
    gc.freeze()  # or collecting garbage would copy all the memory of this process


def in_a_copy(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as copy:
        return copy.submit(function, *arguments).result()


def megabytes(field: str) -> float:
    """Linux's account of this process: VmRSS is its memory now, VmHWM the most that it has had."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def read_with_pandas(path: Path, style: str) -> Cost:
    before, start = megabytes("VmRSS"), time.process_time()
    import_module("pandas").read_csv(path, sep=STYLES[style][0], decimal=STYLES[style][1], index_col=0)
    return Cost(0.0, time.process_time() - start, megabytes("VmHWM") - before, None)


def read_with_pmsched(arguments: Arguments) -> Cost:
    """A plan that is refused has no digest."""
    from pmsched.problem import InputError, content_digest

    start = time.process_time()
    from pmsched.formats.tables import read_tables

    before, imported = megabytes("VmRSS"), time.process_time()
    try:
        instance = read_tables(**arguments).instance
    except InputError:
        instance = None
    reading, memory = time.process_time() - imported, megabytes("VmHWM") - before
    return Cost(imported - start, reading, memory, instance and content_digest(instance))


def save_mapping(arguments: Arguments, path: Path) -> None:
    from pmsched.tables import inspect

    path.write_text(json.dumps(inspect(**arguments).to_dict()["mapping"]))


def quickest(sides: list[Callable[[], Cost]], repeats: int) -> list[Cost]:
    """For each side the least of each figure."""
    turns = [[side() for side in sides] for _ in range(repeats)]
    return [
        Cost(*map(min, zip(*(cost[:3] for cost in costs), strict=True)), costs[0].digest)
        for costs in zip(*turns, strict=True)
    ]


def write_matrix(folder: Path, jobs: int, style: str) -> Path:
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


def against_pandas(ours: Checkout, folder: Path, most_jobs: int, repeats: int) -> bool:
    print("| Cells | Jobs | File, MB | pandas, s | pmsched, s | Ratio | pandas, MB | pmsched, MB |")
    print("|---" * 8 + "|")
    met, verdicts = True, []
    for style in STYLES:
        costs = []
        for jobs in (round(most_jobs / 10**0.5), most_jobs):
            path = write_matrix(folder, jobs, style)
            arguments = {"jobs": folder / "jobs.csv", "setups": path, "machines": 10}
            sides = [partial(ours.run, read_with_pandas, path, style), partial(ours.run, read_with_pmsched, arguments)]
            peer, own = quickest(sides, repeats)
            costs.append(own)
            print(
                f"| {style} | {jobs} | {path.stat().st_size / 2**20:.1f} | {peer.reading:.2f} | {own.reading:.2f} "
                f"| {own.reading / peer.reading:.2f} | {peer.megabytes:.0f} | {own.megabytes:.0f} |"
            )
        slower, larger = own.reading / costs[0].reading, own.megabytes / costs[0].megabytes
        verdicts.append(f"{style}: ten times the file takes {slower:.1f} x the time, {larger:.1f} x the memory")
        met &= bool(own.digest) and own.reading <= MAX_RATIO_TO_PANDAS * peer.reading
        met &= max(slower, larger) <= MAX_GROWTH
    print("", *verdicts, sep="\n")
    return met


def compare(kind: Kind, size: int, theirs: Checkout, ours: Checkout, folder: Path, repeats: int) -> list[Cost]:
    """Their cost and ours. They read without the mapping, which they may not know."""
    arguments = kind.write(kind.tables(size), folder) | ({"plan_start": START} if kind.is_dated else {})
    own = arguments | ({"mapping": folder / "mapping.json"} if kind.has_mapping else {})
    if kind.has_mapping:
        ours.run(save_mapping, arguments, own["mapping"])
    sides = [partial(theirs.run, read_with_pmsched, arguments), partial(ours.run, read_with_pmsched, own)]
    return quickest(sides, repeats)


def against_checkout(theirs: Checkout, ours: Checkout, folder: Path, kinds: list[Kind], repeats: int) -> bool:
    """There is no ratio where the other checkout refuses the tables, or reads another instance."""
    print("| Input | Theirs, ms | Ours, ms | Ratio | Ratio with the import | Time over that of a tenth the size |")
    print("|---" * 6 + "|")
    pairs, growths, is_read = [], [], True
    for kind in kinds:
        sizes = [kind.size // 10, kind.size] if kind.grows else [kind.size]
        costs = [compare(kind, size, theirs, ours, folder, repeats) for size in sizes]
        growths.append(costs[-1][1].reading / costs[0][1].reading)
        for size, (peer, own) in zip(sizes, costs, strict=True):
            is_same = peer.digest == own.digest
            cells = [
                kind.title.format(f"{size:,}"),
                f"{1000 * peer.reading:.0f}" if is_same else "not read",
                f"{1000 * own.reading:.0f}" if own.digest else "not read",
                f"{own.reading / peer.reading:.2f}" if is_same else "",
                f"{own.total / peer.total:.2f}" if is_same else "",
                f"{growths[-1]:.1f}" if size > sizes[0] else "",
            ]
            print("|", " | ".join(cells), "|")
            is_read &= bool(own.digest)
            pairs += [(peer, own)] * is_same
    print(f"\nTen times the size takes at most {max(growths):.1f} x the time.")
    return (not pairs or is_no_slower(pairs)) and is_read and max(growths) <= MAX_GROWTH


def is_no_slower(pairs: list[tuple[Cost, Cost]]) -> bool:
    """Sum up their costs and ours, on the inputs that both read."""
    their_import, our_import = (1000 * min(cost.importing for cost in side) for side in zip(*pairs, strict=True))
    print(f"Importing the reader takes them {their_import:.0f} ms, and us {our_import:.0f} ms.")
    reading = [own.reading / peer.reading for peer, own in pairs]
    total = [own.total / peer.total for peer, own in pairs]
    for what, ratios in (("Reading alone", reading), ("With the import", total)):
        print(
            f"{what}: {min(ratios):.2f} to {max(ratios):.2f} x their time, {np.median(ratios):.2f} in the median, "
            f"and over {MAX_RATIO_TO_CHECKOUT} on {sum(r > MAX_RATIO_TO_CHECKOUT for r in ratios)} of {len(ratios)}."
        )
    return max(*reading, *total) <= MAX_RATIO_TO_CHECKOUT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="a folder with src/pmsched in it")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the kinds with these words in their title")
    parser.add_argument("--jobs", type=int, default=3000, help="of the matrix that pandas reads too")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    if args.against and not (args.against / "src" / "pmsched").is_dir():
        parser.error(f"{args.against} has no folder src/pmsched.")
    if not (kinds := [kind for kind in KINDS if args.only in kind.title]):
        parser.error(f"no kind of input has {args.only!r} in its title.")
    with tempfile.TemporaryDirectory() as name, Checkout(THIS_CHECKOUT, (folder := Path(name)) / "bytecode") as ours:
        if args.against:
            with Checkout(args.against.resolve(), folder / "bytecode") as theirs:
                met = against_checkout(theirs, ours, folder, kinds, args.repeats)
        else:
            met = against_pandas(ours, folder, args.jobs, args.repeats)
    print("Targets met." if met else "A target was missed.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
