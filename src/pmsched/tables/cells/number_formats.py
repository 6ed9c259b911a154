"""What a workbook's number formats add to a value: a unit, a percent sign, or the time of a date at midnight."""

import datetime as dt
import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from pmsched.tables.units import MEASURES, ODD_UNITS, TIME_UNITS

_BUILT_IN = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class NumberFormat(NamedTuple):
    suffix: str  # a unit of time or "%", which becomes part of the cell
    measure: str  # any other unit, such as "kg" or "pcs/h"
    has_hours: bool

    def apply(self, value: Any) -> Any:
        if self.has_hours and type(value) is dt.date:
            return dt.datetime.combine(value, dt.time())
        if not self.suffix or type(value) not in (int, float):
            return value
        digits = np.format_float_positional(round(value * 100, 10) if self.suffix == "%" else value, trim="-")
        digits += "0" * bool(re.search(r"\.\d{3}$", digits))  # three decimals could be taken for thousands
        return f"{digits} {self.suffix}"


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
        return NumberFormat("", "", "h" in pattern and "d" in pattern)
    if "%" in pattern:
        return NumberFormat("%", "", False)
    if literal in TIME_UNITS or literal in ODD_UNITS:
        return NumberFormat(literal, "", False)
    return NumberFormat("", literal if literal in MEASURES or "/" in literal.strip("/") else "", False)
