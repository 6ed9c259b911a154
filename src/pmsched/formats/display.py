"""Numbers, dates and names, as people read them."""

import re
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_EVEN, Decimal

# Control characters, marks that reverse the direction of text, and what is not a character at all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _UNPRINTABLE.sub(lambda found: repr(found[0])[1:-1], text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimal(value: float) -> Decimal:
    """`value` without the noise that sums of floats gather, as in 0.1 + 0.2."""
    return Decimal(int(value)) if float(value).is_integer() else Decimal(f"{value:.13g}")


def rounded(value: float | Decimal, digits: int = 7, rounding: str = ROUND_HALF_EVEN) -> str:
    """`value` to that many significant digits, or to a whole number if that has more."""
    exact = value if isinstance(value, Decimal) else decimal(value)
    last_place = min(0, exact.adjusted() - digits + 1)
    text = f"{exact.scaleb(-last_place).to_integral_value(rounding).scaleb(last_place):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def with_unit(number: str, unit: str | None) -> str:
    return f"{number} {unit}" if unit else number


def iso_date(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def wall_clock(moment: datetime, *, is_end: bool = False, year: bool = False) -> str:
    """Such as "Mon 01 Mar 06:00". An end at midnight is 24:00 of the day before, to which it belongs."""
    late = is_end and moment.time() == time()
    day = moment - timedelta(days=late)
    return f"{day:%a %d %b}{f' {day.year}' if year else ''} {'24:00' if late else f'{moment:%H:%M}'}"
