"""What a back end has to do. Each is a module of this package."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Protocol, cast

import numpy as np
from numpy.typing import NDArray

from pmsched.mip.model import Model
from pmsched.mip.rows import Integers, Rows
from pmsched.problem import InputError

_SOLVERS = {"cpsat": "CpSatSolver", "gurobi": "GurobiSolver", "highs": "HighsSolver"}

# The largest ceiling that a back end is given. CP-SAT computes in integers. The others accept a binary that
# is 1e-6 from whole, which big M (up to twice the ceiling) must not turn into a whole step.
MAX_STEPS = {"cpsat": 2**30, "gurobi": 2**16, "highs": 2**16}

# Makespans are whole steps, so the floating-point solvers get this part of one as their absolute gap and as
# room above a cutoff. Twice as much is taken off their bounds before those are rounded up.
SLACK = 0.25


class SolverFault(InputError):
    """A solver stopped of its own accord, with time left and no proof. A study must not store that as a result."""

    def __init__(self, backend: str, cause: str) -> None:
        super().__init__(backend, cause)

    def __str__(self) -> str:
        return "The back end {} gave up early, with {}. Try again, or choose another back end.".format(*self.args)


@dataclass(frozen=True)
class Listener:
    """What to call with each better solution, and with each better dual bound."""

    solution: Callable[[NDArray[np.float64]], None]
    bound: Callable[[float], None]


class Solver(Protocol):
    def __init__(self, model: Model, threads: int, seed: int) -> None: ...

    def restrict(self, rows: Sequence[Rows], cutoff: int) -> None:
        """Put `rows` in the place of those of the last call, and allow no makespan above `cutoff`."""

    def solve(self, start: Integers | None, seconds: float, listener: Listener) -> bool:
        """Return whether the search was completed. Infeasibility is reported as an infinite bound.

        `start` may break the restrictions; a solver then makes of it what it can.
        """

    def interrupt(self) -> None:
        """Ask `solve`, from any thread, to return."""


def solver_class(backend: str) -> type[Solver]:
    return cast(type[Solver], resolve_name(f"pmsched.mip.{backend}:{_SOLVERS[backend]}"))
