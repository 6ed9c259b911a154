"""`pmsched report`."""

from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.problem import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="It holds runs.parquet and traces.parquet.")],
    targets: Annotated[
        list[str] | None, typer.Argument(metavar="[TARGET]...", help="Only these, such as table1 or comparison.")
    ] = None,
    output: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write here instead.")] = None,
) -> None:
    """Rebuild a study's tables, figures and report from its two Parquet files, without solving.

    The comparison and the benchmark are rebuilt too, if the folder has them.
    """
    from pmsched.study.analysis import DEFAULT_TARGETS, OUTPUTS
    from pmsched.study.outputs import rebuild

    if unknown := [target for target in targets or () if target not in OUTPUTS]:
        raise InputError(f"Unknown target {unknown[0]!r}; choose from {', '.join(OUTPUTS)}.")
    present = [target for target in ("comparison", "benchmark") if (folder / OUTPUTS[target][0]).exists()]
    try:
        rebuild(folder, targets or [*DEFAULT_TARGETS, *present], output)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: {error.strerror or error}.") from None
    terminal.tell(f"The outputs are in {output or folder}/")
