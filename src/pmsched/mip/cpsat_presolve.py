"""Keeping CP-SAT's presolve away from numbers that it gets wrong."""

from typing import Any

# OR-Tools 9.15 adds up a row's terms in 32 bits, and then proves false optima (google/or-tools#5293).
_LARGEST_SAFE_SUM = 2**31 - 1


def guard_presolve(parameters: Any, largest_sum: float) -> None:
    """Switch presolve off if the sizes of some row's terms can add up to `largest_sum`, and that is too much."""
    if largest_sum > _LARGEST_SAFE_SUM:
        parameters.cp_model_presolve = False
        parameters.presolve_inclusion_work_limit = 0  # the faulty rule, since CP-SAT's own LNS presolves regardless
