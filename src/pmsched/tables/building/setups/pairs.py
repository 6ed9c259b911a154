"""Setups given as a list: from, to, time, and perhaps the machine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.limits import MAX_SETUP_CELLS
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import check_limit, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import StatedTimes
from pmsched.tables.values import words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard, means_all
from pmsched.tables.values.numbers import is_ticked, read_amounts, read_times
from pmsched.tables.values.text import is_word

Codes = NDArray[np.int64]


def read_list(table: MappedTable, options: TableOptions, findings: Findings) -> list[SetupTable]:
    """In the layout "by next" it has no "from": a setup is paid whichever other family came before."""
    if not table.rows:
        raise refuse("no-setups", table.grid, f"{table.grid.name} lists no setups. If there are none, leave it out.")
    by_next, target = table.mapping.layout == "by next", table.require("to")
    source = target.take([None] * len(table.rows)) if by_next else table.require("from")
    _check_empty_sides([target] if by_next else [source, target], options, findings)
    priority = table.column("priority")
    ranks = read_amounts(priority, options) if priority else None
    has_rules = not by_next and any(map(is_wildcard, (*source.values, *target.values)))
    found: list[SetupTable] = []
    for column in table.having("setup") or [table.require("setup")]:
        units = table.named(column.mapped.unit_in) if column.mapped.unit_in else None
        times = read_times(column, options, "setup", partial(_where, column, source, target), units)
        times.values[_forbidden_rows(table)] = np.inf
        if has_rules and not column.mapped.machine:
            _doubt_gaps(column, source, target, times, findings)
        for own, origin in _setup_tables(table, source, target, times, column):
            found.append(own if ranks is None else replace(own, priority=ranks[origin]))
    return found


def _doubt_gaps(column: Column, source: Column, target: Column, times: StatedTimes, findings: Findings) -> None:
    """Warn of rows without a time, since among rules a wider one fills in for them."""
    if gaps := [at for at in np.flatnonzero(np.isnan(times.values)).tolist() if source.texts[at] != target.texts[at]]:
        more = f" (nor have {len(gaps) - 1:,} other rows)" if len(gaps) > 1 else ""
        message = f"{_where(column, source, target, gaps[0])} has no time{more}, so a wider rule counts. Fill it in."
        findings.warn("no-setup", (column, gaps[0]), message)


def _forbidden_rows(table: MappedTable) -> list[int]:
    """The rows with a no below "Allowed", or a yes below "Forbidden"."""
    rows = [at for column in table.having("allowed") for at, mark in enumerate(column.texts) if is_word(mark, words.NO)]
    return rows + [
        at for column in table.having("forbidden") for at, mark in enumerate(column.texts) if is_ticked(mark)
    ]


def _where(column: Column, source: Column, target: Column, at: int) -> str:
    return f"{column.where(at)}, the setup from {quote(source.texts[at])} to {quote(target.texts[at])}"


def _check_empty_sides(sides: list[Column], options: TableOptions, findings: Findings) -> None:
    """An empty cell is any family, or a machine's start or end. It is "any" only where the list needs such rules."""
    if (column := next((side for side in sides if "" in side.values), None)) is None:
        return
    labels = {label for side in sides for label in side.values} - {""}
    pairs = set(zip(sides[0].texts, sides[-1].texts, strict=True))
    if len(sides) > 1 and (any(map(is_wildcard, labels)) or ("", "") in pairs):
        return
    has_gaps = sum(bool(a and b and a != b) for a, b in pairs) < len(labels) * (len(labels) - 1)
    at = column.texts.index("")
    place = f"{column.where(at)}: {quote(column.label)} is empty"
    advice = "For the setup before a machine's first job write 'start', and after its last 'end'."
    if len(sides) == 1 or not has_gaps or options.default_setup is not None:
        raise refuse("empty-label", (column, at), f"{place}. For any family write *. {advice}")
    findings.warn("empty-label", (column, at), f"{place}, which is taken for any family. {advice}")


def _scopes(machine: Column) -> tuple[list[str], Codes]:
    """The machines' cells, with "*" for every way to say "all"."""
    spelled = ["*" if means_all(text) else text for text in machine.values]
    position = {text: at for at, text in enumerate(dict.fromkeys(spelled))}
    return list(position), np.array([position[text] for text in spelled])[machine.codes]


def _setup_tables(
    table: MappedTable, source: Column, target: Column, times: StatedTimes, column: Column
) -> Iterator[tuple[SetupTable, Codes]]:
    """For each machine its table, and the row of the list that each entry comes from."""
    froms, rows, tos, columns = source.values, source.codes, target.values, target.codes
    machine = table.column("machine")
    scopes, layers = _scopes(machine) if machine else ([column.mapped.machine or ""], np.zeros_like(rows))
    check_limit(source.grid.name, "pairs to fill", len(scopes) * len(froms) * len(tos), MAX_SETUP_CELLS)
    # Each pair points at its last row; a pair without one points beyond the list.
    given = np.flatnonzero(~np.isnan(times.values))
    origin = np.full((len(scopes), len(froms), len(tos)), len(rows), dtype=np.int32)
    origin[layers[given], rows[given], columns[given]] = given
    last, seconds = origin[layers, rows, columns][given], times.to("s")
    if (clash := seconds[given] != seconds[last]).any():
        at, again = int(given[clash.argmax()]), last[clash.argmax()]
        raise refuse(
            "setup-twice",
            (column, at),
            f"{column.where(at)}: the setup from {quote(source.texts[at])} to {quote(target.texts[at])} is given again "
            f"in row {column.rows[again] + 1}, as {quote(column.texts[again])}. Keep one.",
            Fix("if they are for different machines, name that column", columns={"machine": Ask("HEADER")}),
        )
    for name, layer in zip(scopes, origin, strict=True):
        origins = np.minimum(layer, len(rows) - 1)
        found = times[origins]
        found.values[layer == len(rows)] = np.nan
        yield SetupTable(source.grid, table.mapping, froms, tos, found, name), origins
