"""Tables as CSV."""

import csv
import io
import re

import pandas as pd

from pmsched.formats.schedules.writing import FORMULA
from pmsched.problem.result import plain_number


def to_csv(data: pd.DataFrame, digits: int | None = 12) -> str:
    """Twelve `digits` leave out those that differ between versions of SciPy; None keeps all. NaN is left empty."""
    values = data.astype(object).where(data.notna(), "").to_numpy().tolist()
    rows = [[_text(value, digits) for value in row] for row in [list(data), *values]]
    # Where a spreadsheet splits at semicolons or tabs, an unquoted name could begin a new cell with a formula.
    splits = any(re.search("[;\t]", text) for row in rows for text in row)
    file = io.StringIO()
    csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL if splits else csv.QUOTE_MINIMAL).writerows(rows)
    return file.getvalue()


def _text(value: object, digits: int | None) -> str:
    if isinstance(value, float):
        return f"{value:z.{digits}g}" if digits else str(plain_number(value))
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else str(value)
