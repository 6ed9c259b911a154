"""`pmsched report`."""

from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.problem import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A study's outputs, or a folder of such.")],
    targets: Annotated[
        list[str] | None, typer.Argument(metavar="[TARGET]...", help="Only these, such as table1 or comparison.")
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write here instead.")] = None,
) -> None:
    """Rebuild statistics, tables, figures and reports from the runs, without solving.

    The comparison, the benchmark and the audit are rebuilt too, where a folder has them.
    """
    from pmsched.analysis.rebuild import rebuild

    try:
        rebuild(folder, targets or (), output)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: {error.strerror or error}.") from None
    terminal.tell(f"The outputs are in {output or folder}/")
