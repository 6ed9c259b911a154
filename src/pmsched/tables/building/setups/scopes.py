"""Which machines each table of setups is for."""

from collections.abc import Sequence

from pmsched.tables.building.machines import Machines
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.names import means_all

_BY_NAME, _BY_GROUP, _GENERAL = range(3)


def assign(tables: Sequence[SetupTable], machines: Machines, findings: Findings) -> list[tuple[SetupTable, ...]]:
    """For each machine its tables, the most specific first. Only a list's general rows fill in for its others."""
    if len(tables) == 1 and means_all(tables[0].scope) and not tables[0].mapping.machines:
        return [(tables[0],)] * len(machines.names)
    levels: list[dict[int, list[SetupTable]]] = [{} for _ in machines.names]
    for table in tables:
        for machine, level in _claims(table, machines).items():
            levels[machine].setdefault(level, []).append(table)
    chains = [_chain(name, found, tables) for name, found in zip(machines.names, levels, strict=True)]
    users: dict[SetupTable, list[str]] = {table: [] for table in tables}
    for name, chain in zip(machines.names, chains, strict=True):
        for table in chain:
            users[table].append(name)
    for table in tables:
        what = f"for {quote(table.scope)} in {table.place}" if table.scope.strip("*") else f"in {table.place}"
        if users[table]:
            findings.note("scope", table.grid, f"The setups {what} apply to {listed(users[table])}.")
        else:
            findings.warn("scope", table.grid, f"The setups {what} fit no machine. Check how it is spelled there.")
    return chains


def _claims(table: SetupTable, machines: Machines) -> dict[int, int]:
    if not means_all(table.scope):
        found = machines.listed_in(table.scope).values()
        return {machine: _BY_NAME if len(some) == 1 else _BY_GROUP for some in found for machine in some}
    if table.scope or not table.mapping.machines:
        return dict.fromkeys(range(len(machines.names)), _GENERAL)
    return {
        machine: _BY_GROUP if machines.one_named(name) is None else _BY_NAME
        for name in table.mapping.machines
        for machine in machines.named(name)
    }


def _chain(machine: str, levels: dict[int, list[SetupTable]], tables: Sequence[SetupTable]) -> tuple[SetupTable, ...]:
    if not levels:
        scopes = listed(name for table in tables for name in table.mapping.machines or [table.scope])
        raise refuse(
            "scope",
            tables[0].grid,
            f"{tables[0].grid.name}: there are setups for {scopes}, but none for the machine {quote(machine)}. "
            "Add them, or give the machines table a group column.",
        )
    first, *rivals = levels[min(levels)]
    if rivals:
        sheets = dict.fromkeys(filter(None, (table.grid.sheet for table in (first, *rivals))))
        raise refuse(
            "scope",
            first.grid,
            f"The setups in {first.place} and those in {rivals[0].place} could both be for {quote(machine)}. "
            "In each title or sheet name, name a machine or a group of the machines table.",
            *(Fix(f"take only {quote(sheet)}", sheets={"setups": sheet}) for sheet in sheets if len(sheets) > 1),
        )
    wider = [found[0] for level, found in sorted(levels.items())[1:] if first.scope and found[0].grid is first.grid]
    return (first, *wider)
