"""Which machines each table of setups is for."""

from collections.abc import Sequence

from pmsched.problem import InputError
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.inspection.headers import bare_name
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.names import means_all, mentioned

_BY_NAME, _BY_GROUP, _GENERAL = range(3)


def assign(tables: Sequence[SetupTable], machines: Machines, notes: list[str]) -> list[tuple[SetupTable, ...]]:
    """For each machine its tables, the most specific first. Only a list's general rows fill in for its others."""
    if len(tables) == 1 and means_all(tables[0].scope):
        return [(tables[0],)] * len(machines.names)
    levels: list[dict[int, list[SetupTable]]] = [{} for _ in machines.names]
    for table in tables:
        for machine, level in _claims(table, machines).items():
            levels[machine].setdefault(level, []).append(table)
    chains = [_chain(name, found, tables) for name, found in zip(machines.names, levels, strict=True)]
    for table in tables:
        users = [name for name, chain in zip(machines.names, chains, strict=True) if table in chain]
        what = (
            f"setups for {quote(table.scope)} in {table.place}"
            if table.scope not in ("", "*")
            else f"setups in {table.place}"
        )
        notes.append(f"The {what} apply to {listed(users)}." if users else f"Warning: the {what} fit no machine.")
    return chains


def _claims(table: SetupTable, machines: Machines) -> dict[int, int]:
    if not means_all(table.scope):
        found = machines.listed_in(table.scope).values()
        return {machine: _BY_NAME if len(some) == 1 else _BY_GROUP for some in found for machine in some}
    for title in () if table.scope else table.titles:
        if named := mentioned(title, machines.names):
            return dict.fromkeys(named, _BY_NAME)
        for column in machines.group_columns():
            if named := mentioned(title, [column.texts[rows[0]] for rows in machines.rows]):
                machines.use_group(column)
                return dict.fromkeys(named, _BY_GROUP)
        if named := machines.named(bare_name(title) or title):
            return dict.fromkeys(named, _BY_NAME)
    return dict.fromkeys(range(len(machines.names)), _GENERAL)


def _chain(machine: str, levels: dict[int, list[SetupTable]], tables: Sequence[SetupTable]) -> tuple[SetupTable, ...]:
    if not levels:
        scopes = listed(table.scope or (table.titles or ["?"])[0] for table in tables)
        raise InputError(
            f"{tables[0].grid.name}: there are setups for {scopes}, but none for the machine {quote(machine)}. "
            "Add them, give the machines table a group column, or name the column of times with --column setup=HEADER."
        )
    first, *rivals = levels[min(levels)]
    if rivals:
        raise InputError(
            f"The setups in {first.place} and those in {rivals[0].place} could both be for {quote(machine)}. "
            "In each title or sheet name, name a machine or a group of the machines table; "
            "or choose one sheet with --sheet setups=NAME."
        )
    wider = [found[0] for level, found in sorted(levels.items())[1:] if first.scope and found[0].grid is first.grid]
    return (first, *wider)
