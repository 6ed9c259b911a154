"""`pmsched inspect`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmsched.cli import inputs, terminal
from pmsched.cli.flags import issue_lines
from pmsched.formats.display import counted, printable

if TYPE_CHECKING:
    from pmsched.tables import Reading
    from pmsched.tables.mapping import ColumnMapping
    from pmsched.tables.preview import TablePreview

_WIDEST_CELL, _MOST_COLUMNS = 14, 40


@inputs.with_table_options
def command(
    source: inputs.Source,
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the mapping and the issues as JSON.")] = False,
    **table_options: Any,
) -> None:
    """Show how the tables would be read, and all that is open or wrong, with the flags that settle it."""
    inputs.check_mapping_target(table_options)
    reading = inputs.inspect_input(source, setups, machines, table_options)
    if reading is None:  # a file that holds the whole instance
        notes = inputs.load_input(source, setups, machines, None, table_options).notes
        issues = [{"code": "read", "severity": "note", "message": note, "place": {}, "fixes": []} for note in notes]
        terminal.answer(json.dumps({"mapping": None, "issues": issues}) + "\n" if as_json else "It has no tables.\n")
        return
    if as_json:
        terminal.answer(json.dumps(reading.to_dict()) + "\n")
    else:
        terminal.answer_lines(_report(reading))
    inputs.save_mapping(reading, table_options)


def _report(reading: "Reading") -> Iterator[str]:
    for table in reading.previews:
        yield from _table(table)
        yield ""
    notes = [issue for issue in reading.issues if issue.severity == "note" and issue.code != "read"]
    warnings = [issue for issue in reading.issues if issue.severity == "warning"]
    yield from issue_lines([*notes, *warnings, *reading.errors])
    if reading.errors:
        yield f"It cannot be planned yet: {counted(len(reading.errors), 'error')} to settle."
    else:
        size = f"{counted(reading.instance.num_jobs, 'job')} on {counted(reading.instance.num_machines, 'machine')}"
        rest = f", with {counted(len(warnings), 'warning')} to look at" if warnings else ""
        yield f"Ready to plan {size}{rest}. Keep this reading with --save-mapping FILE."


def _table(table: "TablePreview") -> Iterator[str]:
    """A line for each column, since exports are wide."""
    mapping = table.mapping
    owners = f" for {', '.join(mapping.machines)}" if mapping.machines else ""
    layout = "" if mapping.layout == "rows" else f", {mapping.layout}"
    yield f"{mapping.holds.capitalize()}{owners}: {table.name} ({counted(table.num_rows, 'row')}{layout})"
    if table.is_matrix:
        side = "earlier" if mapping.earlier == "rows" else "later"
        yield f"  The rows are the {side} job. Unit: {mapping.unit or 'not stated'}."
        lines = [list(table.columns), *table.rows]
    else:
        lines = [["Column", "Role", "Unit", "First rows"]]
        for at, (name, mapped) in enumerate(table.columns.items()):
            if mapped.role or at < _MOST_COLUMNS:
                cells = ", ".join(_short(row[at]) for row in table.rows[:3])
                lines.append([name, _role(mapped), _unit(mapped), cells])
    lines = [list(map(printable, line)) for line in lines]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=False)]
    for line in lines:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=False)).rstrip()


def _short(text: str) -> str:
    return text if len(text) <= _WIDEST_CELL + 5 else f"{text[:_WIDEST_CELL]}..."


def _role(mapped: "ColumnMapping") -> str:
    owner = mapped.machine or mapped.product
    return (mapped.role or "(not read)") + (
        f" for {owner}" if owner else f" = {mapped.matches}" if mapped.matches else ""
    )


def _unit(mapped: "ColumnMapping") -> str:
    if mapped.unit_in:
        return f"as in {mapped.unit_in}"
    measure = " ".join(filter(None, (f"{mapped.multiple}" * (mapped.multiple != 1), mapped.measure)))
    time = " ".join(filter(None, (f"{mapped.period:g}" * (mapped.period != 1), mapped.unit)))
    if mapped.role == "rate":
        return f"{measure} per {time}".strip() if time else measure
    return " per ".join(filter(None, (time, measure)))
