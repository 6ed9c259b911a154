"""Reading a schedule: JSON here, and tables through `tabular`."""

import math
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pmsched.formats import json_object
from pmsched.formats.display import rounded
from pmsched.formats.schedules.dates import with_json_dates
from pmsched.formats.schedules.ordering import check_order, in_running_order
from pmsched.formats.schedules.rows import Placement, Resolver
from pmsched.formats.schedules.tabular import read_rows
from pmsched.formats.schedules.writing import FORMAT
from pmsched.formats.source import Source
from pmsched.formats.text import naming, read_if
from pmsched.problem import InputError, Instance, Schedule, check
from pmsched.problem.limits import MAX_HORIZON
from pmsched.tables.inspection.roles import check_roles
from pmsched.tables.options import TableOptions


def read_with_notes(
    source: Source,
    instance: Instance,
    notes: list[str],
    order: str | None = None,
    *,
    is_done: Callable[[str], bool] = lambda name: False,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Schedule:
    """As `read_schedule`. How it was read is added to `notes`, which thus outlive an `InvalidSchedule`.

    A job that the instance lacks is no fault if it `is_done`.
    """
    check_order(order)
    options = TableOptions(columns=columns or {}, decimal=decimal, encoding=encoding, date_order=date_order)
    check_roles(options)
    if isinstance(source, str | os.PathLike):
        with naming(path := Path(source)):
            text = read_if(path, json_object.OPENING)
            document = None if text is None else parse_document(text, order)
        if document is not None:
            notes.append(f"Read the schedule from {path}.")
            return _from_json(path, document, instance, notes, order, options, is_done)
    return _from_rows(read_rows(source, instance, options, order, notes), instance, notes, order, is_done)


def _from_rows(
    rows: list[Placement], instance: Instance, notes: list[str], order: str | None, is_done: Callable[[str], bool]
) -> Schedule:
    resolver = Resolver(instance, rows, is_done)
    rows, reasons = in_running_order(rows, resolver, order)
    notes += [*resolver.notes, *reasons]
    schedule = resolver.schedule(rows)
    notes += resolver.stale_times(rows, schedule)
    return schedule


def parse_document(text: str, order: str | None) -> dict[str, Any]:
    document = json_object.parse_object(text)
    json_object.check_version(document, FORMAT)
    if "schedule" in document:
        if not isinstance(document["schedule"], list):
            raise InputError('"schedule" must be a list, with an object for each job.')
        document["rows"] = [_row(f"schedule[{at}]", entry) for at, entry in enumerate(document["schedule"])]
    elif document.get("sequences") is None:
        raise InputError('It holds no schedule: neither "sequences" nor "schedule".')
    elif order is not None:
        raise InputError("It has no rows and no start times, so --order does not apply to it.")
    return document


def _row(place: str, entry: Any) -> Placement:
    if not isinstance(entry, dict) or any(type(entry.get(key)) not in (str, int) for key in ("job", "machine")):
        raise InputError(f'{place} must be an object with the names of a "job" and a "machine".')
    times = (_time(entry, key) for key in ("setup", "start", "end"))
    return Placement(place, str(entry["job"]), str(entry["machine"]), *times)


def _time(entry: dict[str, Any], key: str) -> float | None:
    value: Any = entry.get(key)
    return float(value) if type(value) in (int, float) and abs(value) <= MAX_HORIZON else None


def _from_json(
    path: Path,
    document: dict[str, Any],
    instance: Instance,
    notes: list[str],
    order: str | None,
    options: TableOptions,
    is_done: Callable[[str], bool],
) -> Schedule:
    # Once a job is done, the others' positions in the input are out of date.
    has_done = bool(Resolver(instance, document.get("rows", ()), is_done).done)
    found = [] if document.get("sequences") is None or has_done else [check(instance, document["sequences"])]
    if "schedule" in document:
        rows = document["rows"]
        if order != "rows":
            rows = with_json_dates(rows, document["schedule"], str(path), instance, options)
        found.append(_from_rows(rows, instance, notes, order, is_done))
    if found[0].sequences != found[-1].sequences:
        raise InputError(
            f'{path}: "sequences" (by position in the input) and "schedule" (by name) disagree. '
            "Remove the one that is out of date."
        )
    stated, true = _time(document, "makespan"), found[0].makespan
    if stated is not None and not has_done and not math.isclose(stated, true):
        notes.append(f"Warning: the file states a makespan of {rounded(stated)}, but it is {rounded(true)}.")
    return found[0]
