"""`pmsched init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.formats.atomic import write_text
from pmsched.problem import InputError
from pmsched.study.layout import CONFIG, workflow_folder


def command(file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")] = CONFIG) -> None:
    """Write a commented study configuration to start from."""
    try:
        if file.exists():
            raise InputError(f"{file} exists, and was left as it is. Name another file: pmsched init FILE.")
        file.parent.mkdir(parents=True, exist_ok=True)
        write_text(file, (workflow_folder() / CONFIG).read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}.") from None
    choice = "" if file == CONFIG else f" --configfile {shlex.quote(str(file))}"
    terminal.tell(f"Wrote {file}. Edit it, then run: pmsched study --cores 2{choice}")
