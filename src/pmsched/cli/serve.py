"""`pmsched serve`."""

from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal


def command(
    source: Annotated[
        Path | None, typer.Argument(metavar="[INPUT]", help="A workbook or a table to begin with.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    folder: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the work is kept; else in your user's data folder.")
    ] = None,
) -> None:
    """Open the planning board in the browser: drop a workbook, get a plan."""
    from pmsched.board.server import serve

    def announce(address: str, kept_in: Path) -> None:
        terminal.answer_lines([f"The planning board is at {address}"])
        terminal.tell(f"Your work is kept in {kept_in}. Ctrl-C ends the board.")

    serve(source, port=port, folder=folder, opens_browser=not no_browser, announce=announce)
