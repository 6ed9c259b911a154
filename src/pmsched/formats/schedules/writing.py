"""Writing a schedule as CSV, XLSX or JSON."""

import csv
import io
import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pmsched.formats.atomic import atomic_path
from pmsched.formats.display import decimal
from pmsched.problem import InputError, Result, Schedule
from pmsched.problem.result import plain_number

FORMAT = 1
COLUMNS = ("job", "machine", "setup", "start", "end")
SHEET, SUMMARY_SHEET = "Schedule", "Summary"
# A spreadsheet would run such a name as a formula. Apostrophes count too, so that one can be added and taken off.
FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def write_schedule(solved: Result | Schedule, path: str | os.PathLike[str]) -> None:
    """Write each job's machine, setup, start and end. The suffix of `path` chooses CSV, XLSX or JSON."""
    path = Path(path)
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: The name of a schedule must end in {', '.join(WRITERS)}.")
    schedule = schedule_of(solved)
    summary = solved.to_dict() if isinstance(solved, Result) else {"sequences": schedule.sequences}
    content = WRITERS[path.suffix.lower()](schedule, summary)
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def schedule_of(solved: Result | Schedule) -> Schedule:
    if isinstance(solved, Schedule):
        return solved
    if solved.schedule is None:
        raise InputError(f"There is no schedule: the status is {solved.status}.")
    return solved.schedule


def _tidy(time: float) -> float:
    return plain_number(float(decimal(time)))


def _rows(schedule: Schedule, spell: Callable[[str], str] = str) -> list[tuple[Any, ...]]:
    jobs, machines = schedule.instance.job_names, schedule.instance.machine_names
    return [
        (spell(jobs[slot.job]), spell(machines[slot.machine]), _tidy(slot.setup), _tidy(slot.start), _tidy(slot.end))
        for slot in schedule.slots
    ]


def _as_csv(schedule: Schedule, summary: dict[str, Any]) -> bytes:
    table = io.StringIO()
    rows = _rows(schedule, lambda name: f"'{name}" if FORMULA.match(name) else name)
    # Where a spreadsheet splits at semicolons or tabs, an unquoted name could begin a new cell with a formula.
    splits = any(re.search("[;\t]", name) for row in rows for name in row[:2])
    csv.writer(table, quoting=csv.QUOTE_NONNUMERIC if splits else csv.QUOTE_MINIMAL).writerows([COLUMNS, *rows])
    text = table.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles accents


def _as_json(schedule: Schedule, summary: dict[str, Any]) -> bytes:
    fields = {
        "format": FORMAT,
        "makespan": plain_number(schedule.makespan),
        **summary,
        "total_setup": _tidy(schedule.total_setup),
        "unit": schedule.instance.unit,
    }
    lines = [f'  "{key}": {json.dumps(value)}' for key, value in fields.items()]
    rows = (json.dumps(dict(zip(COLUMNS, row, strict=True)), ensure_ascii=False) for row in _rows(schedule))
    lines.append('  "schedule": [\n    ' + ",\n    ".join(rows) + "\n  ]")
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _as_xlsx(schedule: Schedule, summary: dict[str, Any]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        plan = _add_sheet(workbook, SHEET, [COLUMNS, *_rows(schedule)])
        plan.set_row(0, None, workbook.add_format({"bold": True, "bottom": 1}))
        plan.autofilter(0, 0, len(schedule.slots), len(COLUMNS) - 1)
        plan.freeze_panes(1, 0)
        plan.repeat_rows(0)
        facts = {
            "makespan": _tidy(schedule.makespan),
            "lower bound": summary.get("lower_bound"),
            "status": summary.get("status"),
            "total setup": _tidy(schedule.total_setup),
            "unit": schedule.instance.unit,
            "format": FORMAT,
        }
        _add_sheet(workbook, SUMMARY_SHEET, [fact for fact in facts.items() if fact[1] is not None])
    return content.getvalue()


def _add_sheet(workbook: Any, name: str, rows: list[tuple[Any, ...]]) -> Any:
    sheet = workbook.add_worksheet(name)
    as_text = workbook.add_format({"num_format": "@"})  # so that 007 and =1+1 stay text when edited, too
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, as_text if row else None)
            else:
                sheet.write_number(row, column, cell)
    for column, cells in enumerate(zip(*rows, strict=True)):
        sheet.set_column(column, column, min(60, 5 + max(len(str(cell)) for cell in cells)))
    sheet.fit_to_pages(1, 0)
    return sheet


WRITERS = {".csv": _as_csv, ".xlsx": _as_xlsx, ".json": _as_json}
