"""Finding the dated columns and the calendars' tables by their headers."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pmsched.problem import InputError
from pmsched.tables.dated import words
from pmsched.tables.inspection import words as common
from pmsched.tables.inspection.table import is_named
from pmsched.tables.messages import listed
from pmsched.tables.options import TableOptions
from pmsched.tables.units import TIME_UNITS
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import is_word, tokens, word_set


@lru_cache(maxsize=4096)
def _phrases(header: str) -> tuple[str, ...]:
    """The header with ever fewer of its words: "Due date (min)" gives "duedate" and "due"."""
    named = tokens(re.split(r"[(\[]", header)[0])
    per = next((at for at, word in enumerate(named) if word in word_set(words.PER)), None)
    dropped = word_set(words.DATE_OR_TIME, "/ hh mm") | TIME_UNITS.keys()
    bare = [word for word in named[:per] if word not in dropped]
    core = [word for word in bare if word not in word_set(common.FILLERS)]
    return "".join(named), "".join(bare), "".join(core)


def heads(header: str, *tiers: str) -> bool:
    return any(is_word(phrase, *tiers) for phrase in _phrases(header))


def matching(columns: Iterable[Column], role: str, tiers: Sequence[str], options: TableOptions) -> list[Column]:
    """The columns that an option names for the role, or else the filled ones of the best tier."""
    columns = list(columns)
    if role in options.columns:
        named = [column for column in columns if is_named(column.label, options.columns[role])]
        if named or not options.columns[role]:
            return named
    free = [c for c in columns if not any(is_named(c.label, name) for name in options.columns.values())]
    for tier in tiers:
        if found := [column for column in free if heads(column.label, tier) and any(column.texts)]:
            return found
    return []


def only(found: Sequence[Column], role: str) -> Column | None:
    if len(found) > 1:
        raise InputError(
            f"{found[0].grid.name}: the columns {listed(column.label for column in found)} could each be the {role}. "
            f"Choose with --column {role}=HEADER."
        )
    return found[0] if found else None
