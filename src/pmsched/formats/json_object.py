"""Strict JSON, for instances and schedules alike."""

import json
import re
from typing import Any

from pmsched.problem import InputError
from pmsched.problem.limits import MAX_SETUP_CELLS

# An object, or what someone may have meant as one: a bare list, or an object below comments or in a code fence.
OPENING = re.compile(r"\s*(?:(?:(?://|```).*\n\s*)*\{|\[\s*(?:[\[{]|\]\s*$|[-\d.]+\s*,)|/\*)")
_MAX_LISTS = 1_000_000  # twice the rows of the instance with the most
_MAX_VALUES = MAX_SETUP_CELLS * 5 // 4


class _NotANumber(str):
    """NaN or Infinity, which JSON does not have. It is kept, so that the error can say where it stands."""


def parse_object(text: str) -> dict[str, Any]:
    """Parse one JSON object, and refuse repeated keys and absurd sizes."""
    if text.count("[") + text.count("{") > _MAX_LISTS or text.count(",") > _MAX_VALUES:
        raise InputError(f"It holds more than the limit of {_MAX_LISTS:,} lists or {_MAX_VALUES:,} values.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_NotANumber)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}, column {error.colno} is not valid JSON: {_cause(error)}.") from None
    except RecursionError:
        raise InputError("Its lists or objects are nested too deeply.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("It holds a number with too many digits.") from None
    if not isinstance(document, dict):
        raise InputError(f"It must be one JSON object, in braces; got {show(document)}.")
    return document


def check_version(document: dict[str, Any], newest: int) -> None:
    version = document.get("format", newest)
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise InputError(f'"format" must be {" or ".join(map(str, range(1, newest + 1)))}, got {show(version)}.')
    if version > newest:
        raise InputError(f"It has format {show(version)}, but this pmsched reads up to {newest}. Upgrade pmsched.")


def show(value: object) -> str:
    """A value as the file has it, short enough for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = value if isinstance(value, _NotANumber) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 40 else text[:40] + "..."


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InputError(f"The key {show(key)} appears twice.")
        document[key] = value
    return document


def _cause(error: json.JSONDecodeError) -> str:
    found = error.doc[error.pos : error.pos + 1]
    if not found:
        return "the file ends too early"
    if found in "/#":
        return "JSON has no comments"
    if found in "]}" and error.doc[max(0, error.pos - 200) : error.pos].rstrip().endswith(","):
        return f"remove the comma before {found!r}"
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {found!r}"
