"""Comparing a plant's values, and turning them into bounds, although floating point has rounded them."""

import math
from fractions import Fraction

import numpy as np

from pmsched.kernels.jit import Floats, inlined
from pmsched.kernels.plant import LATE_JOBS, MAKESPAN, NUM_MEASURES, TARDINESS, Reduction
from pmsched.problem import MEASURES
from pmsched.problem.clock import MAX_EXACT, NOISE
from pmsched.problem.timing import time_machine

_BOUND_MARGIN = 1e-9


@inlined
def compare(ours: float, theirs: float, error: float) -> int:
    """-1, 0 or 1 if `ours` is less, equal or more, where a difference of up to `error` is none."""
    return int(ours > theirs + error) - int(theirs > ours + error)


def rounding_errors(reduction: Reduction, values: Floats, late_weight: float | None = None) -> Floats:
    """By measure, how far rounding alone can set apart two schedules with about these values. It is 0 where none does.

    A job's lateness is the difference of two readings of the clock. So the error of the tardiness grows with the clock
    and the `late_weight`, by default that of `values`, even where the tardiness itself is small.
    """
    clock, errors = reduction.clock, np.zeros(NUM_MEASURES)
    for measure, name in enumerate(MEASURES):
        if not clock.has_step(name) or values[measure] >= MAX_EXACT:
            errors[measure] = NOISE * values[measure]
    if clock.tick is None:
        latest = min(values[MAKESPAN], clock.latest_due) if late_weight is None else clock.latest_due
        errors[TARDINESS] += NOISE * latest * (values[LATE_JOBS] if late_weight is None else late_weight)
    return errors


def safe_bound(reduction: Reduction, measure: int, bound: float) -> float:
    """Lower a bound by a margin far above any rounding error, then round it up if the measure moves in steps."""
    if reduction.clock.has_step(MEASURES[measure]):
        return float(max(0, math.ceil(bound * (1 - _BOUND_MARGIN))))
    return max(0.0, bound * (1 - _BOUND_MARGIN))


def exact_value(reduction: Reduction, measure: int, count: float | Fraction) -> Fraction:
    """A measure of the plant as that of the instance, in the user's unit: `Reduction.value` without its rounding."""
    instance, clock, fixed = reduction.instance, reduction.clock, Fraction(reduction.fixed[measure])
    if fixed >= MAX_EXACT and measure in (TARDINESS, LATE_JOBS):
        ends = np.full(instance.num_jobs, -np.inf)
        for machine, jobs in enumerate(instance.frozen):
            if jobs:
                ends[list(jobs)] = time_machine(instance, machine, jobs, 0.0).end
        fixed = clock.lateness_counts(clock.lateness(ends))[MEASURES[measure]]
    return (Fraction(count) + fixed) * clock.step(MEASURES[measure])
