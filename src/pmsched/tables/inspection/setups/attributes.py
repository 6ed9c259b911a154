"""Recognising setups by attribute: a time for each of the jobs' columns that changes, such as colour and size."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pmsched.tables.building.setups.attributes import ATTRIBUTE_ROLES
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.roles import SETUPS_TABLE
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.setups.tiers import draft_kinds, is_nested, parse_tier
from pmsched.tables.inspection.table import Table
from pmsched.tables.inspection.table_finder import any_table
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import has_matrix
from pmsched.tables.units import TIME_UNITS
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word, joined, tokens, word_set

LAYOUT = "by attribute"
_HEAD = 8  # rows and columns in which the first two attributes are named


def is_headed_by_attribute(grid: Grid) -> bool:
    """Whether it has a header such as "Change of" or "Attribute"."""
    return any(is_word(text, words.ATTRIBUTE) for row in grid.filled[:5] for text in grid.texts(row, 5))


def draft_attributes(grid: Grid, jobs: Table, options: TableOptions) -> SetupsDraft | None:
    """A table with a row for each attribute, or with a column for each, if the grid is one."""
    texts = {text for row in grid.filled[:_HEAD] for text in grid.texts(row, _HEAD) if text[:1].isalpha()}
    names_several = len({_jobs_column(jobs, text) for text in texts} - {None}) > 1
    if not (names_several or is_headed_by_attribute(grid)) or has_matrix(grid):
        return None
    if (table := any_table(grid, SETUPS_TABLE, options)) is None:
        return None
    down = next((column for column in table.columns[:3] if _lists_attributes(column, jobs)), None)
    across = [] if down else attribute_columns(table, jobs)
    has_owners = len(table.rows) <= 1 or table.candidates("machine")
    return draft_kinds(table, LAYOUT, down, across) if down or (across and has_owners) else None


def attribute_columns(table: Table, jobs: Table) -> list[Column]:
    """Two or more such as "Colour change (min)", whose attributes are columns of the jobs."""
    timed = [c for c in table.unused() if c.has_numbers and _subject(c.label) != _subject(c.label, keeps_change=True)]
    found = [column for column in timed if _jobs_column(jobs, column.label)]
    return found if len(found) > 1 and not is_nested([column.label for column in found]) else []


def use_attributes(draft: SetupsDraft, jobs: Table, findings: Findings) -> None:
    assert draft.table is not None
    for kind in (kind for kind in draft.kinds if not _jobs_column(jobs, kind)):
        raise refuse(
            "no-key",
            draft.grid,
            f"{draft.grid.name} has a setup for a change of {quote(kind)}, but {jobs.grid.name} has no such column "
            f"among {listed(column.label for column in jobs.columns)}. Add it. If the row is for a change of several, "
            "delete it: their times add up, or the longest counts.",
            Fix("give a table of products that has it", products=Ask("FILE")),
        )
    timed = draft.table.having("setup")
    if draft.table.having("change"):
        draft.fields["same"] = {kind: jobs.refer(own) for kind in draft.kinds if (own := _jobs_column(jobs, kind))}
    use_attribute_times(draft.table, timed, jobs, len(draft.kinds), findings)


def use_attribute_times(table: Table, timed: Sequence[Column], jobs: Table, count: int, findings: Findings) -> None:
    """Settle whether the times of the `count` attributes add up. The user's word on one column holds for all."""
    texts = [*timed[0].titles, *(column.label for column in table.columns)]
    said = [role for role in ATTRIBUTE_ROLES if table.named(role)] or [
        role
        for role, marks in zip(ATTRIBUTE_ROLES, (words.ADDED, words.OVERLAPPING), strict=True)
        if any(has_word(text, marks) for text in texts)
    ]
    for column in timed:
        own = None if table.having("change") else _jobs_column(jobs, column.label)
        table.use(column, "setup")
        role = said[0] if len(said) == 1 else ATTRIBUTE_ROLES[0]
        table.used[column] = replace(table.used[column], role=role, matches=jobs.refer(own) if own else None)
    table.reserved.update(timed)
    for column in jobs.candidates("family"):  # a machine may be set up for one
        jobs.refer(column)
    if len(said) != 1 and count > 1:
        findings.warn(
            "two-meanings",
            timed[0],
            f"{table.grid.name}: where several attributes change at once, their times are added up.",
            Fix("confirm it", columns={"added_setup": timed[0].name}),
            Fix("take only the longest", columns={"overlapping_setup": timed[0].name}),
        )


def _lists_attributes(column: Column, jobs: Table) -> bool:
    if not column.values or column.has_numbers or is_nested(column.values):
        return False
    if len({_jobs_column(jobs, text) for text in column.values[:30]} - {None}) > 1:
        return True
    return is_word(column.label, words.ATTRIBUTE) and not any(map(parse_tier, column.values))


def _jobs_column(jobs: Table, text: str) -> Column | None:
    """The one that is called as the attribute is, or else the only one that has its name in it."""
    subject = _subject(text)
    filled = [c for c in jobs.columns if any(c.values) and c.header.tier(words.DURATION) is None]
    filled = [column for column in filled if _subject(column.label) == _subject(column.label, keeps_change=True)]
    found = [column for column in filled if joined(_subject(column.label)) == joined(subject)]
    found = found or [column for column in filled if set(subject) <= set(_subject(column.label))]
    return found[0] if subject and len(found) == 1 else None


@lru_cache(maxsize=4096)
def _subject(text: str, keeps_change: bool = False) -> tuple[str, ...]:
    """The "color" of "Colour change (min)", in one spelling."""
    named = [part for word in tokens(text.split("(")[0]) for part in word.partition("wechsel") if part]
    dropped = word_set(words.FILLERS, words.DURATION[1], *(() if keeps_change else (words.DIFFERENT, *words.SETUP)))
    kept = (word for word in named if word not in dropped and word not in TIME_UNITS)
    return tuple(word.replace("our", "or").rstrip("es") or word for word in kept)
