"""The reader's options as flags. Its issues name none, and are given theirs here."""

import shlex
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pmsched.tables import Issue

BY_ROLE = ("columns", "sheets", "units")


def flag(option: str) -> str:
    """The command line's name for an option of `read`."""
    return "--" + (option[:-1] if option in BY_ROLE else option.replace("_", "-"))


def as_flags(change: Mapping[str, Any]) -> str:
    """A fix as it would be typed into a shell."""
    words = []
    for option, value in change.items():
        if value is ...:
            words.append(flag(option))
        elif isinstance(value, Mapping):
            words += [f"{flag(option)} {role}={shell_word(str(name)) if name else ''}" for role, name in value.items()]
        else:
            values = value if isinstance(value, list | tuple) else [value]
            words += [f"{flag(option)} {shell_word(str(own))}" for own in values]
    return " ".join(words)


def shell_word(text: str) -> str:
    """Quoted where it must be. The Windows shells share only double quotes."""
    quoted = shlex.quote(text)
    return '"' + text.replace('"', '""') + '"' if sys.platform == "win32" and quoted != text else quoted


def issue_lines(issues: "Iterable[Issue]") -> list[str]:
    return ["Error: " * (issue.severity == "error") + issue.text(as_flags) for issue in issues]
