"""pmsched's own instance file, in JSON. Every `Instance` comes back from it unchanged."""

import inspect
import json
import os
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from pmsched.formats.atomic import write_text
from pmsched.formats.json_object import check_version, parse_object, show
from pmsched.problem import InputError, Instance
from pmsched.problem.dates import SHIFT_KEYS
from pmsched.problem.instance import Times
from pmsched.problem.limits import MAX_TIME, check_size

FORMAT = 3
_REQUIRED = ("format", "machines", "processing", "setup")
_KEYS = ("format", *inspect.signature(Instance).parameters)
_FORMAT_1_KEYS = (*_REQUIRED, "initial_setup", "final_setup", "setup_index", "job_names", "machine_names", "unit")
_FORMAT_3_KEYS = ("previous", "overtime")
_TIME_TYPES = {int, float, type(None)}


def loads(text: str) -> Instance:
    document = parse_object(text)
    check_version(document, FORMAT)  # first, since a newer format may have other keys
    _check_keys(document)
    machines = _whole_number("machines", document.pop("machines"))
    processing = _times("processing", document.pop("processing"), max_depth=2)
    check_size(processing.shape[-1], machines, families=None if document.get("family") is None else 1)
    setup = _times("setup", document.pop("setup"), max_depth=3)
    given = {key: _optional(key, value) for key, value in document.items() if key != "format" and value is not None}
    return Instance(machines, processing, setup, **given)


def dumps(instance: Instance) -> str:
    """The instance as JSON, a matrix row to a line, without the keys that would hold their default."""
    fields = {key: value for key, value in instance.fields().items() if value is not None}
    by_date = any(shifts and "listed" in shifts for shifts in fields.get("shifts", ()))
    version = 3 if by_date else max(map(_first_version, fields))
    lines = (f'  "{key}": {_format(value)}' for key, value in ({"format": version} | fields).items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    write_text(Path(path), dumps(instance))


def _first_version(key: str) -> int:
    """The format that brought this key. A file has the lowest that it can, so that older releases read it."""
    return 1 if key in _FORMAT_1_KEYS else 3 if key in _FORMAT_3_KEYS else 2


def _check_keys(document: dict[str, Any]) -> None:
    if "sequences" in document:
        raise InputError("This is a schedule, not an instance.")
    for key in document:
        if key not in _KEYS:
            close = get_close_matches(key[:100].lower(), _KEYS, n=1)
            advice = f'did you mean "{close[0]}"?' if close else f"the keys are {', '.join(_KEYS)}."
            raise InputError(f"Unknown key {show(key)}; {advice}")
    for key in _REQUIRED:
        if key not in document:
            raise InputError(f'The key "{key}" is missing' + (f'; add "format": {FORMAT}.' if key == "format" else "."))


def _optional(key: str, value: Any) -> Any:
    """The value of an optional key, with its types checked; `Instance` checks its sizes and ranges."""
    match key:
        case "initial_setup" | "final_setup":
            return _times(key, value, max_depth=2)
        case "release" | "due" | "weight":
            return _each(key, value, _number_or_null if key == "due" else _number)
        case "job_names" | "machine_names" | "family_names":
            return _each(key, value, _name)
        case "setup_index" | "family":
            return _each(key, value, _whole_number)
        case "frozen":
            return _each(key, value, lambda place, jobs: None if jobs is None else _each(place, jobs, _whole_number))
        case "previous":
            return value  # `Instance` checks its types too
        case "downtime" | "overtime":
            return _each(key, value, lambda place, stops: None if stops is None else _intervals(place, stops))
        case "shifts":
            return _each(key, value, _shifts)
        case _:
            return _name(key, value)


def _each(place: str, value: Any, read: Callable[[str, Any], Any]) -> list[Any]:
    return [read(f"{place}[{at}]", entry) for at, entry in enumerate(_list(place, value))]


def _intervals(place: str, value: Any) -> list[Any]:
    return _each(place, value, lambda inner, pair: _each(inner, pair, _number))


def _shifts(place: str, value: Any) -> Any:
    if not isinstance(value, dict) or set(value) not in SHIFT_KEYS:
        return value  # null, or something that `Instance` refuses
    return {key: (_intervals if key in ("work", "listed") else _number)(f"{place}.{key}", value[key]) for key in value}


def _number(place: str, value: Any) -> float:
    if type(value) not in (int, float):
        raise InputError(f"{place} must be a number, got {show(value)}.")
    if abs(value) > MAX_TIME:
        raise InputError(f"{place} is too large; the limit is {MAX_TIME:g}.")
    return float(value)


def _number_or_null(place: str, value: Any) -> float | None:
    return None if value is None else _number(place, value)


def _whole_number(place: str, value: Any) -> int:
    if type(value) not in (int, float) or abs(value) > MAX_TIME or value % 1:
        raise InputError(f"{place} must be a whole number of a usual size, got {show(value)}.")
    return int(value)


def _name(place: str, value: Any) -> str:
    if type(value) not in (str, int) or any("\ud800" <= letter <= "\udfff" for letter in str(value)):
        raise InputError(f"{place} must be text, got {show(value)}.")
    return str(value)


def _list(place: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{place} must be a list, got {show(value)}.")
    return value


def _times(key: str, value: Any, max_depth: int) -> Times:
    """Nested lists as an array with infinity for null. The first entries set the shape."""
    shape: list[int] = []
    first: Any = _list(key, value)
    while isinstance(first, list):
        if len(shape) == max_depth:
            raise InputError(f"{key} is nested too deeply: it may have at most {max_depth} levels of lists.")
        shape.append(len(first))
        first = first[0] if first else None
    rows = [(key, value)]
    for depth, length in enumerate(shape):
        for place, row in rows:
            if len(_list(place, row)) != length:
                raise InputError(f"{place} has {len(row)} entries, but {key}{'[0]' * depth} has {length}.")
        if depth < len(shape) - 1:
            rows = [(f"{place}[{at}]", inner) for place, row in rows for at, inner in enumerate(row)]
    times = np.empty((len(rows), shape[-1]))
    for target, (place, row) in zip(times, rows, strict=True):
        _fill(target, place, row)
        row.clear()  # Python's numbers take several times the memory of the array
    return times.reshape(shape)


def _fill(target: Times, place: str, row: list[Any]) -> None:
    if not set(map(type, row)) <= _TIME_TYPES:
        at = next(at for at, value in enumerate(row) if type(value) not in _TIME_TYPES)
        raise InputError(f"{place}[{at}] must be a number, or null to forbid it; got {show(row[at])}.")
    try:
        target[:] = row  # None becomes NaN
        overflows = bool(np.isinf(target).any())
    except OverflowError:
        overflows = True
    if overflows:
        at = next(at for at, value in enumerate(row) if abs(value or 0) > MAX_TIME)
        raise InputError(f"{place}[{at}] is too large; the limit is {MAX_TIME:g}.")
    target[np.isnan(target)] = np.inf


def _format(value: Any, indent: str = "  ") -> str:
    if not isinstance(value, np.ndarray):
        return json.dumps(value)
    if value.ndim > 1:
        inner = indent + "  "
        return "[\n" + ",\n".join(inner + _format(part, inner) for part in value) + f"\n{indent}]"
    if np.isfinite(value).all() and (value == np.rint(value)).all():
        return str(value.astype(np.int64).tolist())
    return str(value.tolist()).replace("inf", "null").replace(".0,", ",").replace(".0]", "]")
