"""Accounting for every sheet, column and option once the plan is read: it is used, reported, or refused."""

import re
from collections.abc import Sequence

from pmsched.formats.display import counted
from pmsched.problem import InputError
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.links import link_notes
from pmsched.tables.assembly.machines.eligibility import check_unused_columns
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.inspection.layouts.setup_table import SetupTable
from pmsched.tables.inspection.sheets import sheet_label
from pmsched.tables.inspection.table import Table
from pmsched.tables.messages import MissingData, listed, quote
from pmsched.tables.options import DATED_COLUMN_ROLES
from pmsched.tables.plan_files import PlanFiles, has_header


def account_for(files: PlanFiles, jobs: Jobs, machines: Machines, setup_tables: Sequence[SetupTable]) -> list[str]:
    """The notes on what was read from each table and what was left."""
    lists = list(dict.fromkeys(table.source for table in setup_tables if table.source))
    tables = [jobs.table, *filter(None, [machines.table]), *lists]
    _share_uses(tables)
    supplying = {column.grid.sheet for column in jobs.table.used if column.grid is not jobs.table.grid}
    files.book.taken.update(grid for grid in files.spare() if grid.sheet and grid.sheet in supplying)
    files.book.taken.update(column.grid for table in tables for column in table.used)
    if not setup_tables and "setup" not in jobs.table.used.values():
        _check_no_setups_overlooked(files)
    check_unused_columns(jobs, machines)
    _check_options_took_effect(files, tables, setup_tables)

    notes = jobs.table.describe(counted(len(jobs.names), "job"))
    count = counted(len(machines.names), "machine")
    notes += machines.table.describe(count) if machines.table else [f"Using {count}: {listed(machines.names)}."]
    for table, role in ((jobs.table, "job"), (machines.table, "machine")):
        notes += _doubt_last_rows(table, role) if table else []
    notes += link_notes(jobs, machines)
    used = [grid for book in files.books.values() for grid in book.grids if grid not in book.left_over()]
    notes += [f"Warning: {doubt}" for grid in used for doubt in grid.doubts]
    for table in lists:
        notes += table.describe(f"{counted(len(table.rows), 'row')} of setups")
    for book in files.books.values():
        suspects = [grid for grid in book.left_over() if book.may_matter(grid)]
        others = [grid for grid in book.left_over() if grid not in suspects]
        for lead, grids in (("Warning: ignored", suspects), ("Ignored", others)):
            notes += [f"{lead} sheets of {book.name}: {listed(map(sheet_label, grids), 40)}."] * bool(grids)
    return notes


def _doubt_last_rows(table: Table, role: str) -> list[str]:
    """A row or two that stand apart below the others, and are named unlike them, may be a remark."""
    names = next((column for column, own in table.used.items() if own == role), None)
    for at in range(max(len(table.rows) - 2, 1), len(table.rows)):
        if names and not table.grid.rows[table.rows[at] - 1] and at >= len(table.rows) - at:
            stems = {re.sub(r"\d+|\b\w$", "", name) for name in names.texts[:at]}
            if odd := [name for name in names.texts[at:] if re.sub(r"\d+|\b\w$", "", name) not in stems]:
                lines = listed(map(table.grid.line, table.rows[at:]))
                return [
                    f"Warning: {table.grid.name} ends with {lines}, set apart. {listed(odd)} was taken for a {role}."
                ]
    return []


def _share_uses(tables: list[Table]) -> None:
    """Where one grid is read both for the machines and for their setups, neither ignores what the other took."""
    roles = {(column.grid, column.index): role for table in tables[1:] for column, role in table.used.items()}
    for table in tables[1:]:
        table.used.update({c: roles[c.grid, c.index] for c in table.unused() if (c.grid, c.index) in roles})


def _check_no_setups_overlooked(files: PlanFiles) -> None:
    if "setups" not in files.options.sheets and (unknown := files.book.unexplained()):
        raise MissingData(
            f"{unknown[0].name} has numbers, but it is not clear whether they are setups. "
            "Name the sheet of setups with --sheet setups=NAME, or say that there is none with --sheet setups="
        )


def _check_options_took_effect(files: PlanFiles, tables: list[Table], setup_tables: Sequence[SetupTable]) -> None:
    options = files.options
    is_dated = options.objective is not None or options.plan_start is not None
    for role, name in options.columns.items():
        if role == "from" and name in ("rows", "columns") and not any(table.named(role) for table in tables):
            if all(table.source for table in setup_tables):
                raise InputError(f"--column from={name} is for a matrix of setups, and there is none. Leave it out.")
            continue
        # A column of planned machines is ignored here on request, and may be meant for the schedule that is checked.
        if (
            not name
            or (role in DATED_COLUMN_ROLES and not is_dated)
            or (role == "machine" and "eligible" in options.columns)
        ):
            continue
        named = [(table, column) for table in tables for column in table.named(role)]
        if named and not any(column in table.used for table, column in named):
            column = named[0][1]
            raise InputError(
                f"--column {role} names {quote(column.label)} in {column.grid.name}, but {_why_unused(role)}. "
                "Leave the option out, or take out what stands in its way."
            )
        read = [files.jobs, *files.setups, *files.machines, *files.products]
        for grid in (grid for book in files.books.values() for grid in book.left_over() if not named):
            if has_header(grid, name) and not any(has_header(other, name) for other in read):
                raise MissingData(
                    f"--column {role} names {quote(name)} in {grid.name}, which plays no role. "
                    "Give it one with --sheet products=NAME, or leave the option out."
                )


def _why_unused(role: str) -> str:
    reasons = {
        "family": "the setups go by something else",
        "setup": "the setups come from their own table",
        "current": "there are no setups that depend on it",
        "group": "no other table names its groups",
        "machine": "that table takes no machine from it (where jobs must run there, use --column eligible=HEADER)",
    }
    timed = role in ("duration", "quantity", "rate", "cycle", "speed")
    return reasons.get(role, "the jobs' times come from other columns" if timed else "that table has no such role")
