"""The errors that users are meant to see."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file, an argument or a setting cannot be used. The message says where and why."""


class InvalidSchedule(InputError):
    """A schedule breaks the rules of its instance; `faults` has a sentence for each breach."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        shown, more = self.faults[:10], len(self.faults) - 10
        return "The schedule is not valid: " + " ".join(shown) + (f" ({more} more faults)" if more > 0 else "")
