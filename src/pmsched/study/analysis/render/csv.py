"""Tables as CSV."""

import csv

import pandas as pd

from pmsched.formats.schedules.writing import FORMULA
from pmsched.problem.result import plain_number


def to_csv(data: pd.DataFrame, digits: int | None = 12) -> str:
    """Twelve `digits` leave out those that differ between versions of SciPy; None keeps all. NaN is left empty."""
    texts = {name: data[name].map(_as_text) for name in data if not pd.api.types.is_numeric_dtype(data[name])}
    # Where a spreadsheet splits at semicolons or tabs, an unquoted name could begin a new cell with a formula.
    splits = any(column.astype(str).str.contains("[;\t]").any() for column in texts.values())
    quoting = csv.QUOTE_ALL if splits else csv.QUOTE_MINIMAL
    float_format = f"%.{digits}g" if digits else lambda value: str(plain_number(value))
    return data.assign(**texts).to_csv(index=False, lineterminator="\n", float_format=float_format, quoting=quoting)


def _as_text(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value
