"""Putting a value in a cell of an XlsxWriter sheet, so that it reads back as it was."""

from datetime import date, datetime, time
from typing import Any

from pmsched.formats.display import iso_date
from pmsched.problem import InputError

MAX_TEXT = 32_767
# Spreadsheets have no dates before 1900 or, by a setting, 1904; and a date just after those stands for a duration.
_FIRST_DAY = date(1904, 3, 1).toordinal()


def write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Text is never taken for a formula, a link or markup. A date that no date cell can hold is written as text."""
    if isinstance(value, date) and not fits_date_cell(value):
        value = iso_date(value) if isinstance(value, datetime) else value.isoformat()
    if isinstance(value, str):
        _write_text(sheet, row, column, value, style)
    elif isinstance(value, date | time):
        sheet.write_datetime(row, column, value, style)
    else:
        sheet.write(row, column, value, style)


def fits_date_cell(day: date) -> bool:
    return day.toordinal() >= _FIRST_DAY


def excel_length(text: str) -> int:
    """Excel counts an emoji as two characters."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def shortened(text: str, most: int) -> str:
    """At most so many characters as Excel counts them, without the middle: names mostly differ at their ends."""
    kept = min(len(text), most - 1)
    short = text
    while excel_length(short) > most:
        short = f"{text[: kept - kept // 2]}…{text[len(text) - kept // 2 :]}"
        kept -= max(1, (excel_length(short) - most) // 2)
    return short


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if excel_length(text) > MAX_TEXT:
        raise InputError(
            f"The text {shortened(text, 40)!r} has {excel_length(text):,} characters, and a workbook's cell holds "
            f"{MAX_TEXT:,}. Shorten it, or write .json."
        )
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
