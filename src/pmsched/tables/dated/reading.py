"""The table reader's three calls for dates. Without --objective or --plan-start they change nothing, and warn."""

from collections.abc import Iterable, Sequence

from pmsched.problem import InputError, Instance, Objective
from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.building.calendars import build_calendars
from pmsched.tables.building.table import find_mapped
from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.dated import words
from pmsched.tables.dated.downtime import available_column, until_available
from pmsched.tables.dated.orders import dated_columns, read_orders
from pmsched.tables.inspection.calendars import KINDS, detect, kind_of_sheet
from pmsched.tables.inspection.table import Table
from pmsched.tables.issues import Findings, TableError
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import START_EXAMPLE, PlanClock, looks_like_date, parse_plan_start
from pmsched.tables.values.names import loose
from pmsched.tables.values.spelling import ORDERS


class DatedTables:
    def __init__(self, options: TableOptions, notes: list[str]) -> None:
        self.options, self.notes = options, notes
        self.is_on = options.objective is not None or options.plan_start is not None
        if options.date_order not in (None, *ORDERS):
            raise InputError(f"--date-order takes dmy or mdy, got {options.date_order!r}.")
        self.start = None if options.plan_start is None else parse_plan_start(options.plan_start, options.date_order)
        self.calendars: dict[str, list[Grid]] = {}
        for role, source in (("shifts", options.shifts), ("downtime", options.downtime)):
            if source is not None:
                grids = [grid for grid in load_grids(source, options.encoding, role) if grid.filled]
                self.calendars[role] = grids if len(grids) == 1 else self._sheets(grids, role)
                if not self.calendars[role]:
                    raise InputError(f"--{role} holds no table of {role}. Name its sheet with --sheet {role}=NAME.")
        asked = [f"--{role}" for role in self.calendars]
        asked += [f"--sheet {role}" for role in KINDS if options.sheets.get(role)]
        asked += [f"--column {role}" for role in (*words.JOBS_TABLE, "available") if options.columns.get(role)]
        if asked and not self.is_on:
            raise InputError(f"{asked[0]} is used only with --objective or --plan-start. Add one, or both.")

    def claim_sheets(self, grids: Sequence[Grid]) -> set[Grid]:
        """The calendars among the sheets of the jobs' workbook. A file of their own takes their place."""
        claimed: set[Grid] = set()
        for role in KINDS:
            own = self._sheets(grids, role) if len(grids) > 1 else []
            if role not in self.calendars:
                if self.options.sheets.get(role) and not own:
                    raise InputError(
                        f"--sheet {role}: there is no sheet {quote(self.options.sheets[role])} with cells."
                    )
                self.calendars[role] = own
            elif replaced := [grid.name for grid in own if grid.name not in (g.name for g in self.calendars[role])]:
                self.notes.append(f"Warning: --{role} replaces {' and '.join(replaced)}.")
            named = self._named_sheets(grids, role) if len(grids) > 1 else []
            if left_out := [grid.name for grid in named if grid not in own]:
                self.notes.append(f"Left out {' and '.join(left_out)}, as --sheet {role} asks.")
            claimed.update(own, named)
        return claimed

    def claim_columns(self, table: Table) -> None:
        """Before other roles are given out, since "Penalty per hour" looks like a rate."""
        if self.is_on:
            table.reserved.update(column for columns in dated_columns(table).values() for column in columns)

    def add_to(self, instance: Instance, jobs: Jobs, machines: Machines) -> Instance:
        if not self.is_on:
            self._warn_of_unused(jobs.table, machines)
            return instance
        clock = PlanClock(self.start, instance.unit, self.options, Findings())
        if self.start is not None:
            clock.require_unit()
        fields = read_orders(jobs.table, instance, machines, clock, self.notes)
        if "due" not in fields and {"tardiness", "late-jobs"} & set(
            Objective(self.options.objective or "makespan").ranking
        ):
            raise InputError(
                f"{jobs.table.grid.name} has no due dates to be late for, among its columns "
                f"{listed(column.label for column in jobs.table.columns)}. Name theirs with --column due=HEADER."
            )
        findings = clock.findings
        tables = [
            find_mapped(grid, detect(grid, kind, lambda name: bool(machines.named(name)), self.options, findings))
            for kind, grids in self.calendars.items()
            for grid in grids
        ]
        for table in tables:
            self.notes.append(f"Read {table.mapping.holds} from {table.grid.name}.")
            unused = [column.label for column in table.columns if not column.mapped.role and any(column.values)]
            if unused and table.mapping.layout != "grid":
                self.notes.append(f"Warning: ignored columns of {table.grid.name}: {listed(unused)}.")
        fields |= build_calendars(tables, machines, clock, findings, until_available(machines, clock))[0]
        if findings.errors:
            raise TableError(findings.errors)
        self.notes += [issue.text() for issue in findings]
        try:
            return instance.replace(**fields, plan_start=self.start)
        except InputError as error:
            raise InputError(f"{jobs.table.grid.name}: {error}") from None

    def _sheets(self, grids: Iterable[Grid], role: str) -> list[Grid]:
        if (name := self.options.sheets.get(role)) is not None:
            return [grid for grid in grids if name and loose(grid.sheet or "") == loose(name)]
        return self._named_sheets(grids, role)

    def _named_sheets(self, grids: Iterable[Grid], role: str) -> list[Grid]:
        others = set(map(loose, self.options.sheets.values()))
        named = [grid for grid in grids if loose(grid.sheet or "") not in others]
        found = [grid for grid in named if kind_of_sheet(grid, self.options, self.is_on) == role]
        return [grid for grid in found if not grid.hidden] or found

    def _warn_of_unused(self, table: Table, machines: Machines) -> None:
        found = dated_columns(table)
        columns = [*(column for own in found.values() for column in own), *filter(None, [available_column(machines)])]
        sheets = [grid for grids in self.calendars.values() for grid in grids if len(grid.filled) > 1]
        if not columns and not sheets:
            return
        for own in filter(None, (table, machines.table)):  # so that they are not reported a second time
            own.columns = [column for column in own.columns if column not in columns]
        options = ["--objective tardiness" if "due" in found else "--objective makespan"]
        if sheets or any(looks_like_date(text) for column in columns for text in column.texts[:200]):
            options = [*options[: "due" in found], START_EXAMPLE]
        names = listed([*(column.label for column in columns), *(grid.sheet or "" for grid in sheets)])
        self.notes.append(f"Warning: this plan takes no account of {names}. To plan by them, add {' '.join(options)}.")
