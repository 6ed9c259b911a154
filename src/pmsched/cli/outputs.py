"""The files that `solve` and `verify` write: checked before the work, and written after it."""

import os
import tempfile
from collections.abc import Collection, Iterable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.formats.schedules import writing
from pmsched.formats.schedules.comparison import Comparison
from pmsched.plots import gantt
from pmsched.problem import InputError, Result, Schedule
from pmsched.tables.details import OrderDetails

PANEL = "Answers"
_STANDARD_INPUT = Path("-")
AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in place of the plan.", rich_help_panel=PANEL)
]
Output = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Write the schedule: .csv, .xlsx or .json. Repeatable.", rich_help_panel=PANEL),
]
Gantt = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="FILE",
        help="Draw the schedule: .png, .svg, .pdf, or .html to zoom and search. Repeatable.",
        rich_help_panel=PANEL,
    ),
]


class Outputs:
    """The files of `--output` and `--gantt`."""

    def __init__(self, tables: list[Path] | None, charts: list[Path] | None) -> None:
        self.tables, self.charts = list(dict.fromkeys(tables or ())), list(dict.fromkeys(charts or ()))

    def check(self, inputs: Collection[object]) -> None:
        taken: dict[Path, str] = {}
        kinds = (("--output", self.tables, writing.SUFFIXES), ("--gantt", self.charts, gantt.SUFFIXES))
        for option, paths, suffixes in kinds:
            for path in paths:
                check_writable(option, path, suffixes, inputs)
                if path.resolve() in taken:
                    raise InputError(f"{taken[path.resolve()]} and {option} {path} are the same file.")
                taken[path.resolve()] = f"{option} {path}"

    def write(
        self, solved: Result | Schedule, details: OrderDetails | None = None, comparison: Comparison | None = None
    ) -> None:
        """Write all that can be written, and only then report a failure."""
        failures = []
        write_table = partial(writing.write_schedule, details=details, comparison=comparison)
        draw_chart = partial(gantt.draw_gantt, comparison=comparison)
        for paths, write in ((self.tables, write_table), (self.charts, draw_chart)):
            for path in paths:
                try:
                    write(solved, path)
                    terminal.tell(f"Wrote {path}.")
                except OSError as error:
                    failures.append(f"{path}: {cannot_write(error)}")
                except InputError as error:
                    failures.append(str(error))
        if failures:
            raise InputError("\n".join(failures))

    def report_unwritten(self) -> None:
        for path in (*self.tables, *self.charts):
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
            if _is_read_from(source, target):
                name = "that standard input is read from" if source == _STANDARD_INPUT else source
                return f"That would overwrite the input {name}. Choose another name."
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


def _is_read_from(source: Path, target: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if source == _STANDARD_INPUT else source.stat(), target.stat())
    except OSError:  # reading it will say what is wrong
        return False
