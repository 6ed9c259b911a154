"""The lists that say where a job can run, or cannot: in the jobs' table and in the machines'."""

from collections.abc import Iterable

from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.keys import Key, find_key
from pmsched.tables.inspection.machines import MachinesDraft
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Ask, Fix, refuse
from pmsched.tables.mapping import ColumnMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import means_all, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word, is_word

_PLURALS = "machines lines resources presses maquinas linhas lineas maschinen linien"


def use_eligible(table: Table) -> None:
    if table.column("eligible") or "eligible" in table.options.columns:
        return
    for column in table.candidates("machine"):
        if column in table.used:
            continue
        if has_word(column.label, _PLURALS) or any(len(split_names(text)) > 1 for text in column.values):
            table.use(column, "eligible")
            return
        if column.header.tier(words.MACHINE) == 0 and not _is_line_number(column):
            raise refuse(
                "two-meanings",
                column,
                f"{column.grid.name}: the column {quote(column.label)} can be where each job must run, or only where "
                "it is planned now.",
                Fix("keep the jobs there", columns={"eligible": column.name}),
                Fix("move them freely", columns={"eligible": ""}),
            )


def _is_line_number(column: Column) -> bool:
    """Whether it is an order's line, not a production line."""
    return is_word(column.label.split()[0], "line linha linea ligne") and all(map(str.isdigit, column.values))


def eligible_names(table: Table) -> list[str]:
    lists = [text for column in table.having("eligible") for text in column.values if not means_all(text)]
    return list(dict.fromkeys(name for text in lists for name in split_names(text)))


def use_restrictions(jobs: Table, draft: MachinesDraft) -> None:
    """The jobs' "Excluded machines", and the machines' "Products" and "Cannot run"."""
    for column in _barring(jobs, "eligible"):
        if any(any(draft.machines.listed_in(text).values()) for text in column.values if text.lower() not in EMPTY):
            jobs.use(column, "excluded")
    if (table := draft.table) is None:
        return
    for column in table.having("products"):
        labels, key = products_key(jobs, column)
        if labels and key is None:
            raise refuse(
                "no-key",
                column,
                f"{column.grid.name}: no job has any of the products {listed(labels)} in {quote(column.label)}.",
                Fix("name the jobs' column", columns={"family": Ask("HEADER")}),
                Fix("leave this one out", columns={"products": ""}),
            )
        if key:
            table.used[column] = ColumnMapping("products", **key.link(jobs))
    for column in _barring(table, "products"):
        if key := products_key(jobs, column)[1]:
            table.use(column, "excluded", **key.link(jobs))


def products_key(jobs: Table, column: Column) -> tuple[list[str], Key | None]:
    """The products that a column of the machines lists, and the jobs' column that has them."""
    known = jobs.as_mapped().known_names
    labels = list(
        dict.fromkeys(name for text in column.values if not means_all(text) for name in split_names(text, known))
    )
    return labels, find_key(jobs, labels, column.grid.name) if labels else None


def check_ticks_allow(ticks: Iterable[Column]) -> None:
    """On a sheet "Not allowed", a tick may say where a job can run or where it cannot."""
    for column in ticks:
        if "<barred>" in parse_header(column.grid.sheet or "").keys:
            raise refuse(
                "two-meanings",
                column,
                f"{column.grid.name}: by the sheet's name, a tick in {quote(column.label)} may mean that the machine "
                "cannot run it. Tick what it can run, and call the sheet 'Eligibility'.",
            )


def _barring(table: Table, allowing: str) -> list[Column]:
    """None if the role `allowing` is said to have no column. Below a bare "Excluded", a 1 is a yes, not a machine."""
    found = [c for c in table.unused() if "<barred>" in c.header.keys and table.options.columns.get(allowing) != ""]
    lists = [c for c in found if not is_ticks(c.values) or has_word(c.label, *words.MACHINE, *words.PRODUCTS)]
    return table.chosen("excluded", lists)
