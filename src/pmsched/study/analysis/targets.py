"""The named outputs of a study, and the files that each consists of."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from pmsched.problem import InputError
from pmsched.study.analysis.presentation import Presentation

TABLES = ("table1", "table2", "table3", "optimality")
FIGURES = ("figure1", "convergence", "profile")
DEFAULT_TARGETS = (*TABLES, *FIGURES, "report")
AUDIT_SCHEDULES = "audit/schedules.parquet"


def _files(folder: str, names: Iterable[str], *suffixes: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{name}.{suffix}" for name in names for suffix in suffixes)


OUTPUTS: dict[str, tuple[str, ...]] = {
    **{name: _files("tables", [name], "csv", "md", "tex") for name in TABLES},
    **{name: _files("figures", [name], "png", "pdf") for name in FIGURES},
    "report": ("report.html",),
    "comparison": (
        "comparison/comparison.md",
        *_files("comparison", ["winners", "margins", "table1", "table2", "table3", "split"], "csv", "tex"),
        *_files("comparison", ["figure1", "split"], "png", "pdf"),
    ),
    "audit": ("audit/audit.md", *_files("audit", ["bound", "p_values", "start"], "csv", "tex")),
    "benchmark": ("benchmark.csv",),
}


def check_targets(targets: Iterable[str]) -> None:
    for target in targets:
        if target not in OUTPUTS:
            raise InputError(f"Unknown target {target!r}; choose from {', '.join(OUTPUTS)}.")


def build(targets: Iterable[str], source: Path, presentation: Presentation, destination: Path | None = None) -> None:
    """Write each target's `OUTPUTS` under `destination` (else `source`), from the Parquet files in `source`."""
    targets = list(targets)
    check_targets(targets)
    from pmsched.study.analysis.writer import Writer

    writer = Writer(source, destination or source, presentation)
    for target in targets:
        writer.write(target)


def print_summary(source: Path, presentation: Presentation, file: TextIO | None = None) -> None:
    """Print Table I and the warnings, on standard error unless `file` is given."""
    from pmsched.study.analysis.results import load_results
    from pmsched.study.analysis.terminal import show

    show(load_results(source, presentation), file or sys.stderr)
