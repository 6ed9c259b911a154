"""Users' text and the size limits, as errors and notes show them."""

from collections.abc import Iterable

from pmsched.problem import InputError

TEMPLATE_ADVICE = "Or copy the data into the workbook that 'pmsched template plant.xlsx' writes."
# LibreOffice keeps the stored results when it opens and saves a workbook.
RECALCULATE = "Open the workbook, recalculate it (Excel: Ctrl+Alt+F9; LibreOffice: Ctrl+Shift+F9) and save it."


def quote(text: str) -> str:
    """A user's text for a message: short, and without control characters."""
    return repr(text if len(text) <= 80 else text[:77] + "...")


def listed(texts: Iterable[str], most: int = 12) -> str:
    every = list(texts)
    return ", ".join(map(quote, every[:most])) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def check_limit(name: str, what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"{name} is too large: it has {count:,} {what}, and the limit is {limit:,}.")
