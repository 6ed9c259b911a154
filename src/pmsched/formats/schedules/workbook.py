"""A schedule as a workbook that can be filtered, printed and edited."""

import io
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from pmsched.formats.cells import write_cell

SHEET, SUMMARY_SHEET = "Schedule", "Summary"
_NUMBER_FORMATS = {str: "@", datetime: "ddd yyyy-mm-dd hh:mm"}  # as text, 007 and =1+1 stay so when edited, too
_LATE_ROW = {"bg_color": "#FDE0DC", "font_color": "#9C0006"}
_LAST_PRINTED = ("end", "end_at", "late")  # with the columns after these, the print would be too small
_DATE_WIDTH, _MAX_WIDTH = 21, 60


def as_workbook(
    columns: Mapping[str, Sequence[Any]], facts: Mapping[str, Any], add_sheets: Callable[[Any], None]
) -> bytes:
    """The sheets that are read back, then those that `add_sheets` adds to the workbook."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        rows = list(zip(*columns.values(), strict=True))
        late = {row for row, mark in enumerate(columns.get("late", ()), start=1) if mark}
        plan = _add_sheet(workbook, SHEET, [tuple(columns), *rows], late)
        plan.set_row(0, None, workbook.add_format({"bold": True, "bottom": 1}))
        plan.autofilter(0, 0, len(rows), len(columns) - 1)
        plan.freeze_panes(1, 1)
        plan.repeat_rows(0)
        plan.print_area(0, 0, len(rows), max(at for at, header in enumerate(columns) if header in _LAST_PRINTED))
        if len(columns) > 6:
            plan.set_landscape()
        _add_sheet(workbook, SUMMARY_SHEET, [fact for fact in facts.items() if fact[1] is not None], set())
        add_sheets(workbook)
    return content.getvalue()


def _add_sheet(workbook: Any, name: str, rows: list[tuple[Any, ...]], late: set[int]) -> Any:
    sheet = workbook.add_worksheet(name)
    formats = {
        (kind, is_late): workbook.add_format(
            {"num_format": _NUMBER_FORMATS.get(kind, "General"), "align": "left", **look}
        )
        for kind in (str, datetime, int, float, type(None))
        for is_late, look in ((False, {}), (True, _LATE_ROW))
    }
    # Only the summary is shown rounded: the schedule may be saved as CSV, which keeps what is shown.
    rounded = workbook.add_format({"num_format": "0.0##", "align": "left"})
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            style = formats[type(cell), row in late] if row or name != SHEET else None
            is_rounded = name == SUMMARY_SHEET and isinstance(cell, float) and cell >= 1
            write_cell(sheet, row, column, cell, rounded if is_rounded else style)
    for column, cells in enumerate(zip(*rows, strict=True)):
        widths = (_DATE_WIDTH if isinstance(cell, datetime) else 5 + len(str(cell)) for cell in cells)
        sheet.set_column(column, column, min(_MAX_WIDTH, max(widths)))
    sheet.fit_to_pages(1, 0)
    return sheet
