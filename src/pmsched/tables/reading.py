"""Reading the tables of one plan: `inspect` them, settle their issues, and `build` the instance."""

import contextlib
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from typing import Any

from pmsched.formats.source import Source
from pmsched.problem import InputError, Instance
from pmsched.tables.building.instance import BuiltPlan, assemble, find_tables, read_values
from pmsched.tables.cells.grid import Grid
from pmsched.tables.details import OrderDetails
from pmsched.tables.files import FILES, InputFiles
from pmsched.tables.inspection.amending import settle_mapping
from pmsched.tables.inspection.doubtful_units import doubt_saved_units, doubt_units, propose_unit
from pmsched.tables.inspection.finished import doubt_new_statuses
from pmsched.tables.inspection.jobs import check_job_count, jobs_table
from pmsched.tables.inspection.named import check_dates_count
from pmsched.tables.inspection.notation import doubt_decimals, propose_notation
from pmsched.tables.inspection.review import describe, review
from pmsched.tables.inspection.roles import check_roles
from pmsched.tables.inspection.setups.ends import propose_ends
from pmsched.tables.inspection.setups.matrices import doubt_saved_sides
from pmsched.tables.inspection.sheet_roles import sheet_role
from pmsched.tables.issues import Findings, Fix, Issue, TableError
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.mapping_file import MappingSource, read_mapping, to_dict
from pmsched.tables.options import TableOptions
from pmsched.tables.preview import TablePreview, preview
from pmsched.tables.values.names import loose

_SEVERITIES = ("error", "warning", "note")
_FOLLOW_FROM_QUESTIONS = ("incomplete", "no-setups")  # what building says of a mapping that is not whole yet


@dataclass(frozen=True)
class Reading:
    """How the tables are read: the `mapping`, and the `issues` that it leaves, errors first."""

    mapping: PlantMapping
    issues: tuple[Issue, ...]
    _plan: BuiltPlan = field(repr=False)
    _arguments: Mapping[str, Any] = field(repr=False)

    @property
    def arguments(self) -> Mapping[str, Any]:
        """The arguments of `inspect` that give this reading, with all changes so far."""
        return self._arguments

    @property
    def errors(self) -> tuple[Issue, ...]:
        return tuple(issue for issue in self.issues if issue.severity == "error")

    @property
    def instance(self) -> Instance:
        """What the mapping builds. While there are errors, this raises `TableError` with them and the warnings."""
        if self.errors or self._plan.instance is None:
            raise TableError(issue for issue in self.issues if issue.severity != "note")
        return self._plan.instance

    @property
    def details(self) -> OrderDetails:
        """What the tables say of the orders beyond the instance."""
        return self._plan.details

    @property
    def notes(self) -> tuple[str, ...]:
        """The issues as sentences. Those not to be missed come last, and start with "Warning: "."""
        return tuple(issue.text() for issue in sorted(self.issues, key=lambda issue: issue.severity != "note"))

    @property
    def previews(self) -> list[TablePreview]:
        """Each table that was found, with its columns' roles and its first rows."""
        return list(map(preview, self._plan.tables))

    def to_dict(self) -> dict[str, Any]:
        """The mapping and the issues, for JSON."""
        return {"mapping": to_dict(self.mapping), "issues": [issue.to_dict() for issue in self.issues]}

    def apply(self, fix: Fix) -> "Reading":
        """The reading with an issue's fix. For one that `asks` for a value, use `change`."""
        if fix.asks:
            raise InputError(f"The fix {fix.label!r} needs a value: {dict(fix.change)}.")
        return self.change(**fix.change)

    def change(self, **arguments: Any) -> "Reading":
        """The reading with these arguments of `inspect` as well, as in ``change(columns={"duration": "Run"})``.

        `columns`, `sheets`, `units` and `ignore` add to those given before, and other arguments replace them.
        """
        merged = {**self._arguments, **arguments}
        for key in ("columns", "sheets", "units"):
            merged[key] = {**self._arguments[key], **arguments.get(key, {})}
        named = {name for key in ("columns", "sheets") for name in arguments.get(key, {}).values() if name}
        ignored = TableOptions(ignore=arguments.get("ignore", ())).ignore
        merged["ignore"] = [*(name for name in self._arguments["ignore"] if name not in named), *ignored]
        # A column has one role, so its new one, or ignoring it, takes back the old.
        is_kept = {
            role: role in arguments.get("columns", {}) or name not in (*named, *ignored)
            for role, name in merged["columns"].items()
        }
        merged["columns"] = {role: name for role, name in merged["columns"].items() if is_kept[role]}
        return inspect(**merged)

    def with_column(self, table: int, name: str, **details: Any) -> "Reading":
        """The reading with other fields of `ColumnMapping`, such as ``unit="h"``, for one column that has a role.

        `table` is a position in the mapping's tables. The mapping then counts as confirmed, as a saved one does.
        """
        tables = list(self.mapping.tables)
        if name not in tables[table].columns:
            raise InputError(f"The column {name!r} has no role. Give it one first, with change(columns=...).")
        columns = {**tables[table].columns, name: replace(tables[table].columns[name], **details)}
        tables[table] = replace(tables[table], columns=columns)
        kept = {key: self._arguments[key] for key in (*FILES, "objective", "plan_start")}
        return inspect(**kept, mapping=replace(self.mapping, tables=tuple(tables)))


def inspect(
    jobs: Source,
    setups: "Source | None" = None,
    machines: "Source | int | None" = None,
    *,
    products: "Source | None" = None,
    plant: "Source | None" = None,
    shifts: "Source | None" = None,
    downtime: "Source | None" = None,
    overtime: "Source | None" = None,
    mapping: MappingSource | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    where: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    default_setup: float | str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    objective: str | Sequence[str] | None = None,
    plan_start: str | datetime | None = None,
) -> Reading:
    """Work out how to read a plan from CSV, TSV or XLSX files, or from pandas frames.

    What is wrong with the tables, or open, is among the reading's issues. Only a faulty argument, or a file that
    cannot be opened, raises `InputError`.

    Parameters
    ----------
    jobs, setups, machines, products, shifts, downtime, overtime
        A path or a frame each; `machines` may be a number. A workbook given as `jobs` supplies the others.
    plant
        A workbook with all the tables but the jobs.
    mapping
        A reading that was confirmed before: its file, or the mapping itself. Other arguments go before it.
    columns, sheets
        The header or the sheet that plays a role, as in ``{"duration": "Run"}``; ``""`` for none.
    units
        The unit of time of ``"duration"``, ``"setup"``, ``"rate"``, ``"due"`` or ``"release"``.
    where
        Conditions on the orders that are planned, such as ``"Status=Open,Released"`` or ``"Status!=Finished"``.
    ignore
        Columns and sheets that do not matter.
    default_setup
        For pairs that the setups lack: a time, ``"forbidden"``, or ``"reverse"`` for the opposite pair's.
    decimal
        ``"."`` or ``","``: the decimal mark in numbers such as 1.234.
    encoding
        Of text files that are not UTF-8.
    date_order
        ``"dmy"`` or ``"mdy"``, for dates such as 03/04/2027.
    objective, plan_start
        With either, due dates, releases, weights, calendars and frozen jobs are read. `plan_start` is time 0.
    """
    sources = dict(zip(FILES, (jobs, plant, setups, machines, products, shifts, downtime, overtime), strict=True))
    options = TableOptions(
        columns or {}, sheets or {}, units or {}, where or (), ignore or (),
        default_setup, decimal, encoding, date_order, objective, plan_start,
    )  # fmt: skip
    check_roles(options)
    saved = None if mapping is None else read_mapping(mapping)
    arguments = {**sources, **{own.name: getattr(options, own.name) for own in fields(options)}, "mapping": saved}
    selected = replace(options, where=options.where or (saved.where if saved else ()))
    files = InputFiles(
        sources, encoding or (saved.encoding if saved else None), lambda grids: _refuse_too_many(grids, selected)
    )
    findings = Findings()
    if not _open(files, findings):
        return Reading(saved or PlantMapping(), tuple(findings), BuiltPlan(PlantMapping()), arguments)
    check_dates_count(files, options, findings)
    settled = settle_mapping(files, saved, options, findings)
    built = Findings()
    plan = find_tables(files, settled, options, built)
    propose_notation(plan)
    read_values(plan, files.machine_count, built)
    propose_unit(plan, built)
    propose_ends(plan, built)
    assemble(plan, built)
    is_open = bool(findings.errors)
    describe(plan, findings)
    for issue in built:
        if not (is_open and issue.code in _FOLLOW_FROM_QUESTIONS) and not _is_asked(issue, findings):
            findings.add(issue)
    review(files, plan, options, findings)
    if not options.decimal:
        doubt_decimals(plan, findings)
    doubt_new_statuses(plan, options, findings)
    if saved is None:
        doubt_units(plan, options, findings)
    else:  # a saved unit is a confirmed one
        doubt_saved_units(plan, options, findings)
        doubt_saved_sides(plan.holding("setups") if "from" not in options.columns else (), findings)
    issues = sorted(findings, key=lambda issue: _SEVERITIES.index(issue.severity))
    return Reading(plan.mapping, tuple(issues), plan, arguments)


def build(
    jobs: Source,
    mapping: MappingSource,
    *,
    objective: str | Sequence[str] | None = None,
    plan_start: str | datetime | None = None,
    **files: "Source | int | None",
) -> Instance:
    """Build the instance from the files and a mapping, guessing nothing. Other `files` are named as in `inspect`.

    What the mapping leaves out is not looked at, and what it leaves open, such as the decimal mark of a first 1.234, is
    refused. `inspect` or `read` with the mapping warn of the one, and propose the other.
    """
    if unknown := set(files).difference(FILES):
        raise InputError(f"build has no file {min(unknown)!r}. Choose from {', '.join(FILES[1:])}.")
    saved, findings = read_mapping(mapping), Findings()
    if saved.undecided:
        raise InputError(f"The mapping has questions that are still open, such as: {saved.undecided[0]}")
    given = InputFiles({"jobs": jobs, **files}, saved.encoding)
    plan = find_tables(given, saved, TableOptions(objective=objective, plan_start=plan_start), findings)
    read_values(plan, given.machine_count, findings)
    assemble(plan, findings)
    if plan.instance is None:
        raise TableError(findings.errors)
    return plan.instance


@functools.wraps(inspect, assigned=())  # for its signature
def read_tables(
    jobs: Source, setups: "Source | None" = None, machines: "Source | int | None" = None, **options: Any
) -> Reading:
    """As `inspect`, but a reading with errors raises `TableError`."""
    reading = inspect(jobs, setups, machines, **options)
    _ = reading.instance
    return reading


def _open(files: InputFiles, findings: Findings) -> bool:
    """Load the files. What an option can mend, such as an encoding, is an issue; a missing file is not."""
    for file in files.sources:
        try:
            files.grids(file)
        except TableError as error:
            for issue in error.issues:
                findings.add(issue)
    return not findings.errors


def _is_asked(issue: Issue, findings: Findings) -> bool:
    """Whether the due dates are missing only because several columns could be theirs."""
    fixes = (fix for error in findings.errors for fix in error.fixes)
    return issue.code == "no-due-dates" and any("due" in fix.change.get("columns", {}) for fix in fixes)


def _refuse_too_many(grids: list[Grid], options: TableOptions) -> None:
    """Refuse too many jobs by the beginning of their file, before the rest is read."""
    name = options.sheets.get("jobs")
    named = [grid for grid in grids if loose(grid.sheet or "") == loose(name)] if name else []
    found = grids if len(grids) == 1 else named or [grid for grid in grids if sheet_role(grid, options) == "jobs"]
    table = None
    with contextlib.suppress(InputError):  # the whole file will tell
        table = jobs_table(found[0], options) if len(found) == 1 else None
    if table:
        check_job_count(table)
