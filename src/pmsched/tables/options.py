"""What a user can say to settle an ambiguous file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from pmsched.formats.source import Source
from pmsched.problem import InputError
from pmsched.tables.inspection import words
from pmsched.tables.units import CLOCKS, TIME_UNITS

DATED_COLUMN_ROLES = ("due", "release", "weight", "frozen", "available", "days")
SHEET_ROLES = (*words.SHEETS, "shifts", "downtime")
COLUMN_ROLES = tuple({**words.JOBS_TABLE, **words.SETUPS_TABLE, **words.MACHINES_TABLE}) + DATED_COLUMN_ROLES
UNIT_ROLES = ("duration", "setup", "rate", "due", "release")


@dataclass(frozen=True)
class TableOptions:
    """The options of `read_tables`, checked."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    default_setup: float | str | None = None
    decimal: str | None = None
    encoding: str | None = None
    products: "Source | None" = None
    objective: str | Sequence[str] | None = None
    plan_start: str | datetime | None = None
    date_order: str | None = None
    shifts: "Source | None" = None
    downtime: "Source | None" = None

    def __post_init__(self) -> None:
        _check_roles("--column", self.columns, COLUMN_ROLES)
        _check_roles("--sheet", self.sheets, SHEET_ROLES)
        _check_roles("--unit", self.units, UNIT_ROLES)
        for unit in self.units.values():
            if unit.lower() not in (*TIME_UNITS, *CLOCKS):
                raise InputError(f"--unit takes s, min, h, d, h:mm, h.mm or m:ss, got {unit!r}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal takes '.' or ',', got {self.decimal!r}.")
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"--encoding takes a name such as cp1252 or utf-16, got {self.encoding!r}.") from None

    def unit(self, role: str) -> str | None:
        given = self.units.get(role, "").lower()
        return TIME_UNITS.get(given, given or None)


def _check_roles(flag: str, given: Mapping[str, str], roles: Collection[str]) -> None:
    if not isinstance(given, Mapping) or not all(isinstance(value, str) for value in given.values()):
        raise InputError(f"{flag} takes pairs of a role and a text, got {given!r}.")
    for role in given:
        if role not in roles:
            raise InputError(f"{flag} has no role {role!r}. Choose from {', '.join(roles)}.")
