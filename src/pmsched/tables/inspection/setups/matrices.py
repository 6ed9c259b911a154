"""Setups given as matrices: which kind, in what unit, and which side is the earlier job."""

import contextlib
import re
from collections.abc import Iterable

from pmsched.problem import InputError
from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Grid
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header, title_unit
from pmsched.tables.inspection.jobs import JobsDraft
from pmsched.tables.inspection.roles import SETUPS_TABLE
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.mapping import ColumnMapping
from pmsched.tables.messages import quote
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS, MatrixArea, by_machine, find_matrices, without_prefixes
from pmsched.tables.values.names import match_names
from pmsched.tables.values.text import has_word

_SIDES = [Fix(f"take the {side} for the earlier job", columns={"from": side}) for side in ("rows", "columns")]


def draft_matrices(grid: Grid, jobs: JobsDraft, findings: Findings) -> list[SetupsDraft]:
    layout, areas = _layout(grid, jobs)
    if not areas:
        return []
    last = max(areas[-1].rows)
    around = [*areas[0].titles, *(grid.line(row) for row in grid.filled[-5:] if row > last)]
    drafts = []
    for area in areas:
        has_machines = bool(side := _machine_header(grid, area))
        area = area._replace(beside="") if has_machines else area
        titles = [text for text in (area.corner, area.beside, *area.titles, grid.sheet) if text]
        fields = {
            "layout": layout,
            "columns": {side: ColumnMapping("machine")} if has_machines else {},
            "title": area.title if len(areas) > 1 else None,
            "unit": parse_header(area.corner).unit or title_unit([*titles, *around]),
        }
        with findings.step(grid):
            fields["earlier"] = _earlier_side(grid, area, layout, jobs.table.options.columns.get("from"), findings)
        labels = area.row_labels and list(dict.fromkeys((*area.row_labels, *(area.column_labels or ()))))
        scopes = [part.scope for part in by_machine(grid, area) if part.scope] if has_machines else []
        drafts.append(SetupsDraft(grid, fields, labels, titles, scopes, matrix=area))
    return drafts


def doubt_saved_sides(tables: Iterable[MappedTable], findings: Findings) -> None:
    """A matrix may have been turned since its mapping was saved."""
    for table in tables:
        if (area := table.matrix) and table.mapping.layout == "matrix" and has_word(area.corner, words.FROM):
            with contextlib.suppress(InputError):  # a corner that leaves it open was asked about before
                if _says_columns_are_earlier(table.grid, area) != (table.mapping.earlier == "columns"):
                    message = f"{table.grid.name}: its corner and the mapping differ on which side is the earlier job."
                    findings.warn("outdated-mapping", table.grid, message, *_SIDES)


def _layout(grid: Grid, jobs: JobsDraft) -> tuple[str, list[MatrixArea]]:
    if bare := find_matrices(grid, "bare matrix", jobs.listed):
        # Numbers as labels make a matrix look bare, and a bare one with an empty diagonal look labelled.
        try:
            labelled = find_matrices(grid, "matrix", jobs.listed)
        except InputError:
            labelled = []
        at_top = labelled and labelled[0].rows[0] <= bare[0].rows[:2][-1]
        return ("matrix", labelled) if at_top and _labels_fit(grid, labelled[0], jobs) else ("bare matrix", bare)
    found = ((layout, find_matrices(grid, layout, jobs.listed)) for layout in MATRIX_LAYOUTS if layout != "bare matrix")
    return next(((layout, areas) for layout, areas in found if areas), ("", []))


def _machine_header(grid: Grid, area: MatrixArea) -> str:
    """That of a column of machines left of the labels, if there is one."""
    side = "" if area.top is None else grid.text(area.top, area.columns[0] - 2)
    return side if parse_header(side).tier(SETUPS_TABLE["machine"]) is not None else ""


def _labels_fit(grid: Grid, area: MatrixArea, jobs: JobsDraft) -> bool:
    area = next(by_machine(grid, area)) if _machine_header(grid, area) else area
    sides = (area.row_labels or (), area.column_labels or ())
    if any(len(set(side)) < len(side) for side in sides):
        return False
    # In a bare matrix the corner is the start of the diagonal, and is written like the rest of it.
    if any(grid.text(row, column) != area.corner for row, column in zip(area.rows, area.columns, strict=False)):
        return True
    return any(all(None not in match_names(column.values, side) for side in sides) for column in jobs.table.columns)


def _earlier_side(grid: Grid, area: MatrixArea, layout: str, chosen: str | None, findings: Findings) -> str:
    if chosen in ("rows", "columns"):
        return chosen
    if layout == "matrix with prefixes":
        _, above, left = without_prefixes(grid)
        if has_word(above, words.FROM) or has_word(left, words.TO.replace(" a ", " ")):
            return "columns"
    if area.row_labels and _says_columns_are_earlier(grid, area):
        return "columns"
    is_to = "<to>" in parse_header(area.corner).keys and has_word(area.corner, *words.FAMILY, words.JOB[0])
    if is_to and not (area.beside or re.search("[→>]", area.corner)):
        message = f"Took the rows of {grid.name} for the earlier job, though {quote(area.corner)} stands above them."
        findings.warn("two-meanings", grid, message, *_SIDES)
    return "rows"


def _says_columns_are_earlier(grid: Grid, area: MatrixArea) -> bool:
    if _direction(area.beside):
        return _direction(area.beside) == "to"
    sides = [side for side in re.split(r"[/\\|\n]|->|(?<=[↓→]) ", area.corner) if _direction(side)]
    if down := [side for side in sides if "↓" in side or has_word(side, "row rows linha linhas fila filas zeile")]:
        return _direction(down[0]) == "to"
    directions = [_direction(side) for side in sides]
    if directions == ["to", "from"] and "\\" not in area.corner:
        message = f"{grid.name}: the corner {quote(area.corner)} leaves open which side is the earlier job."
        raise refuse("two-meanings", grid, message, *_SIDES)
    above = _direction(area.titles[0]) if area.titles else None
    stated = re.search(r"rows? ?(?:=|:|are) ?(?:the )?(?:to|next)\b", " ".join(area.titles), re.IGNORECASE)
    return directions == ["to", "from"] or (directions == ["to"] and above == "from") or bool(stated)


def _direction(text: str) -> str | None:
    keys = parse_header(text).keys
    return "from" if "<from>" in keys else "to" if "<to>" in keys else None
