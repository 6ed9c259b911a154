"""`pmsched check-benchmark`."""

from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A study's benchmark.csv.")],
    against: Annotated[Path | None, typer.Option(metavar="FILE", help="Compare with this benchmark.")] = None,
) -> None:
    """Generate each instance of a benchmark file again, and check its schedule and makespan."""
    from pmsched.analysis import check_benchmark

    checked = check_benchmark(file, against)
    terminal.answer_lines([*checked.faults, *checked.summary.splitlines()])
    if checked.faults:
        raise typer.Exit(1)
