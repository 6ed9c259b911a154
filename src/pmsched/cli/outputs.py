"""The files that `solve` and `verify` write: checked before the work, and written after it."""

import os
import tempfile
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.formats.schedules.writing import WRITERS, write_schedule
from pmsched.plots.gantt import SUFFIXES, draw_gantt
from pmsched.problem import InputError, Result, Schedule

PANEL = "Answers"
AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in place of the plan.", rich_help_panel=PANEL)
]
Output = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the schedule: .csv, .xlsx or .json.", rich_help_panel=PANEL)
]
Gantt = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="Draw the schedule: .png, .svg, .pdf, or .html to zoom and search.", rich_help_panel=PANEL
    ),
]


@dataclass(frozen=True)
class Outputs:
    table: Path | None
    chart: Path | None

    def check(self, inputs: Collection[object]) -> None:
        for option, path, suffixes in (("--output", self.table, WRITERS), ("--gantt", self.chart, SUFFIXES)):
            if path is not None:
                check_writable(option, path, suffixes, inputs)
        if self.table and self.chart and self.table.resolve() == self.chart.resolve():
            raise InputError(f"--output {self.table} and --gantt {self.chart} are the same file.")

    def write(self, solved: Result | Schedule) -> None:
        """Write all that can be written, and only then report a failure."""
        failures = []
        for path, write in ((self.table, write_schedule), (self.chart, draw_gantt)):
            if path is not None:
                try:
                    write(solved, path)
                    terminal.tell(f"Wrote {path}.")
                except OSError as error:
                    failures.append(f"{path}: {cannot_write(error)}")
        if failures:
            raise InputError(" ".join(failures))

    def report_unwritten(self) -> None:
        for path in filter(None, (self.table, self.chart)):
            terminal.tell(f"{path} was not written{'; what it holds is older' if path.exists() else ''}.")


def check_writable(label: str, path: Path, suffixes: Collection[str], inputs: Iterable[object]) -> None:
    """Refuse a file that cannot be written, or that is one of the paths among `inputs`."""
    try:
        cause = _obstacle(path, suffixes, [source for source in inputs if isinstance(source, Path)])
    except (OSError, RuntimeError) as error:  # the second is pathlib's for a loop of links
        cause = cannot_write(error)
    if cause:
        raise InputError(f"{label} {path}: {cause}")


def cannot_write(error: Exception) -> str:
    advice = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
    return f"Cannot write it: {getattr(error, 'strerror', None) or error}.{advice}"


def _obstacle(path: Path, suffixes: Collection[str], inputs: list[Path]) -> str | None:
    target = path.resolve()
    if target.exists():
        for source in inputs:
            if source.exists() and target.samefile(source):
                return f"That would overwrite the input {source}. Choose another name."
        if not target.is_file():
            return "That is a folder." if target.is_dir() else "That is not an ordinary file."
    if path.suffix.lower() not in suffixes:
        return f"The name must end in {', '.join(suffixes)}."
    if not target.parent.is_dir():
        return f"The folder {target.parent} does not exist."
    if target.exists():
        os.close(os.open(target, os.O_WRONLY))  # fails if it is read-only, or on Windows open in Excel
    tempfile.TemporaryFile(dir=target.parent).close()
    return None
