"""Write plant.xlsx: a day of orders at an invented juice bottler with three lines."""

from datetime import datetime
from pathlib import Path

import xlsxwriter

ORDERS = [
    ("Order", "Product", "Duration (min)", "Customer"),
    ("A-101", "Apple", 150, "Corner Market"),
    ("O-102", "Orange", 210, "Harbour Hotel"),
    ("B-103", "Beetroot", 95, "Green Basket"),
    ("M-104", "Mango", 180, "Corner Market"),
    ("L-105", "Lemonade", 240, "City Schools"),
    ("A-106", "Apple", 120, "City Schools"),
    ("C-107", "Cherry", 135, "Harbour Hotel"),
    ("O-108", "Orange", 165, "Green Basket"),
    ("N-109", "Almond", 200, "Green Basket"),
    ("L-110", "Lemonade", 110, "Rail Catering"),
    ("C-111", "Cherry", 90, "Corner Market"),
    ("M-112", "Mango", 125, "Rail Catering"),
    ("N-113", "Almond", 85, "Harbour Hotel"),
    ("B-114", "Beetroot", 140, "Rail Catering"),
]
# A darker juice needs only a rinse; a lighter one needs a wash, and anything after nuts a full clean.
CHANGEOVERS = [
    ("From / to (min)", "Lemonade", "Apple", "Orange", "Mango", "Cherry", "Beetroot", "Almond"),
    ("Lemonade", 0, 15, 15, 20, 20, 20, 40),
    ("Apple", 30, 0, 15, 20, 20, 20, 40),
    ("Orange", 45, 40, 0, 15, 25, 25, 50),
    ("Mango", 55, 50, 30, 0, 30, 30, 50),
    ("Cherry", 70, 65, 55, 55, 0, 15, 70),
    ("Beetroot", 90, 85, 75, 75, 45, 0, 90),
    ("Almond", 120, 120, 120, 120, 120, 120, 0),
]
LINES = [("Line", "Current product"), ("Line 1", "Apple"), ("Line 2", "Cherry"), ("Line 3", "Orange")]


def main() -> None:
    with xlsxwriter.Workbook(Path(__file__).with_name("plant.xlsx")) as workbook:
        workbook.set_properties({"created": datetime(2026, 1, 1)})  # the same bytes each time
        bold = workbook.add_format({"bold": True})
        for name, rows in (("Orders", ORDERS), ("Changeovers", CHANGEOVERS), ("Lines", LINES)):
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, None if number else bold)
            sheet.autofit()


if __name__ == "__main__":
    main()
