"""Setups as rules, such as "Red to any" or "PET* to PET*": the most specific rule that fits a pair counts."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats, Mask, StatedTimes
from pmsched.tables.values import words
from pmsched.tables.values.names import is_wildcard, loose, match_names
from pmsched.tables.values.text import has_word, tokens

_ANY, _PATTERN, _GROUP, _EXACT = range(0, 4000, 1000)  # how specific a side is; a pattern adds its letters
_UNSET = -1
_MOST_COMPARED = 20_000  # pairs of names, in looking for misspellings


class _Side(NamedTuple):
    positions: list[int]
    rank: int
    classes: NDArray[np.intp] | None = None  # for "same": the families that count as alike have one number


def pattern(label: str) -> re.Pattern[str] | None:
    """What a label with a wildcard matches. Within a word a star may be a product's own, as in "10*20"."""
    if is_wildcard(label):
        return re.compile(".*", re.DOTALL)
    parts = re.fullmatch(r"(\.?\*)?([^*]+?)(\.?\*)?", label)
    if parts and (parts[1] or parts[3]):
        return re.compile(
            ".*" * bool(parts[1]) + re.escape(parts[2]) + ".*" * bool(parts[3]), re.IGNORECASE | re.DOTALL
        )
    return None


def apply_rules(
    table: SetupTable,
    families: Sequence[str],
    groups: Mapping[str, Sequence[str]],
    alike: Mapping[str, Mapping[str, str]],
    findings: Findings,
) -> SetupTable:
    """The table with its rules spelled out for the `families`. Only "same" applies from a family to itself."""
    own = set(families)
    labels = [label for label in dict.fromkeys((*table.froms, *table.tos)) if label not in own]
    general = {label for label in labels if pattern(label) or loose(label) in groups or label in alike}
    if not general:
        return table
    known = general | {label for label in (*table.froms, *table.tos) if label in own}
    froms, tos = ([*families, *(label for label in side if label not in known)] for side in (table.froms, table.tos))
    _doubt_spelling([label for label in labels if label not in general], [*families, *groups], table, findings)
    same = {label: _same_side(label, families, classes) for label, classes in alike.items()}
    sources = [same.get(label) or _side(label, label in general, froms, families, groups) for label in table.froms]
    targets = [same.get(label) or _side(label, label in general, tos, families, groups) for label in table.tos]
    rows, columns = np.nonzero(~np.isnan(table.times.values))
    times = table.times.values[rows, columns]
    ranks = np.take([side.rank for side in sources], rows), np.take([side.rank for side in targets], columns)
    for rule in range(len(rows)) if same else ():
        ranks[0][rule], ranks[1][rule] = _ranks(sources[rows[rule]], targets[columns[rule]])
    priority = _priorities(table, rows, columns, ranks[0] + ranks[1], findings)

    values = table.between(froms, tos).copy()
    is_open = np.isnan(values)
    winner = np.full(values.shape, _UNSET, dtype=np.int32)
    for rule in np.argsort(-(ranks[0] + ranks[1]), kind="stable"):
        if ranks[0][rule] == ranks[1][rule] == _EXACT:
            continue
        source, target = sources[rows[rule]], targets[columns[rule]]
        cells = np.ix_(source.positions, target.positions)
        fits = is_open[cells] & _related(source, target, len(families))
        held = winner[cells]
        is_beaten = (ranks[0][held] >= ranks[0][rule]) & (ranks[1][held] >= ranks[1][rule])
        is_beaten &= ranks[0][held] + ranks[1][held] > ranks[0][rule] + ranks[1][rule]
        rivalled = fits & (held != _UNSET) & ~is_beaten & (times[held] != times[rule])
        if (tied := rivalled & ~(np.abs(priority[held] - priority[rule]) > 0)).any():
            row, column = np.argwhere(tied)[0]
            both = (
                f"{table.froms[rows[at]] or '*'} to {table.tos[columns[at]] or '*'}" for at in (held[row, column], rule)
            )
            raise refuse(
                "rules-clash",
                table.grid,
                f"{table.place}: the rules {listed(both)} differ, and both fit the change from "
                f"{quote(froms[cells[0][row, 0]])} to {quote(tos[cells[1][0, column]])}. Add a row for that pair, "
                "or rank the rules in a column 'priority', with 1 for the first.",
            )
        wins = fits & ((held == _UNSET) | (rivalled & (priority[rule] < priority[held])))
        winner[cells] = np.where(wins, rule, held)
    filled = winner != _UNSET
    values[filled] = times[winner[filled]]
    shown = listed(sorted(label or "*" for label in general))
    if filled.any():
        findings.note(
            "rules",
            table.grid,
            f"Filled {filled.sum():,} pairs from the rules for {shown} in {table.place}, the most specific first.",
        )
    elif not table.scope or (ranks[0] + ranks[1] < 2 * _EXACT).any():  # the labels may be another machine's
        findings.warn(
            "idle-rules",
            table.grid,
            f"The rules for {shown} in {table.place} decide no pair. If one is for a machine's first job, "
            "call it 'start'.",
        )
    spelled = replace(
        table, froms=froms, tos=tos, times=StatedTimes(values, table.times.unit), rows=(), columns=(), priority=None
    )
    if not table.scope:  # it has no other table to be weighed against
        return spelled
    specificity = np.full(values.shape, 2.0 * _EXACT)
    specificity[filled] = (ranks[0] + ranks[1])[winner[filled]]
    if table.priority is not None:
        stated = replace(table, times=StatedTimes(table.priority, None)).between(froms, tos).copy()
        stated[filled] = table.priority[rows, columns][winner[filled]]
        spelled = replace(spelled, priority=stated)
    return replace(spelled, specificity=specificity)


def yield_to_pairs(own: SetupTable, wider: SetupTable, families: int, findings: Findings) -> SetupTable:
    """A machine's `own` rules, such as "* to *", but for the changes that a more specific one for all machines names.

    Both tables come from `apply_rules`, so their first labels are the same `families`.
    """
    if own.specificity is None or wider.specificity is None:
        return own
    block = np.s_[:families, :families]
    mine, theirs = own.times.values[block], wider.times.values[block]
    beaten = (wider.specificity[block] > own.specificity[block]) & ~np.isnan(theirs) & (mine != theirs)
    if not beaten.any():
        return own
    against = np.zeros_like(beaten)
    if own.priority is not None and wider.priority is not None:
        against = beaten & (own.priority[block] < wider.priority[block])
    row, column = np.argwhere(against if against.any() else beaten)[0]
    change = f"the change from {quote(own.froms[row])} to {quote(own.tos[column])}"
    if against.any():
        raise refuse(
            "rules-clash",
            own.grid,
            f"{own.place}: for {change}, a rule for {quote(own.scope)} has the lower priority number, and one for more "
            f"machines is more specific. Add a row for that pair on {quote(own.scope)}.",
        )
    findings.warn(
        "rule-order",
        own.grid,
        f"In {own.place}, a rule that names the families goes before a wildcard for {quote(own.scope)}, "
        f"as for {change}. If it should not, add a row for that pair on {quote(own.scope)}.",
    )
    values = own.times.values.copy()
    values[block][beaten] = np.nan
    return replace(own, times=StatedTimes(values, own.times.unit))


def _side(
    label: str, is_general: bool, labels: list[str], families: Sequence[str], groups: Mapping[str, Sequence[str]]
) -> _Side:
    if not is_general:
        found = families.index(label) if label in families else match_names([label], families)[0]
        return _Side([labels.index(label) if found is None else found], _EXACT)
    if (fits := pattern(label)) is None:
        return _Side([at for at in match_names(groups[loose(label)], families) if at is not None], _GROUP)
    rank = _ANY if is_wildcard(label) else _PATTERN + len(label.strip(".*")[:900])
    return _Side([at for at, name in enumerate(families) if fits.fullmatch(name)], rank)


def _same_side(label: str, families: Sequence[str], classes: Mapping[str, str]) -> _Side:
    """It ranks just below a name of its own kind, so "same product" goes before "same family"."""
    codes = np.unique([classes.get(family, family) for family in families], return_inverse=True)[1]
    is_coarse = len(tokens(label)) > 1 and not has_word(label, words.PRODUCT)
    return _Side(list(range(len(families))), (_GROUP if is_coarse else _EXACT) - 2, codes)


def _ranks(source: _Side, target: _Side) -> tuple[int, int]:
    """A "same" binds both sides, and a name or pattern beside it makes the rule a little more specific."""
    same, other = (target, source) if source.classes is None else (source, target)
    if same.classes is None:
        return source.rank, target.rank
    rank = same.rank + (other.classes is None and other.rank > _ANY)
    return rank, rank


def _related(source: _Side, target: _Side, families: int) -> Mask:
    """Which pairs of the two sides a rule is for. Positions beyond the `families` are labels such as "start"."""
    before, after = np.ix_(source.positions, target.positions)
    are_families = (before < families) & (after < families)
    if (classes := source.classes if target.classes is None else target.classes) is None:
        return np.asarray(~are_families | (before != after))
    return np.asarray(are_families & (classes.take(before, mode="clip") == classes.take(after, mode="clip")))


def _doubt_spelling(labels: Sequence[str], families: Sequence[str], table: SetupTable, findings: Findings) -> None:
    """Among rules a misspelt label leaves no gap, since a wider rule fills it. K01 beside K02 is no misspelling."""
    stems = {_stem(family): family for family in families}
    spare = [label for label in labels if _stem(label) not in stems][: _MOST_COMPARED // len(stems)]
    alike = [
        (label, stems[close]) for label in spare for close in difflib.get_close_matches(_stem(label), stems, 1, 0.75)
    ]
    for label, family in alike[:5]:
        message = f"No job has the label {quote(label)} of {table.place}. If it means {quote(family)}, spell it so."
        findings.warn("misspelt-label", table.grid, message)


def _stem(name: str) -> str:
    return loose(re.sub(r"\d+|\b\w$", "", name[:80]))


def _priorities(
    table: SetupTable, rows: NDArray[np.intp], columns: NDArray[np.intp], ranks: NDArray[np.int64], findings: Findings
) -> Floats:
    """Each rule's priority, the first lowest. The specific rules show which end of the column is the first."""
    if table.priority is None or not len(rows):
        return np.full(len(rows), np.nan)
    given: Floats = table.priority[rows, columns]
    by_rank = [given[(ranks == rank) & np.isfinite(given)] for rank in np.unique(ranks)]
    steps = list(pairwise(own for own in by_rank if own.size))
    if steps and all(wide.max() <= narrow.min() for wide, narrow in steps) and np.nanmin(given) < np.nanmax(given):
        return -given
    if not steps or not all(wide.min() >= narrow.max() for wide, narrow in steps):
        findings.warn(
            "rule-order",
            table.grid,
            f"In {table.place} the more specific rule counts whatever its priority, and among equally "
            "specific ones the lowest priority number.",
        )
    return given
