"""Schedules for parallel machines with sequence-dependent setups, due dates and shifts."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pmsched.formats import read
    from pmsched.methods import Run, solve, supports
    from pmsched.problem import (
        InputError,
        Instance,
        InvalidSchedule,
        Objective,
        Result,
        Schedule,
        Status,
        check,
        generate,
    )

__version__ = "0.3.0"

__all__ = [
    "InputError",
    "Instance",
    "InvalidSchedule",
    "Objective",
    "Result",
    "Run",
    "Schedule",
    "Status",
    "check",
    "generate",
    "read",
    "solve",
    "supports",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import the public names at their first use, so that the program can see to Ctrl-C before NumPy loads."""
        packages = "problem", "formats", "methods"
        if name in __all__ or name in packages:
            for module in [import_module(f"pmsched.{package}") for package in packages]:
                globals().update({public: getattr(module, public) for public in __all__ if public in module.__all__})
            return globals()[name]
        raise AttributeError(f"module 'pmsched' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
