"""Tables with a row for each job or product and machine."""

from dataclasses import replace

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_JOBS_IN_FAMILIES, MAX_MACHINES
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_rate_units
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import check_limit, listed, quote
from pmsched.tables.values.column import Column


def pivot(table: Table, key: Column) -> tuple[Column, dict[Column, str]] | None:
    """Turn a row for each key and machine into a row for each key, with a column of times or rates per machine."""
    machines = table.candidates("machine")
    values = table.candidates("duration") or table.candidates("rate") or table.candidates("cycle")
    if len(machines) != 1 or len(values) != 1 or not all(machines[0].texts):
        return None
    position = {pair: at for at, pair in enumerate(zip(key.texts, machines[0].texts, strict=True))}
    if len(position) < len(key.texts):
        return None
    firsts = {name: at for at, name in reversed(list(enumerate(key.texts)))}
    kept = [column for column in table.columns if column not in (machines[0], values[0])]
    for column in kept:
        if column.header.tier((*words.FAMILY, *words.QUANTITY)) is not None and any(
            text != column.texts[firsts[name]] for name, text in zip(key.texts, column.texts, strict=True)
        ):
            return None  # different orders that share a name
    names, order = list(dict.fromkeys(machines[0].texts)), sorted(firsts.values())
    check_limit(table.grid.name, "machines", len(names), MAX_MACHINES)
    check_limit(table.grid.name, "jobs", len(order), MAX_JOBS_IN_FAMILIES)
    pivoted = {}
    for name in names:
        header = replace(values[0].header, text=f"{values[0].label} {name}", keys=frozenset())
        pivoted[replace(values[0], header=header).take([position.get((key.texts[at], name)) for at in order])] = name
    taken = {column: column.take(order) for column in kept}
    for column in kept:
        if (advice := _if_it_differs(column, key, machines[0])) and not key.determines(column):
            raise InputError(f"{table.grid.name}: {quote(column.label)} differs by machine. {advice}")
    table.columns, table.rows = [*taken.values(), *pivoted], taken[key].rows
    table.used = {taken[column]: role for column, role in table.used.items()}
    table.reserved = {taken[column] for column in table.reserved if column in taken}
    return taken[key], pivoted


def _if_it_differs(column: Column, key: Column, machine: Column) -> str | None:
    """Advice for a column that must be the same in all the rows of one key, since only the first is kept."""
    if column.header.tier((*words.SETUP, *words.INITIAL, *words.FINAL)) is not None:
        headers = listed([key.label, machine.label, column.label])
        return f"Move it to a table of setups with the columns {headers}, and pass that with --setups FILE."
    if column.header.tier((*words.UNIT, words.BASE_QUANTITY)) is not None or is_rate_units(column.values):
        return f"Give all the rows of one {quote(key.label)} in the same."
    if column.header.tier([words.STEPS]) is not None:
        return (
            "A job runs on one machine, not on several in turn. Keep only the rows of the step that is to be planned; "
            "or if the rows are alternatives, delete that column."
        )
    return None
