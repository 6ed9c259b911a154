"""Names and remarks in a calendar which say that a row does not hold as it is written."""

from pmsched.tables.building.table import MappedTable
from pmsched.tables.inspection.calendars import words
from pmsched.tables.inspection.jobs import is_ignored
from pmsched.tables.issues import Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.text import has_word, is_word


def doubt_remarks(table: MappedTable, options: TableOptions, findings: Findings) -> None:
    for column in table.having("name", "remark"):
        texts = () if is_ignored(column, options) else column.values[:400]
        if text := next((text for text in texts if _qualifies(text, table.mapping.holds)), None):
            at = column.texts.index(text)
            findings.warn(
                "calendar-remark",
                (column, at),
                f"{column.where(at)} says {quote(text)}, but the row counts just as its days and times are written. "
                "Put what it says into the rows.",
                Fix("confirm that it does not matter", ignore=[column.name]),
            )


def _qualifies(text: str, kind: str) -> bool:
    """Shifts repeat anyway. "Weekly clean" is a reason, where "Weekly" alone is a rule."""
    repeats = kind != "shifts" and (is_word(text, words.HOW_OFTEN) or has_word(text, words.EVERY))
    return repeats or has_word(text, words.CALLED_OFF, words.EXCEPTIONS)
