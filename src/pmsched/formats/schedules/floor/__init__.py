"""The sheets of a plan's workbook that are for printing: one for each line, the load, and the changes.

`shifts` divides a line's time, and `activities` says what it does in each part. `lines`, `load` and `changes` make rows
of that, with `values` for the times and dates. `page` lays rows out for paper, and `names` names the lines' sheets.
"""

from typing import Any

from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.floor.activities import line_timelines
from pmsched.formats.schedules.floor.changes import CHANGES_SHEET, changes_page
from pmsched.formats.schedules.floor.lines import LinePages
from pmsched.formats.schedules.floor.load import LOAD_SHEET, load_page
from pmsched.formats.schedules.floor.names import sheet_names
from pmsched.formats.schedules.floor.page import Printer
from pmsched.formats.schedules.floor.values import TimeValues
from pmsched.problem import Schedule
from pmsched.tables.details import OrderDetails


def add_floor_sheets(workbook: Any, schedule: Schedule, details: OrderDetails, comparison: Comparison | None) -> None:
    """Add them to an XlsxWriter workbook."""
    timelines, times = line_timelines(schedule, details.handovers), TimeValues(schedule)
    printer, lines = Printer(workbook, times.plan_label), LinePages(schedule, times, details, comparison)
    names = sheet_names(schedule.instance.machine_names, [*workbook.sheetnames, LOAD_SHEET, CHANGES_SHEET])
    for machine, (name, timeline) in enumerate(zip(names, timelines, strict=True)):
        printer.add_sheet(name, lines.page(machine, timeline))
    printer.add_sheet(LOAD_SHEET, load_page(schedule, times, timelines))
    if comparison is not None:
        printer.add_sheet(CHANGES_SHEET, changes_page(comparison, times))
