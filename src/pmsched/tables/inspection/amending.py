"""The mapping for one reading: proposed anew, or a saved one, with the options that are given beside it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from pmsched.tables.building.sheets import sheet_of
from pmsched.tables.files import CALENDARS, InputFiles
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.named import check_names, has_header
from pmsched.tables.inspection.proposal import propose
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.issues import Findings
from pmsched.tables.mapping import ColumnMapping, PlantMapping, TableMapping
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS
from pmsched.tables.units import SECONDS
from pmsched.tables.values.names import is_named

_SETTINGS = ("default_setup", "decimal", "encoding", "date_order")
_TIME_ROLES = frozenset(("duration", "rate", "cycle", "speed", "batches", "batch_size", "base_quantity"))
_MAY_REPEAT = ("key", "unit", "group", "excluded")
_STANDS_FOR = {"frozen_mark": "frozen"}  # the role by which the user names it


def settle_mapping(
    files: InputFiles, saved: PlantMapping | None, options: TableOptions, findings: Findings
) -> PlantMapping:
    """A saved mapping is taken as it is, unless an option changes a role. The rest is then proposed around it."""
    mapping = base = _with_settings(_with_sheets_renamed(saved, options) if saved else PlantMapping(), options)
    if saved is None or _changes_roles(base, files, options):
        guided = _guided_by(base, options, files)
        proposed = propose(files, guided, findings)
        tables = tuple(_keeping(base, table, options, files) for table in proposed.tables)
        keeps_names = base.machines and files.machine_count is None and not proposed.holding("machines")
        mapping = replace(base, tables=tables, machines=base.machines if keeps_names else proposed.machines)
        check_names(files, mapping, options, findings)
        mapping = replace(mapping, undecided=tuple(issue.message for issue in findings.errors))
    return replace(mapping, tables=tuple(_with_units(table, options) for table in mapping.tables))


def _with_settings(mapping: PlantMapping, options: TableOptions) -> PlantMapping:
    def blank(before: Iterable[str], given: dict[str, str]) -> tuple[str, ...]:
        return tuple(role for role, name in (dict.fromkeys(before, "") | given).items() if not name)

    named = [name for name in (*options.columns.values(), *options.sheets.values()) if name]
    ignored = [name for name in mapping.ignore if not any(is_named(name, other) for other in named)]
    return replace(
        mapping,
        where=tuple(options.where or mapping.where),
        ignore=tuple(dict.fromkeys((*ignored, *options.ignore))),
        no_columns=blank(mapping.no_columns, dict(options.columns)),
        no_sheets=blank(mapping.no_sheets, dict(options.sheets)),
        **{name: value for name in _SETTINGS if (value := getattr(options, name)) is not None},
    )


def _with_sheets_renamed(mapping: PlantMapping, options: TableOptions) -> PlantMapping:
    """Next week's table may be on a sheet of another name."""

    def renamed(table: TableMapping) -> TableMapping:
        is_only = len({other.sheet for other in mapping.holding(table.holds)}) == 1
        return replace(table, sheet=name) if (name := options.sheets.get(table.holds)) and is_only else table

    return replace(mapping, tables=tuple(map(renamed, mapping.tables)))


def _changes_roles(mapping: PlantMapping, files: InputFiles, options: TableOptions) -> bool:
    names = [name for table in mapping.tables for name in (*table.columns, table.sheet or "")]
    read = {id(files.grids(table.file)) for table in mapping.tables if table.file in files.sources}
    return bool(
        mapping.undecided
        or options.columns
        or any({table.sheet for table in mapping.holding(role)} != {name} for role, name in options.sheets.items())
        or any(is_named(name, ignored) for name in names for ignored in options.ignore)
        or any(id(files.grids(file)) not in read for file in files.sources)
        or ("plant" in files.sources and all(table.file != "plant" for table in mapping.tables))
    )


def _guided_by(saved: PlantMapping, options: TableOptions, files: InputFiles) -> TableOptions:
    """The options, with what the saved mapping has decided for the roles that they leave alone."""
    columns, sheets, units = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set), dict[str, str]()
    for table in saved.tables:
        if table.sheet and not table.shares_sheet and (table.file == table.holds or table.holds not in files.sources):
            sheets[table.holds].add(table.sheet)
        for name, mapped in table.columns.items() if table.holds not in CALENDARS else ():
            role = ROLES[table.holds].get(mapped.role)
            if mapped.machine and mapped.unit and role and role.unit in ("duration", "rate"):
                units[role.unit] = mapped.unit
            elif not (
                mapped.machine or mapped.product or mapped.role in _MAY_REPEAT or _is_open(name, mapped, options)
            ):
                columns[_STANDS_FOR.get(mapped.role, mapped.role)].add(name)

    def hints(found: dict[str, set[str]], blank: Iterable[str]) -> dict[str, str]:
        return {role: min(names) for role, names in found.items() if len(names) == 1} | dict.fromkeys(blank, "")

    return replace(
        options,
        columns=hints(columns, saved.no_columns) | dict(options.columns),
        sheets=hints(sheets, saved.no_sheets) | dict(options.sheets),
        units=units | dict(options.units),
        where=saved.where,
        ignore=saved.ignore,
        **{name: getattr(saved, name) for name in _SETTINGS},
    )


def _is_open(name: str, mapped: ColumnMapping, options: TableOptions) -> bool:
    """Whether an option takes back what a saved mapping says of this column."""
    rivals = {role for role, header in options.columns.items() if header} & _TIME_ROLES
    is_timed = mapped.role in _TIME_ROLES and bool(rivals)
    is_timed |= (
        mapped.role in ("rate", "cycle", "batch_size", "base_quantity") and options.columns.get("quantity") == ""
    )
    is_taken = any(is_named(name, other) for other in (*options.columns.values(), *options.ignore))
    return is_timed or is_taken or _STANDS_FOR.get(mapped.role, mapped.role) in options.columns


def _keeping(saved: PlantMapping, table: TableMapping, options: TableOptions, files: InputFiles) -> TableMapping:
    """A table as it is proposed, but with the saved details, such as units, of the columns whose roles stay.

    A saved column that has gone from the file stays too, so that it is missed.
    """
    alike = [own for own in saved.holding(table.holds) if (own.file, own.title) == (table.file, table.title)]
    alike = [own for own in alike if own.sheet == table.sheet] or alike[: len(alike) == 1]
    if not alike or alike[0].layout != table.layout:
        return table
    old, columns = alike[0], dict(table.columns)
    for name, mapped in old.columns.items():
        is_same = name in columns and columns[name].role == mapped.role
        if is_same and not (mapped.role == "setup" and "family" in options.columns):
            columns[name] = replace(mapped, is_family=columns[name].is_family)
        elif name not in columns and not _is_open(name, mapped, options):
            is_gone = (
                table.layout != "columns" and table.header == "one row" and not has_header(sheet_of(table, files), name)
            )
            if is_gone or mapped.machine or mapped.product:
                columns[name] = mapped
    earlier = table.earlier if "from" in options.columns else old.earlier
    table = replace(table, unit=old.unit, decimal=old.decimal, date_order=old.date_order)
    return replace(table, columns=columns, earlier=earlier, machines=old.machines or table.machines)


def _with_units(table: TableMapping, options: TableOptions) -> TableMapping:
    if not options.units:
        return table

    # The hours of a shift are not for the columns beside it that are per hour.
    rates = {name for name, own in table.columns.items() if own.role == "rate"}
    timed = {name for name in rates if parse_header(name).unit in ("s", "min", "h")}
    kept = timed if timed != rates else set()

    def with_unit(mapped: ColumnMapping) -> ColumnMapping:
        role = ROLES[table.holds].get(mapped.role)
        unit = options.unit(role.unit) if role and role.unit else None
        if mapped.role == "rate" and unit:
            return replace(mapped, unit=unit, period=options.rate_period or mapped.period)
        if mapped.role == "rate" and not (mapped.unit or mapped.unit_in):  # the times that they give are durations
            unit = options.unit("duration") if options.unit("duration") in SECONDS else None
        return replace(mapped, unit=unit) if unit else mapped

    unit = options.unit("setup") if table.layout in MATRIX_LAYOUTS else None
    columns = {name: own if name in kept else with_unit(own) for name, own in table.columns.items()}
    return replace(table, columns=columns, unit=unit or table.unit)
