"""`pmsched template`."""

from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.cli.outputs import cannot_write, check_writable
from pmsched.problem import InputError


def command(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The new workbook, such as plant.xlsx.")],
) -> None:
    """Write a workbook to fill in, with example rows and a note on each column."""
    from pmsched.tables.template.dated_layout import START_EXAMPLE
    from pmsched.tables.template.example import write_template

    check_writable("The template", path, [".xlsx"], [])
    if path.exists():
        raise InputError(f"{path} exists already, and may hold your data. Choose another name, or delete it.")
    try:
        write_template(path)
    except OSError as error:
        raise InputError(f"{path}: {cannot_write(error)}") from None
    name = f'"{path}"' if " " in str(path) else path
    terminal.tell(
        f"Wrote {path}. Replace its example rows with your own, and then plan:",
        f"  to finish soonest:   pmsched solve {name}",
        f"  to meet due dates:   pmsched solve {name} --objective tardiness {START_EXAMPLE}",
    )
