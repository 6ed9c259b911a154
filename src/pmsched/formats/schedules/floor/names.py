"""Names for the lines' sheets that Excel takes."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from pmsched.formats.cells import shortened

_LONGEST = 31
_EXCELS_OWN = "History"


def sheet_names(lines: Sequence[str], taken: Collection[str]) -> list[str]:
    """A line's own name where that is allowed and free; else one as near to it as can be."""
    used = {_key(name) for name in (*taken, _EXCELS_OWN)}
    allowed = list(map(_allowed, lines))
    names = [""] * len(lines)
    for at in sorted(range(len(lines)), key=lambda at: allowed[at] != lines[at]):  # those that need no change go first
        if _key(allowed[at]) not in used:
            names[at] = allowed[at]
            used.add(_key(allowed[at]))
    last_number: dict[str, int] = {}
    for at in (at for at, name in enumerate(names) if not name):
        key = _key(name := allowed[at])
        while _key(name) in used:
            last_number[key] = last_number.get(key, 1) + 1
            ending = f" ({last_number[key]})"
            name = shortened(allowed[at], _LONGEST - len(ending)) + ending
        names[at] = name
        used.add(_key(name))
    return names


def _allowed(name: str) -> str:
    name = " ".join("".join(letter if letter.isprintable() else " " for letter in name).split())
    name = name.translate(str.maketrans("[]:*?/\\", "()-----")).strip("' ")
    name = re.sub("_(x[0-9A-Fa-f]{4})_", r"-\1_", name)  # in a workbook, that is the code of another character
    return shortened(name, _LONGEST) or "Line"


def _key(name: str) -> str:
    """Alike for any names that a spreadsheet might take for the same."""
    return unicodedata.normalize("NFKC", name).upper().casefold()
