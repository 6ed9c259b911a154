"""`pmsched compare`."""

import functools
import json
from pathlib import Path
from typing import Annotated

import typer

from pmsched.cli import inputs, terminal

_table = functools.partial(typer.Option, rich_help_panel="Ambiguous tables")


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A plan that --output wrote: .csv, .xlsx or .json.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The plan to compare with it.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")] = False,
    order: inputs.Order = None,
    date_order: Annotated[str | None, _table(metavar="dmy|mdy", help="Whether the day or the month is first.")] = None,
    decimal: Annotated[str | None, _table(metavar="MARK", help="The decimal mark, a point or a comma.")] = None,
    encoding: Annotated[str | None, _table(metavar="NAME", help="The encoding of text files, such as cp1252.")] = None,
) -> None:
    """Show two plans' measures side by side, and the orders that are new, gone, moved or late."""
    from pmsched.formats.schedules.record_reading import read_record  # the table readers are slow to import
    from pmsched.planning import compare, comparison_lines

    notes: list[str] = []
    spelling = {"date_order": date_order, "decimal": decimal, "encoding": encoding}
    try:
        comparison = compare(*(read_record(path, notes, order, lines=(), **spelling) for path in (old, new)))
    finally:
        terminal.tell(*notes)
    if not comparison.old_names:
        terminal.tell("Warning: the two plans have no order in common.")
    if as_json:
        terminal.answer(json.dumps(comparison.to_dict()) + "\n")
    else:
        terminal.answer_lines(comparison_lines(comparison))
