"""The sentences that follow a plan in the terminal."""

from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.quality import gap_percent, quality, saving

__all__ = ["changes", "gap_percent", "quality", "reservation", "saving"]


def reservation(warnings: int) -> list[str]:
    """A proof is about the input as it was read, which may not be as it was meant."""
    if not warnings:
        return []
    what = "the warning" if warnings == 1 else f"the {warnings:,} warnings"
    return [f"This holds for the input as it was read: check {what} above first."]


def changes(comparison: Comparison | None) -> list[str]:
    """From the previous plan, if there is one."""
    if comparison is None:
        return []
    from pmsched.planning.wording import change_lines

    return change_lines(comparison)
