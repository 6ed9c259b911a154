"""A mapping as JSON, which a person can read and edit. What has its default is left out."""

import dataclasses
import difflib
import json
import math
import os
import re
import types
import typing
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from pmsched.formats.atomic import write_text
from pmsched.formats.json_object import check_version, parse_object, show
from pmsched.formats.text import naming, read_if
from pmsched.problem import InputError
from pmsched.tables.files import CALENDARS, FILES
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.mapping import ColumnMapping, PlantMapping, TableMapping
from pmsched.tables.options import TableOptions
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS
from pmsched.tables.structure.rows import HEADERS
from pmsched.tables.units import CLOCKS, MEASURES, ODD_UNITS, SECONDS, SEVERAL_UNITS
from pmsched.tables.values.conditions import Condition

FORMAT = 1
LAYOUTS = {
    "jobs": ("rows", "columns"),
    "products": ("rows", "pairs"),
    "machines": ("rows", "count"),
    "setups": ("pairs", "by next", "by change", "by attribute", *MATRIX_LAYOUTS),
    **dict.fromkeys(CALENDARS, ("by day", "periods", "grid")),
}
MappingSource = PlantMapping | Mapping[str, Any] | str | os.PathLike[str]
_KINDS = {str: "a text", bool: "true or false", int: "a whole number", float: "a number", type(None): "null"}


def to_dict(mapping: PlantMapping) -> dict[str, Any]:
    return {"format": FORMAT, "tables": [], **_plain(mapping)}


def write_mapping(mapping: PlantMapping, path: str | os.PathLike[str]) -> None:
    """Save a mapping for `read`, `inspect` or `build` to use on other files of the same kind."""
    write_text(Path(path), _spelled(to_dict(mapping), 0) + "\n")


def read_mapping(source: MappingSource) -> PlantMapping:
    """Open and check a mapping: a file, or what `json` makes of one."""
    if isinstance(source, str | os.PathLike):
        with naming(path := Path(source)):
            return read_mapping(parse_object(read_if(path, re.compile("")) or ""))
    document = to_dict(source) if isinstance(source, PlantMapping) else source
    if not isinstance(document, Mapping):
        raise InputError(f"A mapping must be a path or a dict, got {type(source).__name__}.")
    if set(document) == {"mapping", "issues"} and isinstance(document["mapping"], Mapping):  # as `inspect` prints it
        document = document["mapping"]
    check_version(dict(document), FORMAT)
    if missing := [key for key in ("format", "tables") if key not in document]:
        raise InputError(f'This is no mapping of tables: the key "{missing[0]}" is missing.')
    mapping: PlantMapping = _parsed(PlantMapping, {key: own for key, own in document.items() if key != "format"}, "")
    TableOptions(decimal=mapping.decimal, encoding=mapping.encoding, date_order=mapping.date_order)
    for condition in mapping.where:
        Condition.parse(condition)
    if len(set(mapping.machines)) < len(mapping.machines) or "" in mapping.machines:
        raise InputError('"machines" has a name twice, or an empty one.')
    for role, unit in mapping.assumed_units.items():
        _check_choice(role, ("duration", "setup"), "A key of assumed_units")
        _check_choice(unit, SECONDS, f"assumed_units[{show(role)}]")
    for at, table in enumerate(mapping.tables):
        _check_table(table, f"tables[{at}]")
    return mapping


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        own = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {field.name: _plain(held) for field, held in own if held != field.default and held != {}}
    if isinstance(value, Mapping):
        return {key: _plain(held) for key, held in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def _spelled(value: Any, depth: int) -> str:
    """As JSON, with a line for each column."""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(part, dict | list) for part in parts) and depth not in (0, 2):
        return json.dumps(value, ensure_ascii=False)
    if not isinstance(value, dict | list) or not value:
        return json.dumps(value, ensure_ascii=False)
    keys = (
        [f"{json.dumps(key, ensure_ascii=False)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    )
    lines = ",\n".join(
        f"{'  ' * (depth + 1)}{key}{_spelled(part, depth + 1)}" for key, part in zip(keys, parts, strict=True)
    )
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{opening}\n{lines}\n{'  ' * depth}{closing}"


def _parsed(kind: Any, value: Any, place: str) -> Any:
    """The value as the annotation `kind` has it."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is types.UnionType and typing.get_origin(arguments[0]) is tuple and value is not None:
        return _parsed(arguments[0], value, place)
    if dataclasses.is_dataclass(kind) and isinstance(value, Mapping):
        hints = typing.get_type_hints(kind)
        for key in value:
            _check_choice(key, hints, f"A key of {place or 'the mapping'}")
        required = (f.name for f in dataclasses.fields(kind) if f.default is f.default_factory is dataclasses.MISSING)
        for key in (key for key in required if key not in value):
            raise InputError(f'{place} lacks the key "{key}".')
        own = {key: _parsed(hints[key], held, f"{place}.{key}".lstrip(".")) for key, held in value.items()}
        return kind(**own)  # type: ignore[operator]
    if origin is tuple and isinstance(value, list):
        return tuple(_parsed(arguments[0], held, f"{place}[{at}]") for at, held in enumerate(value))
    if origin is Mapping and isinstance(value, Mapping):
        return {key: _parsed(arguments[1], held, f"{place}[{show(key)}]") for key, held in value.items()}
    allowed = arguments if origin is types.UnionType else (kind,)
    is_number = type(value) in (int, float) and abs(value) < math.inf
    if (type(value) in allowed and (is_number or type(value) is not float)) or (is_number and float in allowed):
        return value
    expected = "a list" if origin is tuple else " or ".join(_KINDS.get(own, "an object") for own in allowed)
    raise InputError(f"{place} must be {expected}, got {show(value)}.")


def _check_table(table: TableMapping, place: str) -> None:
    _check_choice(table.holds, LAYOUTS, f"{place}.holds")
    _check_choice(table.file, FILES, f"{place}.file")
    _check_choice(table.layout, LAYOUTS[table.holds], f"{place}.layout")
    _check_choice(table.header, HEADERS, f"{place}.header")
    _check_choice(table.earlier, ("rows", "columns"), f"{place}.earlier")
    _check_choice(table.unit or "h", (*SECONDS, *CLOCKS), f"{place}.unit")
    _check_notation(table, place)
    for name, column in table.columns.items():
        _check_column(column, ROLES[table.holds], f"{place}.columns[{show(name)}]")


def _check_column(column: ColumnMapping, roles: Collection[str], place: str) -> None:
    _check_choice(column.role, roles, f"{place}.role")
    if column.unit not in (None, SEVERAL_UNITS, *ODD_UNITS):  # these are refused where the column is read
        _check_choice(column.unit or "", (*SECONDS, *CLOCKS), f"{place}.unit")
    _check_choice(column.measure or "kg", MEASURES, f"{place}.measure")
    _check_notation(column, place)
    for key in ("multiple", "period"):
        if not 0 < getattr(column, key) <= 10**9:
            raise InputError(f"{place}.{key} must be above 0 and at most 1,000,000,000, got {getattr(column, key)}.")


def _check_notation(own: TableMapping | ColumnMapping, place: str) -> None:
    _check_choice(own.decimal or ".", (".", ","), f"{place}.decimal")
    _check_choice(own.date_order or "dmy", ("dmy", "mdy"), f"{place}.date_order")


def _check_choice(value: str, choices: Collection[str], place: str) -> None:
    if value not in choices:
        close = difflib.get_close_matches(str(value), choices, 1)
        advice = f'Did you mean "{close[0]}"?' if close else f"Choose from {', '.join(list(choices)[:40])}."
        raise InputError(f"{place} cannot be {show(value)}. {advice}")
