"""What the tables of shifts and of downtime share: a row is for some machines, and no column is passed over."""

from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.dated import words
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import listed
from pmsched.tables.values.clock import is_blank, refusal
from pmsched.tables.values.names import means_all
from pmsched.tables.values.text import has_word, is_word


def machines_by_row(table: Table, machines: Machines) -> list[list[int]]:
    """No machine means all. A column that is full of machines counts, whatever its header."""
    everyone = list(range(len(machines.names)))
    column = table.column("machine") or next(
        (c for c in table.unused() if all(is_blank(t) or (not t.isdigit() and machines.named(t)) for t in c.texts)),
        None,
    )
    if column is None:
        return [everyone] * len(table.rows)
    table.use(column, "machine")
    rows = []
    for at, text in enumerate(column.texts):
        named = {"": everyone} if is_blank(text) or means_all(text) else machines.listed_in(text)
        if not all(named.values()):
            raise refusal(column, at, f"is none of the machines, which are {listed(machines.names)}. Empty means all.")
        rows.append(sorted({machine for found in named.values() for machine in found}))
    return rows


def describe(table: Table, what: str) -> list[str]:
    """Any column but a name or a reason could change the working time, so it gets a warning."""
    # "Shift" above "Early" and "Late" is neither a time nor worth a warning.
    for column in table.unused():
        if is_word(column.label, words.SHIFTS_SHEET) and not any(":" in text for text in column.values):
            table.use(column, "name")
    notes = table.describe(what)
    if any(not has_word(column.label, words.LABELS) for column in table.unused()):
        return [f"Warning: i{note[1:]}" if note.startswith("Ignored") else note for note in notes]
    return notes
