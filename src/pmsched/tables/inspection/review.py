"""Accounting for every sheet, column, row and cell of the files: it was read, or it is reported.

This looks only at the mapping and at the files, so a saved mapping is reviewed against each new export.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from pmsched.formats.display import counted
from pmsched.problem import InputError
from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.sheets import sheet_of
from pmsched.tables.building.table import MappedTable
from pmsched.tables.cells.grid import Grid, Place
from pmsched.tables.files import CALENDARS, InputFiles, book_name
from pmsched.tables.inspection.calendars.detection import has_grid_of_days, kind_of_sheet
from pmsched.tables.inspection.doubtful_units import doubt_bare_setups
from pmsched.tables.inspection.left_over import data_above, has_data, states_a_rule, stray_cells
from pmsched.tables.inspection.sheet_roles import sheet_label, sheet_may_matter, sheet_role
from pmsched.tables.inspection.table import source_note
from pmsched.tables.inspection.unread_columns import review_columns
from pmsched.tables.issues import Findings, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import MatrixArea
from pmsched.tables.values.clock import ASK_START
from pmsched.tables.values.names import loose
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.words import TOTALS


def describe(plan: BuiltPlan, findings: Findings) -> None:
    """A note on what was read from each table."""
    matrices = _matrices(plan)
    for table in plan.tables:
        count = len(matrices[table.grid])
        if table.matrix:
            shape = f"a setup matrix of {len(table.matrix.rows):,} x {len(table.matrix.columns):,}"
            text = source_note(table.grid, shape if count == 1 else f"{count} setup matrices")
        else:
            roles = ", ".join([f"{c.mapped.role} = {quote(c.label)}" for c in table.columns if c.mapped.role][:20])
            text = source_note(table.grid, _count(table, plan)) + (f": {roles}" if roles else "")
        findings.note("read", table.grid, f"{text}.")
    if plan.machines and plan.machines.table is None and plan.instance:
        names = plan.machines.names
        findings.note("read", None, f"Using {counted(len(names), 'machine')}: {listed(names)}.")


def review(files: InputFiles, plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    options = replace(options, ignore=plan.mapping.ignore)
    review_columns(plan, options, findings)
    doubt_bare_setups(plan, findings)
    matrices = _matrices(plan)
    for table in plan.tables:
        _review_rows(table, matrices[table.grid], findings)
    if not plan.mapping.undecided or plan.jobs:
        _review_sheets(files, plan.mapping, options, findings)


def _matrices(plan: BuiltPlan) -> dict[Grid, list[MatrixArea]]:
    found: dict[Grid, list[MatrixArea]] = {}
    for table in plan.tables:
        found.setdefault(table.grid, []).extend(filter(None, [table.matrix]))
    return found


def _count(table: MappedTable, plan: BuiltPlan) -> str:
    holds = table.mapping.holds
    if holds == "jobs" and plan.jobs:
        return counted(len(plan.jobs.names), "job")
    if holds == "machines" and plan.machines and plan.machines.table and plan.machines.table.grid is table.grid:
        return counted(len(plan.machines.names), "machine")
    return f"{counted(len(table.rows), 'row')} of {holds}"


def _review_rows(table: MappedTable, areas: Sequence[MatrixArea], findings: Findings) -> None:
    grid = table.grid
    for doubt in grid.doubts:
        findings.warn("doubtful-cells", grid, doubt)
    if lines := [f"{row + 1}: {grid.line(row)}" for row in table.skipped]:
        rules = list(filter(states_a_rule, lines))
        message = f"Skipped as totals, headings or remarks, these rows of {grid.name}: {listed(rules or lines, 5)}."
        if rules:
            findings.warn("skipped-rows", grid, f"{message} Put what they say into the table, or delete them.")
        else:
            findings.note("skipped-rows", grid, message)
    stray = sorted((*table.stray, *data_above(grid, table.above)))
    if table.matrix:
        stray = list(islice(_outside(grid, areas), 1000)) if table.matrix is areas[0] else []
    if stray:
        cells, matters = stray_cells(grid, stray)
        message = f"Ignored cells outside the table in {grid.name}: {cells}."
        if matters:
            findings.warn("stray-cells", grid, f"{message} Move them into the table, or delete them.")
        else:
            findings.note("stray-cells", grid, message)
    if table.mapping.holds in ("jobs", "machines"):
        _doubt_last_rows(table, table.mapping.holds[:-1], findings)


def _outside(grid: Grid, areas: Sequence[MatrixArea]) -> Iterator[Place]:
    """The cells right of the matrices, and the rows of numbers or rules around them. Totals are passed over."""
    before = dict(zip(grid.filled[1:], grid.filled, strict=False))
    ends = {row: area.columns.stop for area in areas for row in area.rows}
    heads = {row for area in areas if area.top is not None for row in range(area.top, area.rows[0]) if grid.rows[row]}
    heads |= {before.get(a.rows[0], -1) for a in areas if a.row_labels or len(grid.filled) == len(a.rows) + 1} - {-1}
    totals = {at for row in heads for at, text in enumerate(grid.texts(row)) if is_word(text, TOTALS)}
    for row in grid.filled:
        if row in ends or row in heads:
            beyond = range(ends.get(row, areas[0].columns.stop), len(grid.rows[row]))
            yield from ((row, at) for at in beyond if at not in totals and grid.cell(row, at) != "")
        elif has_data(grid, row) and not has_word(grid.line(row), TOTALS):
            yield from ((row, at) for at, text in enumerate(grid.texts(row, 50)) if text)


def _doubt_last_rows(table: MappedTable, role: str, findings: Findings) -> None:
    """A row or two that stand apart below the others, and are named unlike them, may be a remark."""
    names = next(iter(table.having(role)), None)
    for at in range(max(len(table.rows) - 2, 1), len(table.rows)):
        if names and not table.grid.rows[table.rows[at] - 1] and at >= len(table.rows) - at:
            stems = {re.sub(r"\d+|\b\w$", "", name) for name in names.texts[:at]}
            if odd := [name for name in names.texts[at:] if re.sub(r"\d+|\b\w$", "", name) not in stems]:
                findings.warn(
                    "last-rows",
                    (names, at),
                    f"{table.grid.name} ends with {listed(map(table.grid.line, table.rows[at:]))}, set apart. "
                    f"{listed(odd)} was taken for a {role}. If it is none, delete it.",
                )
                return


def _review_sheets(files: InputFiles, mapping: PlantMapping, options: TableOptions, findings: Findings) -> None:
    read = set()
    for table in mapping.tables:
        try:
            read.add(sheet_of(table, files))
        except InputError:
            return  # that is reported already, and may be why another sheet is left over
    ignored, asked_about = set(map(loose, mapping.ignore)), " ".join(issue.message for issue in findings.errors)
    books = {id(files.grids(file)): file for file in reversed(files.sources)}
    for file in reversed(books.values()):
        left = [g for g in files.grids(file) if g not in read and g.sheet and g.name not in asked_about]
        quiet = []
        for grid in left:
            is_grid = has_grid_of_days(grid, options)
            role = kind_of_sheet(grid, options, False) or ("shifts" if is_grid else sheet_role(grid, options))
            if loose(grid.sheet or "") in ignored or role in mapping.no_sheets or not sheet_may_matter(grid, options):
                quiet.append(grid)
                continue
            fixes = [Fix("confirm that it does not matter", ignore=[grid.sheet])]
            source = files.sources[file]
            is_unread_kind = role not in (None, "jobs") and not mapping.holding(role or "")
            if is_unread_kind and file != "jobs" and "plant" not in files.sources:
                fixes.insert(0, Fix("read all the plant's tables from there", plant=os.fspath(source)))  # type: ignore[arg-type]
            elif is_unread_kind and is_grid:
                start = {} if options.plan_start else {"plan_start": ASK_START}
                fixes.insert(0, Fix("read it as the hours of work", sheets={role: grid.sheet}, **start))
            if role in files.sources and role in CALENDARS:
                message = f"The {role} of {book_name(files.grids(role)[0])} replace those of {grid.name}."
            else:
                message = (
                    f"{grid.name} is not read, though it {f'looks like {role}' if role else 'may hold times or rules'}."
                )
            findings.warn("unread-sheet", grid, message, *fixes)
        if quiet:
            message = f"Ignored sheets of {book_name(quiet[0])}: {listed(map(sheet_label, quiet), 40)}."
            findings.note("unread-sheet", quiet[0], message)
