"""Finding the column of the jobs whose values another table uses as its labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.table import Table, choice
from pmsched.tables.issues import Findings
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, match_labels, without_prefix
from pmsched.tables.values.text import is_word, tokens


@dataclass(frozen=True)
class Key:
    """`positions` says where each value of `column` is among the labels. They may differ by a `prefix`."""

    column: Column
    positions: Mapping[str, int | None]
    prefix: str = ""

    @property
    def by_job(self) -> list[int | None]:
        return [self.positions[text] for text in self.column.texts]

    @cached_property
    def share(self) -> float:
        """Of the jobs that have a label."""
        if not (found := sum(at is not None for at in self.positions.values())) or found == len(self.positions):
            return float(bool(found))
        return 1 - self.by_job.count(None) / len(self.column.rows)

    def link(self, jobs: Table) -> dict[str, Any]:
        """The fields of `ColumnMapping` for a column that holds the labels."""
        return {"matches": jobs.refer(self.column), "prefix": bool(self.prefix)}

    def report_prefix(self, grid: Grid, findings: Findings) -> None:
        """A prefix that does not abbreviate what the column holds may mean that the labels are something else."""
        if not self.prefix:
            return
        stem = tokens(self.prefix)[0]
        roles = [role for role in (words.JOB, words.FAMILY) if self.column.header.tier(role) is not None]
        fits = any(word.startswith(stem) for word in tokens(self.column.label)) or any(is_word(stem, *r) for r in roles)
        message = (
            f"Took the labels of {grid.name} for {quote(self.column.label)}, but for the prefix {quote(self.prefix)}."
        )
        if fits:
            findings.note("prefix", grid, message)
        else:
            findings.warn("prefix", grid, f"{message} If they are something else, give the jobs a column of them.")


def find_key(
    jobs: Table, labels: Sequence[str], place: str, header: str = "", among: Sequence[Column] = ()
) -> Key | None:
    """The column that fits the labels best, of those `among` if any are given; None if none has any of them.

    `header` is what the labels stand under, which settles a tie.
    """
    chosen = jobs.named("family")
    known = among or [column for column in jobs.columns if column in chosen or is_label_column(jobs, column)]
    other = [c for c in jobs.unused() if not among and c.header.tier((*words.DURATION, *words.QUANTITY)) is None]
    # A column with far more values than there are labels matters only if no other fits every job.
    likely = [column for column in known if len(column.values) <= 10 * len(labels)]
    pool = [key for column in likely if (key := key_in(column, labels)).share == 1]
    pool = pool or [key for column in known if (key := key_in(column, labels)).share]
    if not pool:
        pool = [key for column in other if (key := key_in(column, labels)).share > 0.5]
        pool = [key for key in pool if len(key.positions) > 1] or pool
    if not any(key.share == 1 for key in pool):
        prefixed = list(filter(None, (_key_but_for_prefix(column, labels) for column in likely)))
        pool = [key for key in prefixed if key.share == 1] or pool or prefixed
    exact = set(labels)
    is_family = parse_header(header).tier(words.FAMILY) is not None

    def fit(key: Key) -> tuple[float, bool, bool, bool, bool]:
        label = loose(key.column.label)
        named_alike = loose(header) == label or (bool(key.prefix) and label.startswith(tokens(key.prefix)[0]))
        both_families = is_family and key.column.header.tier(words.FAMILY) is not None
        return key.share, named_alike, key.column in chosen, both_families, exact.issuperset(key.positions)

    best = [key for key in pool if fit(key) == max(map(fit, pool))]
    if any(key.by_job != best[0].by_job for key in best[1:]):
        columns = [key.column for key in best]
        message = f"{place}: its labels fit each of the columns {listed(c.label for c in columns)} of {jobs.grid.name}."
        raise choice(message, "family", columns)
    return best[0] if best else None


def is_label_column(jobs: Table, column: Column) -> bool:
    return column.header.tier((*words.FAMILY, *words.JOB)) is not None or jobs.role_of(column) in ("job", "key")


def key_in(column: Column, labels: Sequence[str]) -> Key:
    return Key(column, match_labels(column.values, labels))


def _key_but_for_prefix(column: Column, labels: Sequence[str]) -> Key | None:
    prefix = without_prefix(labels)[0] or without_prefix(column.values)[0]
    positions = match_labels(column.values, labels, prefix=True) if prefix else {}
    return Key(column, positions, prefix) if positions and positions != key_in(column, labels).positions else None
