"""Which machines each block of setups is for."""

from collections.abc import Sequence

from pmsched.formats.tables.block import Block
from pmsched.formats.tables.headers import bare_name
from pmsched.formats.tables.machines import Machines
from pmsched.formats.tables.messages import listed, quote
from pmsched.formats.tables.names import is_machine_name, means_all, mentioned, split_names
from pmsched.problem import InputError

_BY_NAME, _BY_GROUP, _GENERAL = range(3)


def block_machines(blocks: Sequence[Block]) -> list[str]:
    """The names that the blocks use for machines, for when there is no table of them."""
    if any(block.scope for block in blocks):
        return [name for block in blocks if not means_all(block.scope) for name in split_names(block.scope)]
    names = [[name for name in map(bare_name, block.titles) if is_machine_name(name)] for block in blocks]
    own = [[name for name in some if sum(name in other for other in names) == 1] for some in names]
    return [some[0] for some in own if some] if len(blocks) > 1 else []


def assign(blocks: Sequence[Block], machines: Machines, notes: list[str]) -> list[tuple[Block, ...]]:
    """For each machine its blocks, the most specific first. Only a list's general rows fill in for its others."""
    if len(blocks) == 1 and means_all(blocks[0].scope):
        return [(blocks[0],)] * len(machines.names)
    levels: list[dict[int, list[Block]]] = [{} for _ in machines.names]
    for block in blocks:
        for machine, level in _claims(block, machines).items():
            levels[machine].setdefault(level, []).append(block)
    chains = [_chain(name, found, blocks) for name, found in zip(machines.names, levels, strict=True)]
    for block in blocks:
        users = [name for name, chain in zip(machines.names, chains, strict=True) if block in chain]
        what = (
            f"setups for {quote(block.scope)} in {block.place}"
            if block.scope not in ("", "*")
            else f"setups in {block.place}"
        )
        notes.append(f"The {what} apply to {listed(users)}." if users else f"Warning: the {what} fit no machine.")
    return chains


def _claims(block: Block, machines: Machines) -> dict[int, int]:
    if not means_all(block.scope):
        found = machines.listed_in(block.scope).values()
        return {machine: _BY_NAME if len(some) == 1 else _BY_GROUP for some in found for machine in some}
    for title in () if block.scope else block.titles:
        if named := mentioned(title, machines.names):
            return dict.fromkeys(named, _BY_NAME)
        for column in machines.group_columns():
            if named := mentioned(title, [column.texts[rows[0]] for rows in machines.rows]):
                machines.use_group(column)
                return dict.fromkeys(named, _BY_GROUP)
        if named := machines.named(bare_name(title) or title):
            return dict.fromkeys(named, _BY_NAME)
    return dict.fromkeys(range(len(machines.names)), _GENERAL)


def _chain(machine: str, levels: dict[int, list[Block]], blocks: Sequence[Block]) -> tuple[Block, ...]:
    if not levels:
        scopes = listed(block.scope or (block.titles or ["?"])[0] for block in blocks)
        raise InputError(
            f"{blocks[0].grid.name}: there are setups for {scopes}, but none for the machine {quote(machine)}. "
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
