"""Reading numbers line by line, with errors that name the line."""

import math
import re
from collections.abc import Iterator

import numpy as np

from pmsched.problem import InputError, Instance
from pmsched.problem.instance import Times

Parsed = tuple[Instance, list[str]]

COUNT = r"\d{1,15}"


class Lines:
    """The lines that are not blank, split into fields. Errors name the line last taken."""

    def __init__(self, text: str) -> None:
        self.number = 0
        self._characters = len(text)
        self._lines = ((at, line.split()) for at, line in enumerate(text.splitlines(), start=1) if line.strip())

    def __iter__(self) -> Iterator[list[str]]:
        for number, fields in self._lines:
            self.number = number
            if fields == ["EOF"]:
                return
            yield fields

    def error(self, cause: str) -> InputError:
        return InputError(f"Line {self.number}: {cause}")

    def take(self, what: str) -> list[str]:
        for fields in self:
            return fields
        raise InputError(f"The file is cut short: it ends at line {self.number}, before {what}.")

    def expect(self, phrase: str) -> None:
        if (fields := self.take(phrase)) != phrase.split():
            raise self.error(f"expected {phrase}, got {fields[0][:40]!r}.")

    def expect_end(self) -> None:
        for fields in self:
            raise self.error(f"the data is complete, yet {fields[0][:40]!r} follows.")

    def count(self, what: str, field: str) -> int:
        if not re.fullmatch(COUNT, field):
            raise self.error(f"{what} must be a whole number, got {field[:40]!r}.")
        return int(field)

    def numbers(self, fields: list[str]) -> Times:
        try:
            values = np.array(fields, dtype=np.float64)
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass
        culprit = next(field for field in fields if not _is_finite(field))
        raise self.error(f"expected a number, got {culprit[:40]!r}.")

    def row(self, length: int, what: str) -> Times:
        values = self.numbers(self.take(what))
        if len(values) != length:
            raise self.error(f"{what} must be {length} numbers, got {len(values)}. Is the file cut short?")
        return values

    def wrapped(self, length: int, what: str) -> Times:
        """`length` numbers, over as many lines as they take."""
        values, filled = np.empty(min(length, self._characters)), 0
        while filled < length:
            part = self.numbers(self.take(f"number {filled + 1:,} of the {length:,} {what}"))
            if filled + len(part) > length:
                raise self.error(f"there are more than the {length:,} {what} that the header calls for.")
            values[filled : filled + len(part)] = part
            filled += len(part)
        return values


def _is_finite(field: str) -> bool:
    try:
        return math.isfinite(float(field))
    except ValueError:
        return False
