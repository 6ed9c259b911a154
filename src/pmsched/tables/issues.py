"""What the reader finds, as data: each issue has a code, a place, and the fixes that would settle it.

Messages name neither a flag nor an argument. Whoever shows an issue spells its fixes: Python as arguments of `read`,
the command line as flags, a page as buttons.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any, Literal

from pmsched.problem import InputError
from pmsched.tables.cells.grid import ABSENT, Grid
from pmsched.tables.values.column import Column

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Ask:
    """Stands in a fix for a value that only the user knows, such as the number of machines."""

    placeholder: str

    def __repr__(self) -> str:
        return self.placeholder


@dataclass(frozen=True, init=False)
class Fix:
    """A change to the reading, in the arguments of `inspect`: ``Fix("take it for the rate", columns={"rate": "R"})``.

    `label` says what it does, as an order in lower case.
    """

    label: str
    change: Mapping[str, Any]

    def __init__(self, label: str, **change: Any) -> None:
        object.__setattr__(self, "label", label)
        object.__setattr__(self, "change", change)

    @property
    def asks(self) -> bool:
        """Whether it lacks a value that the user must supply."""
        values = (own.values() if isinstance(own, Mapping) else [own] for own in self.change.values())
        return any(isinstance(value, Ask) for own in values for value in own)

    def to_dict(self) -> dict[str, Any]:
        def plain(value: Any) -> Any:
            if isinstance(value, Mapping):
                return {key: plain(own) for key, own in value.items()}
            return value.placeholder if isinstance(value, Ask) else value

        return {"label": self.label, "change": plain(self.change)}


@dataclass(frozen=True)
class Location:
    """The file or sheet, and where known the column's name and the row, counted from 1."""

    table: str | None = None
    column: str | None = None
    row: int | None = None


# A column with a position among its rows is one cell.
Where = Grid | Column | tuple[Column, int] | Location | None
Spelling = Callable[[Mapping[str, Any]], str]


def as_arguments(change: Mapping[str, Any]) -> str:
    """A fix as it would be written in Python. With ``...`` for its value, an argument is only named."""
    return ", ".join(name if value is ... else f"{name}={value!r}" for name, value in change.items())


@dataclass(frozen=True)
class Issue:
    """An error stops the plan, a warning may change it, and a note says how something was read."""

    code: str
    severity: Severity
    message: str
    place: Location
    fixes: tuple[Fix, ...] = ()

    def text(self, spell: Spelling = as_arguments) -> str:
        """The message and its fixes on one line. A warning's starts with "Warning: "."""
        fixes = "; or ".join(f"{fix.label} with {spell(fix.change)}" for fix in self.fixes)
        message = self.message
        if self.severity == "warning":
            message = f"Warning: {message[0].lower()}{message[1:]}"
        return f"{message} {fixes[:1].upper()}{fixes[1:]}".rstrip()

    def to_dict(self) -> dict[str, Any]:
        """For JSON. `fixes` can be applied as they are, while each of `asks` needs a value in place of its own."""
        return {
            "code": self.code,
            "severity": self.severity,
            "message": self.message,
            "place": asdict(self.place),
            "fixes": [fix.to_dict() for fix in self.fixes if not fix.asks],
            "asks": [fix.to_dict() for fix in self.fixes if fix.asks],
        }


class TableError(InputError):
    """The tables cannot be planned. `issues` has every error that was found."""

    def __init__(self, issues: Iterable[Issue]) -> None:
        self.issues = tuple(issues)
        super().__init__("\n".join(issue.text() for issue in self.issues))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.issues,)


def refuse(code: str, where: Where, message: str, *fixes: Fix) -> TableError:
    """An error to raise, where the step cannot go on."""
    return TableError([Issue(code, "error", message, _location(where), fixes)])


class Findings:
    """Gathers the issues of one reading, each once."""

    def __init__(self) -> None:
        self._issues: dict[str, Issue] = {}

    def __iter__(self) -> Iterator[Issue]:
        return iter(list(self._issues.values()))

    @property
    def errors(self) -> list[Issue]:
        return [issue for issue in self if issue.severity == "error"]

    def add(self, issue: Issue) -> None:
        self._issues.setdefault(issue.message, issue)

    def note(self, code: str, where: Where, message: str) -> None:
        self.add(Issue(code, "note", message, _location(where)))

    def warn(self, code: str, where: Where, message: str, *fixes: Fix) -> None:
        self.add(Issue(code, "warning", message, _location(where), fixes))

    def error(self, code: str, where: Where, message: str, *fixes: Fix) -> None:
        self.add(Issue(code, "error", message, _location(where), fixes))

    @contextmanager
    def step(self, where: Where = None) -> Iterator[None]:
        """Record the error that ends this block, so that the steps which do not depend on it can report theirs."""
        try:
            yield
        except TableError as error:
            for issue in error.issues:
                self.add(issue)
        except InputError as error:
            self.error("unusable", where, str(error))


def _location(where: Where) -> Location:
    if isinstance(where, Grid):
        return Location(where.name)
    if isinstance(where, Column):
        return Location(where.grid.name, where.name)
    if isinstance(where, tuple):
        column, at = where
        return Location(column.grid.name, column.name, None if column.rows[at] == ABSENT else column.rows[at] + 1)
    return where or Location()
