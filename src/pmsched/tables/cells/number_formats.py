"""What a workbook's number formats make of a value: a unit, a percentage, leading zeros, a length of time, midnight."""

import datetime as dt
import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from pmsched.tables.units import MEASURES, ODD_UNITS, TIME_UNITS

_BUILT_IN = {
    "9": "0%", "10": "0.00%", "18": "h:mm AM/PM", "19": "h:mm:ss AM/PM", "20": "h:mm", "21": "h:mm:ss",
    "22": "m/d/yy h:mm", "45": "mm:ss", "47": "mmss.0",
}  # fmt: skip
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_MOST_DAYS = 366  # a larger number that is shown as h:mm is a date, of which only the time is displayed


class NumberFormat(NamedTuple):
    suffix: str = ""  # a unit of time or "%", which becomes part of the cell
    measure: str = ""  # any other unit, such as "kg" or "pcs/h"
    digits: int = 0  # to which a whole number is filled with zeros
    midnight: str = ""  # as it is displayed after a date
    is_clock: bool = False  # a time with no date

    def apply(self, value: Any, stored: bytes) -> Any:
        """`value` is Calamine's reading of the `stored` number. It wraps a time round at midnight."""
        if self.is_clock and isinstance(value, dt.time | dt.date):
            value = _length(value, stored)
        if self.midnight and isinstance(value, dt.date) and value.year > 1904 and not _has_time(value):
            return f"{value:%Y-%m-%d} {self.midnight}"
        if type(value) not in (int, float):
            return value
        if self.digits and 0 <= value < 10 ** (self.digits - 1) and value % 1 == 0:
            return str(int(value)).zfill(self.digits)
        if not self.suffix:
            return value
        digits = np.format_float_positional(round(value * 100, 10) if self.suffix == "%" else value, trim="-")
        digits += "0" * bool(re.search(r"\.\d{3}$", digits))  # three decimals could be taken for thousands
        return f"{digits} {self.suffix}"


def _has_time(day: dt.date) -> bool:
    return isinstance(day, dt.datetime) and day.time() != dt.time()


def _length(value: dt.time | dt.date, stored: bytes) -> Any:
    try:
        days = float(stored)
    except ValueError:  # stored as text, in ISO 8601
        return dt.datetime.combine(dt.date.min, value) - dt.datetime.min if isinstance(value, dt.time) else value
    return dt.timedelta(seconds=round(days * 86400, 3)) if abs(days) <= _MOST_DAYS else value


def telling_formats(xml: bytes | None) -> dict[int, NumberFormat]:
    """The formats that add something, by the number of their style."""
    if xml is None:
        return {}
    styles = ElementTree.fromstring(xml)
    own = {entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/*")}
    codes = _BUILT_IN | own
    formats = (_parse(codes.get(style.get("numFmtId", ""), "")) for style in styles.iterfind("{*}cellXfs/*"))
    return {number: found for number, found in enumerate(formats) if any(found)}


def _parse(code: str) -> NumberFormat:
    positive = re.sub(r"\[[^\]]*\]|[_*].", "", code.split(";")[0])
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip(" .").lower()
    pattern = _LITERAL.sub("", positive).lower().replace("general", "0")
    if re.search("[dyhms]", pattern):
        if "h" not in pattern and "s" not in pattern:
            return NumberFormat()
        if "y" not in pattern and not re.search(r"d\W*m|m\W*d", pattern):  # "d h:mm" counts days
            return NumberFormat(is_clock=True, midnight="00:00" * ("d" in pattern))
        return NumberFormat(midnight="00:00:00" if "s" in pattern else "00:00")
    if "%" in pattern:
        return NumberFormat(suffix="%")
    if literal in TIME_UNITS or literal in ODD_UNITS:
        return NumberFormat(suffix=literal)
    if re.fullmatch("0{2,20}", positive):
        return NumberFormat(digits=len(positive))
    return NumberFormat(measure=literal if literal in MEASURES or "/" in literal.strip("/") else "")
