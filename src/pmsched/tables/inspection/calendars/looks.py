"""What a column of a calendar seems to hold."""

from pmsched.tables.inspection.calendars import words
from pmsched.tables.inspection.calendars.headers import IsMachine, edge_of, subject_of
from pmsched.tables.inspection.headers import heads
from pmsched.tables.values import date_words
from pmsched.tables.values.clock import cell_time, is_blank, is_padded, looks_like_date
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import means_all, split_names
from pmsched.tables.values.numbers import is_ticks
from pmsched.tables.values.text import has_word, is_word
from pmsched.tables.values.weekdays import EVERY_DAY, days_in
from pmsched.tables.values.working_hours import is_called, read_ranges

_SAMPLE = 400  # different cells that show what a column holds


def _texts(column: Column) -> list[str]:
    return [text for text in column.values[:_SAMPLE] if not is_blank(text)]


def has_dates(column: Column) -> bool:
    return any(map(looks_like_date, _texts(column)))


def begins_week(column: Column, is_beside_days: bool) -> bool:
    """As the dates below "Week of" do, and any others beside a column for each weekday."""
    edge = edge_of(column.label)
    if has_word(column.label, words.WEEK):
        return has_dates(column) and not has_word(column.label, "end ending ende fin fim")
    return is_beside_days and edge is None and has_dates(column)


def has_times(column: Column) -> bool:
    return any(":" in text for text in _texts(column)) and not is_padded(column)


def has_weekdays(column: Column) -> bool:
    """Days that are all "All" may as well be machines."""
    return set(days_in(_texts(column)) or [EVERY_DAY]) != {EVERY_DAY}


def has_single_weekdays(column: Column) -> bool:
    return all(len(days) == 1 for days in days_in(_texts(column)) or [EVERY_DAY])


def has_ranges(column: Column) -> bool:
    """Such as 06:00-14:00, but not "1-5" below "Days"."""
    return not heads(column.label, words.DAYS) and any(map(read_ranges, _texts(column)))


def is_length(column: Column) -> bool:
    is_headed = has_word(column.label, words.HOURS) or column.header.unit in ("min", "h", "h:mm", "d")
    return is_headed and column.has_numbers and not has_dates(column) and subject_of(column.label) != "break"


def is_name(column: Column) -> bool:
    """Of the row's shift or of its reason, which may make the row a break, a stop or overtime."""
    texts = _texts(column)
    if any(is_called(text, own) for text in texts for own in (date_words.BREAK, date_words.STOP, date_words.OVERTIME)):
        return True
    is_timed = any(":" in text and cell_time(text) is not None for text in texts) or has_ranges(column)
    is_headed = has_word(column.label, words.NAMES) or is_word(column.label, words.CODES)
    return is_headed and not (is_timed or is_length(column) or has_dates(column))


def has_particulars(column: Column) -> bool:
    """Such as "Approved by" or "Task", unless its cells say when or whether."""
    says_when = is_ticks(column.values) or has_times(column) or has_ranges(column) or has_weekdays(column)
    return is_word(column.label, words.PARTICULARS) and not says_when


def has_machines(column: Column, is_machine: IsMachine) -> bool:
    texts = [text for text in _texts(column) if not means_all(text)]
    return bool(texts) and all(
        not text.isdigit() and (is_machine(text) or all(map(is_machine, split_names(text)))) for text in texts
    )
