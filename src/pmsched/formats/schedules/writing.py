"""Writing a schedule as CSV, XLSX or JSON."""

import csv
import io
import json
import os
import re
from datetime import datetime
from pathlib import Path
from typing import Any

from pmsched.formats.atomic import write_bytes
from pmsched.formats.display import iso_date
from pmsched.formats.schedules.columns import schedule_columns, tidy
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.explanation import schedule_of
from pmsched.formats.schedules.workbook import as_workbook
from pmsched.problem import InputError, Result, Schedule
from pmsched.problem.result import plain_number
from pmsched.tables.details import OrderDetails

FORMAT = 1
SUFFIXES = (".csv", ".xlsx", ".json")
# A spreadsheet would run such a name as a formula. Apostrophes count too, so that one can be added and taken off.
FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def write_schedule(
    solved: Result | Schedule,
    path: str | os.PathLike[str],
    *,
    details: OrderDetails | None = None,
    comparison: Comparison | None = None,
) -> None:
    """Write each job's machine, times and dates. The suffix of `path` chooses CSV, XLSX or JSON.

    Parameters
    ----------
    details
        For a workbook's sheets of the lines: the input's own columns and shifts, as ``read_tables(...).details``.
    comparison
        For a workbook's sheet of changes: ``compare(previous, solved)``.
    """
    path = Path(path)
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: The name of a schedule must end in {', '.join(SUFFIXES)}.")
    schedule = schedule_of(solved)
    summary = solved.to_dict() if isinstance(solved, Result) else summarise(schedule)
    try:
        if suffix == ".xlsx":
            content = _as_xlsx(schedule, summary, details or OrderDetails(), comparison)
        else:
            content = _as_csv(schedule) if suffix == ".csv" else _as_json(schedule, summary)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except UnicodeEncodeError as error:
        raise InputError(f"{path}: A name holds {error.object[error.start]!r}, which is no character.") from None
    write_bytes(path, content)


def summarise(schedule: Schedule) -> dict[str, Any]:
    """The keys of `Result.to_dict` that a schedule has by itself."""
    measures = {name: plain_number(value) for name, value in schedule.measures.items()}
    return {"makespan": measures["makespan"], "sequences": schedule.sequences, "measures": measures}


def _as_csv(schedule: Schedule) -> bytes:
    def spell(cell: Any) -> Any:
        if isinstance(cell, datetime):
            return iso_date(cell)
        return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell

    table, columns = io.StringIO(), schedule_columns(schedule)
    rows = [list(map(spell, row)) for row in zip(*columns.values(), strict=True)]
    # Where a spreadsheet splits at semicolons or tabs, an unquoted name could begin a new cell with a formula.
    splits = any(re.search("[;\t]", cell) for row in rows for cell in row if isinstance(cell, str))
    csv.writer(table, quoting=csv.QUOTE_NONNUMERIC if splits else csv.QUOTE_MINIMAL).writerows([columns, *rows])
    text = table.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles accents


def _as_json(schedule: Schedule, summary: dict[str, Any]) -> bytes:
    instance, columns = schedule.instance, schedule_columns(schedule)
    fields = {"format": FORMAT, **summary, "total_setup": tidy(schedule.total_setup), "unit": instance.unit}
    if instance.plan_start:
        fields["plan_start"] = iso_date(instance.plan_start)
    lines = [f'  "{key}": {json.dumps(value)}' for key, value in fields.items()]
    entries = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    rows = (json.dumps(entry, ensure_ascii=False, default=iso_date) for entry in entries)
    lines.append('  "schedule": [\n    ' + ",\n    ".join(rows) + "\n  ]")
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _as_xlsx(
    schedule: Schedule, summary: dict[str, Any], details: OrderDetails, comparison: Comparison | None
) -> bytes:
    from pmsched.formats.schedules.floor import add_floor_sheets  # slow to import

    instance, ranking = schedule.instance, summary.get("objective", ["makespan"])
    facts = {
        "makespan": tidy(schedule.makespan),
        "lower bound" if ranking[0] == "makespan" else f"lower bound of {ranking[0]}": summary.get("lower_bound"),
        "status": summary.get("status"),
        "total setup": tidy(schedule.total_setup),
        "unit": instance.unit,
        "format": FORMAT,
    }
    if ranking != ["makespan"]:
        facts |= {"objective": ", ".join(ranking), "proved": ", ".join(summary["proved"]) or "none"}
    if instance.has_due_dates:
        facts |= {"tardiness": tidy(schedule.tardiness), "late-jobs": tidy(schedule.late_jobs)}
    if "changes" in schedule.measures:
        facts["changes"] = tidy(schedule.measures["changes"])
    if instance.plan_start:
        facts |= {"plan start": instance.plan_start, "plan end": instance.to_datetime(schedule.makespan)}
    return as_workbook(
        schedule_columns(schedule), facts, lambda book: add_floor_sheets(book, schedule, details, comparison)
    )
