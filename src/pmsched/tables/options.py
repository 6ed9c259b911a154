"""What a user can say to settle an ambiguous file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pmsched.problem import InputError
from pmsched.tables.units import CLOCKS, TIME_UNITS

_PERIOD = re.compile(r"([1-9]\d{0,3}(?:[.,]\d{1,3})?) ?([a-z]+)")


@dataclass(frozen=True)
class TableOptions:
    """The options of `inspect` that are not files. `inspection.roles` checks the roles that they name."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    where: Sequence[str] = ()
    ignore: Sequence[str] = ()
    default_setup: float | str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    objective: str | Sequence[str] | None = None
    plan_start: str | datetime | None = None

    def __post_init__(self) -> None:
        for name in ("columns", "sheets", "units"):
            given = getattr(self, name)
            if not isinstance(given, Mapping) or not all(isinstance(value, str) for value in given.values()):
                raise InputError(f"The {name} must be pairs of a role and a text, got {given!r}.")
        for name in ("where", "ignore"):
            given = getattr(self, name)
            texts = (given,) if isinstance(given, str) else given
            if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
                raise InputError(f"{name} must be a text or a list of texts, got {given!r}.")
            object.__setattr__(self, name, tuple(dict.fromkeys(texts)))
        for role, unit in self.units.items():
            if self.unit(role) not in (*TIME_UNITS, *CLOCKS):
                more = ", or so many of them, as in 8h," * (role == "rate")
                raise InputError(f"A unit must be s, min, h, d, h:mm, h.mm or m:ss{more or ','} got {unit!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', got {self.decimal!r}.")
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError(f"The date order must be dmy or mdy, got {self.date_order!r}.")
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"The encoding must be a name such as cp1252 or utf-16, got {self.encoding!r}.") from None

    @property
    def is_dated(self) -> bool:
        """Whether due dates, releases, weights, frozen jobs and calendars count."""
        return self.objective is not None or self.plan_start is not None

    def unit(self, role: str) -> str | None:
        given = self.units.get(role, "").lower()
        if role == "rate" and (period := _PERIOD.fullmatch(given)):
            given = period[2]
        return TIME_UNITS.get(given, given or None)

    @property
    def rate_period(self) -> float | None:
        """The 8 of a unit "8h" for rates."""
        period = _PERIOD.fullmatch(self.units.get("rate", "").lower())
        return period and float(period[1].replace(",", "."))
