"""How the exact method keeps a schedule's measures, and compares them without being misled by rounding.

A row of values has the measures in the places that `kernels.plant` gives them. Where floating point cannot hold them
exactly, the row is twice as long: its second half has what rounding took from each. A value and its error together are
good to some 30 digits. They are exact if times and weights are whole numbers, however large.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Floats, Floats2, Ints, inlined
from pmsched.kernels.plant import CHANGES

NUM_VALUES = CHANGES + 1
ERROR = NUM_VALUES  # the error of ``row[measure]`` is ``row[ERROR + measure]``
_SPLITTER = 2.0**27 + 1


class Criteria(NamedTuple):
    """What to minimise: the measures `ranks` in turn, where values within their `tolerance` are equal.

    Schedules with a measure above its `ceiling` need not be looked at. Those with a makespan above that of the row
    `deadline` are not allowed.
    """

    ranks: Ints
    tolerance: Floats
    ceiling: Floats
    deadline: Floats


def unreached_rows(count: int, width: int) -> Floats2:
    """Rows of infinite values, which every schedule beats."""
    rows = np.zeros((count, width))
    rows[:, :NUM_VALUES] = np.inf
    return rows


def with_errors_added(row: Floats) -> list[Fraction]:
    """The measures of a row, as exactly as it knows them."""
    return [sum(map(Fraction, row[measure::NUM_VALUES].tolist()), Fraction()) for measure in range(NUM_VALUES)]


@inlined
def has_errors(row: Floats) -> bool:
    return len(row) > NUM_VALUES


@inlined
def copy_row(source: Floats, target: Floats) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inlined
def compare_measure(ours: Floats, theirs: Floats, measure: int, criteria: Criteria) -> int:
    """-1, 0 or 1 if our value of the measure is less, equal or more."""
    difference, tolerance = ours[measure] - theirs[measure], criteria.tolerance[measure]
    if has_errors(ours):
        difference += ours[ERROR + measure] - theirs[ERROR + measure]
    return int(difference > tolerance) - int(difference < -tolerance)


@inlined
def compare_rows(ours: Floats, theirs: Floats, criteria: Criteria, without: int) -> int:
    """-1, 0 or 1 if our row is better, equal or worse in the ranks, with the measure `without` left out."""
    for rank in range(len(criteria.ranks)):
        measure = criteria.ranks[rank]
        if measure != without:
            verdict = compare_measure(ours, theirs, measure, criteria)
            if verdict != 0:
                return verdict
    return 0


@inlined
def sum_error(first: float, second: float) -> float:
    """What rounding takes from ``first + second``, exactly (Knuth's two-sum)."""
    total = first + second
    second_as_added = total - first
    return (first - (total - second_as_added)) + (second - second_as_added)


@inlined
def product_error(first: float, second: float) -> float:
    """What rounding takes from ``first * second``, exactly (Dekker's product, from halves of 26 bits)."""
    first_high = _SPLITTER * first - (_SPLITTER * first - first)
    second_high = _SPLITTER * second - (_SPLITTER * second - second)
    first_low, second_low = first - first_high, second - second_high
    error = first_high * second_high - first * second
    return error + first_high * second_low + first_low * second_high + first_low * second_low


@inlined
def maximum_error(first: float, first_error: float, second: float, second_error: float) -> float:
    """The error of ``max(first, second)``. With their errors, the other one may be the greater."""
    greater = max(first, second)
    return max(first - greater + first_error, second - greater + second_error)
