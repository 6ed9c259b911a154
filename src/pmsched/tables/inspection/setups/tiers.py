"""Recognising setups by the kind of change: same product, same family, other family; perhaps for each machine."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.roles import SETUPS_TABLE
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.setups.pairs import use_time_columns
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.inspection.table_finder import any_table, find_table
from pmsched.tables.issues import Ask, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.rows import TITLE_ROWS
from pmsched.tables.units import TIME_UNITS
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word, tokens, word_set
from pmsched.tables.values.words import OTHER, PRODUCT

_GROUPS = (words.FAMILY[0], "familien group grupo gruppe groupe category class")


class Tier(NamedTuple):
    """Two jobs in a row have the `same` `subject`, or a different one. With no subject it is for all other changes."""

    same: bool
    subject: str


@lru_cache(maxsize=4096)
def parse_tier(text: str) -> Tier | None:
    every = [part for word in tokens(text) for part in word.partition("wechsel") if part]
    if size := _size(every):
        return Tier(size == "minor", "family")
    if every[:2] == ["no", "change"]:
        return Tier(True, "product")
    for marks in (words.SAME, f"{words.DIFFERENT} {OTHER}"):
        if (at := next((at for at, word in enumerate(every) if word in word_set(marks)), None)) is not None:
            glue = word_set(marks, words.DIFFERENT, words.FILLERS, *words.SETUP, *words.DURATION, "to a if when all")
            rest = [word for word in (*every[at:], *every[:at]) if word not in glue and word not in TIME_UNITS]
            return Tier(marks == words.SAME, rest[0] if rest else "") if len(rest) < 3 else None
    return None


def _size(named: list[str]) -> str | None:
    """Of a change that is called nothing but minor or major."""
    glue = word_set(words.DIFFERENT, words.FILLERS, *words.SETUP, *words.DURATION)
    rest = " ".join(word for word in named if word not in glue and word not in TIME_UNITS)
    return "minor" if is_word(rest, words.MINOR) else "major" if is_word(rest, words.MAJOR) else None


def setup_size(header: str) -> str | None:
    """Whether a column is headed like the "minor" setup, within a family, or the "major" one between two."""
    tier = parse_tier(header)
    is_setup = has_word(header, *words.SETUP, words.DIFFERENT) or "wechsel" in header.lower() or "(" in header
    if tier is None or not is_setup or not is_word(tier.subject, *_GROUPS):
        return None
    return "minor" if tier.same else "major"


def is_nested(kinds: Sequence[str]) -> bool:
    """Whether these kinds of change are steps of one ladder, as "same product" or "family change" show."""
    tiers = filter(None, map(parse_tier, kinds[:30]))
    return any(tier.same or not tier.subject or is_word(tier.subject, *_GROUPS) for tier in tiers)


def same_subject(label: str) -> str | None:
    """What a label such as "same family" in a list of rules asks to be alike; "" for a bare "same"."""
    first, *rest = tokens(label) or ["same" * (label == "=")]
    fits = is_word(first, words.SAME) and len(rest) < 2 and all(is_word(word, *words.FAMILY) for word in rest)
    return "".join(rest) if fits else None


def _are_tiers(texts: Sequence[str]) -> bool:
    tiers = [tier for text in texts[:30] if text and not text[0].isdigit() and (tier := parse_tier(text))]
    known = [tier for tier in tiers if is_word(tier.subject, *words.FAMILY, *_GROUPS)]
    return len(set(tiers)) > 1 and (any(tier.same for tier in tiers) or len(known) > 1)


def find_tiers(grid: Grid, options: TableOptions) -> Table | None:
    """A table with a column for each kind of change, or with a row for each."""
    head = grid.filled[:TITLE_ROWS]
    top = next((row for row in head if _are_tiers(grid.texts(row, 30))), None)
    if top is None and any(_are_tiers([grid.text(row, column) for row in head]) for column in range(4)):
        return any_table(grid, SETUPS_TABLE, options)
    return None if top is None else find_table(grid, SETUPS_TABLE, options, top)


def draft_tiers(table: Table) -> SetupsDraft:
    across = [column for column in table.columns if column.has_numbers and parse_tier(column.label)]
    if not _are_tiers([column.label for column in across]):
        across = []
    down = None if across else next((column for column in table.columns if _are_tiers(column.values)), None)
    if across and len(table.rows) > 1 and not table.candidates("machine"):
        others = (column for column in table.unused() if column not in across)
        machine = table.use(next(others, None) or table.require("machine"), "machine")
        if machine.header.tier(words.FAMILY) is not None and machine.header.tier(words.GROUP) is None:
            raise refuse(
                "two-meanings",
                machine,
                f"{table.grid.name} has times for each {quote(machine.label)}, which can be the one before the change "
                "or the one after it. Write them as a list of from, to and setup, with * for any other: 'A, A, 5' and "
                "'*, A, 30'.",
                Fix("if the rows are machines, say so", columns={"machine": machine.name}),
            )
    draft = draft_kinds(table, "by change", down, across)
    if (unknown := [text for text in draft.kinds if not parse_tier(text)]) or not draft.kinds:
        raise refuse(
            "unknown-layout",
            table.grid,
            f"{table.grid.name}: {listed(unknown) or 'what it has'} is no kind of change with a time. "
            "Write 'same product', 'same family' or 'other', below a header such as 'change, setup'.",
        )
    return draft


def draft_kinds(table: Table, layout: str, down: Column | None, across: Sequence[Column]) -> SetupsDraft:
    """What changes is named `down` one column, or `across` several. The rows or columns may be for machines."""
    for column in [down] if down else across:
        table.use(column, "change" if down else "setup")
    machines = table.having("machine") or [own for own in table.candidates("machine") if own not in table.used]
    machine = table.use(machines[0], "machine") if machines else None
    scopes = use_time_columns(table, machine) if down else list(machine.values if machine else ())
    kinds = down.values if down else [column.name for column in across]
    return SetupsDraft(table.grid, {"layout": layout}, [], table.columns[0].titles, scopes, table, kinds=kinds)


def use_levels(draft: SetupsDraft, jobs: Table) -> None:
    """Say for each kind of change how many of the jobs' columns differ, from the finest on."""
    tiers = {text: tier for text in draft.kinds if (tier := parse_tier(text))}
    subjects = sorted({tier.subject for tier in tiers.values()} - {""} or {"family"})
    of_subject = {subject: jobs_column(jobs, subject, draft.grid, len(subjects) == 1) for subject in subjects}
    by_fineness = sorted(of_subject, key=lambda word: (is_word(word, *_GROUPS), -len(of_subject[word].values)))
    columns = list(dict.fromkeys(of_subject[subject] for subject in by_fineness))
    if len(columns) > 1 and not (any(tier.same for tier in tiers.values()) or is_word(by_fineness[-1], *_GROUPS)):
        raise refuse(
            "not-nested",
            draft.grid,
            f"{draft.grid.name}: {listed(column.label for column in columns)} of the jobs can change each without the "
            "other, and it is not clear what that takes. Give the setups as a matrix or as pairs.",
        )

    def level(tier: Tier) -> int:
        if not tier.subject:
            return 0 if tier.same else len(columns)
        return columns.index(of_subject[tier.subject]) + (not tier.same)

    jobs.use(columns[0], "family")
    draft.fields["levels"] = tuple(map(jobs.refer, columns))
    draft.fields["changes"] = {text: level(tier) for text, tier in tiers.items()}


def jobs_column(jobs: Table, subject: str, setups: Grid, is_alone: bool) -> Column:
    """The column of the jobs that "family" or "product" means."""
    filled = [column for column in jobs.columns if any(column.values)]
    labels = [c for c in filled if c.header.tier((*words.FAMILY, *words.JOB)) is not None] or filled
    kind = next((own for own in (_GROUPS, (PRODUCT,)) if is_word(subject, *own)), ())
    found = jobs.named("family") if kind == _GROUPS or is_alone else []
    found = found or [column for column in labels if subject in column.header.keys]
    found = found or [column for column in labels if column.header.tier(kind) is not None]
    found = found or [column for column in filled if has_word(column.label, subject)]
    if column := next(iter(found), None) or only(jobs.candidates("family") if kind and is_alone else [], "family"):
        return column
    raise refuse(
        "no-key",
        setups,
        f"{setups.name} has a setup that depends on the {subject}, but {jobs.grid.name} has no such column. "
        f"Add one headed {quote(subject)}.",
        Fix("give a table of products that has it", products=Ask("FILE")),
    )
