"""What a table says, apart from any file format."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from pmsched.analysis.cell import Cell

MAX_WIDTH = 132  # characters; two methods on five groups, the paper's Table I, just fit


class Entry(NamedTuple):
    """`mark` is set as a superscript, and explained in the table's notes."""

    text: str
    bold: bool = False
    mark: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.mark})" if self.mark else self.text


class Heading(NamedTuple):
    text: str
    span: int = 1


@dataclass(frozen=True)
class Panel:
    """Rows under levels of headings. The first `stubs` columns name the rows."""

    headings: Sequence[Sequence[Heading]]
    rows: Sequence[Sequence[Entry]]
    stubs: int

    def sections(self) -> Iterator[tuple[bool, Sequence[Entry]]]:
        """Each row, after whether it opens a new section; within one, the first label is not repeated."""
        for index, row in enumerate(self.rows):
            if self.stubs > 1 and index and row[0] == self.rows[index - 1][0]:
                yield False, [Entry(""), *row[1:]]
            else:
                yield self.stubs > 1 and index > 0, row


@dataclass(frozen=True, eq=False)
class ResultTable:
    """`data` is the CSV. `findings` stand above the panels, `notes` below, and `warning` before all."""

    title: str
    data: pd.DataFrame
    panels: Sequence[Panel]
    notes: Sequence[str]
    warning: str = ""
    findings: Sequence[str] = ()


class Block(NamedTuple):
    """One method's part of a table: for each cell, an entry per measure."""

    title: str
    measures: Sequence[str]
    entries: Mapping[Cell, Sequence[Entry]]


def plain_panel(headings: Sequence[str], rows: Iterable[Sequence[str]], stubs: int = 1) -> Panel:
    return Panel([[*map(Heading, headings)]], [[*map(Entry, row)] for row in rows], stubs)


def listing(
    labels: Mapping[str, Sequence[str]], measures: Sequence[str], methods: Mapping[str, Sequence[Sequence[Entry]]]
) -> list[Panel]:
    """Columns of `labels`, then each method's rows of an entry per measure. Methods that do not fit go on below."""

    def width(method: str) -> int:
        columns = zip(measures, *methods[method], strict=True)
        return max(len(method) + 1, sum(1 + max(map(len, map(str, column))) for column in columns))

    room = MAX_WIDTH - sum(1 + max(map(len, [heading, *texts])) for heading, texts in labels.items())
    parts: list[list[str]] = []
    for method in methods:
        if not parts or sum(map(width, [*parts[-1], method])) > room:
            parts.append([])
        parts[-1].append(method)
    panels = []
    for part in parts:
        upper = [*(Heading("") for _ in labels), *(Heading(name, len(measures)) for name in part)]
        rows = [
            [*map(Entry, texts), *(entry for method in part for entry in methods[method][index])]
            for index, texts in enumerate(zip(*labels.values(), strict=True))
        ]
        panels.append(Panel([upper, [*map(Heading, [*labels, *list(measures) * len(part)])]], rows, stubs=1))
    return panels


def grid(blocks: Iterable[Block]) -> list[Panel]:
    """The paper's layout: a row per size, and columns by block, group and measure.

    What is too wide for a page goes on in another panel.
    """
    panels: list[list[Block]] = []
    for part in (part for block in blocks for part in _fitting_parts(block)):
        if panels and sum(map(_width, [*panels[-1], part])) <= MAX_WIDTH:
            panels[-1].append(part)
        else:
            panels.append([part])
    return [_panel(parts) for parts in panels]


def _groups(block: Block) -> list[str]:
    return list(dict.fromkeys(group for _, _, group in block.entries))


def _only(block: Block, groups: Sequence[str]) -> Block:
    return block._replace(entries={cell: value for cell, value in block.entries.items() if cell.group in groups})


def _width(block: Block) -> int:
    """About how many characters the block takes; a mark's are half as wide."""
    total = 0
    for group in _groups(block):
        columns = zip(block.measures, *_only(block, [group]).entries.values(), strict=True)
        widths = [
            1 + max(len(measure) - 1, *(len(entry.text) + (len(entry.mark) + 1) // 2 for entry in column))
            for measure, *column in columns
        ]
        total += max(len(group) + 1, sum(widths))
    return max(total, len(block.title) + 1)


def _fitting_parts(block: Block) -> list[Block]:
    groups = _groups(block)
    if len(groups) <= 1 or _width(block) <= MAX_WIDTH:
        return [block] if groups else []
    half = (len(groups) + 1) // 2
    return [*_fitting_parts(_only(block, groups[:half])), *_fitting_parts(_only(block, groups[half:]))]


def _panel(blocks: Sequence[Block]) -> Panel:
    columns = [(block, group) for block in blocks for group in _groups(block)]
    levels = [
        [Heading(block.title, len(_groups(block)) * len(block.measures)) for block in blocks],
        [Heading(group, len(block.measures)) for block, group in columns],
        [Heading(measure) for block, _ in columns for measure in block.measures],
    ]
    *upper, lowest = [level for level in levels if any(heading.text for heading in level)]
    rows = []
    for machines, jobs in sorted({cell[:2] for block in blocks for cell in block.entries}):
        row = [Entry(str(machines)), Entry(str(jobs))]
        for block, group in columns:
            row += block.entries.get(Cell(machines, jobs, group), [Entry("")] * len(block.measures))
        rows.append(row)
    headings = [[Heading("", 2), *level] for level in upper] + [[Heading("Machines"), Heading("Jobs"), *lowest]]
    return Panel(headings, rows, stubs=2)
