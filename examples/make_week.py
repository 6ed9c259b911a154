"""Write week.xlsx: three days of the bottler of plant.xlsx, with due dates, shifts and a stop for maintenance."""

from datetime import date, datetime, time
from pathlib import Path

import xlsxwriter
from make_plant import CHANGEOVERS

ORDERS = [
    ("Order", "Product", "Duration (min)", "Due date", "Release", "Weight of lateness"),
    ("A-201", "Apple", 420, date(2027, 3, 1), None, 1),
    ("O-202", "Orange", 540, datetime(2027, 3, 2, 12), None, 3),
    ("B-203", "Beetroot", 300, date(2027, 3, 3), None, 1),
    ("M-204", "Mango", 480, date(2027, 3, 3), datetime(2027, 3, 2, 10), 1),
    ("L-205", "Lemonade", 600, datetime(2027, 3, 2, 14), None, 3),
    ("A-206", "Apple", 360, date(2027, 3, 3), None, 1),
    ("C-207", "Cherry", 390, datetime(2027, 3, 1, 12), None, 1),
    ("O-208", "Orange", 450, date(2027, 3, 2), None, 1),
    ("N-209", "Almond", 420, date(2027, 3, 3), None, 1),
    ("L-210", "Lemonade", 330, date(2027, 3, 1), None, 2),
    ("C-211", "Cherry", 270, date(2027, 3, 1), None, 1),
    ("M-212", "Mango", 360, date(2027, 3, 2), None, 1),
]
LINES = [("Line", "Current product"), ("Line 1", "Apple"), ("Line 2", "Cherry"), ("Line 3", "Orange")]
SHIFTS = [
    ("Line", "Days", "From", "To"),
    ("Line 1", "Mon-Fri", time(6), time(22)),
    ("Line 2", "Mon-Fri", time(6), time(22)),
    ("Line 3", "Mon-Fri", time(6), time(14)),
]
MAINTENANCE = [("Line", "From", "To"), ("Line 2", datetime(2027, 3, 2, 8), datetime(2027, 3, 2, 12))]
SHEETS = {"Orders": ORDERS, "Changeovers": CHANGEOVERS, "Lines": LINES, "Shifts": SHIFTS, "Maintenance": MAINTENANCE}
NUMBER_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm"}


def main() -> None:
    with xlsxwriter.Workbook(Path(__file__).with_name("week.xlsx")) as workbook:
        workbook.set_properties({"created": datetime(2026, 1, 1)})  # the same bytes each time
        bold = workbook.add_format({"bold": True})
        formats = {kind: workbook.add_format({"num_format": shown}) for kind, shown in NUMBER_FORMATS.items()}
        for name, rows in SHEETS.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, len(rows[0]) - 1, 18)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, formats.get(type(cell)) if row else bold)


if __name__ == "__main__":
    main()
