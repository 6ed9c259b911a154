"""Proving a ranking optimal, with ties decided exactly.

Where times and weights have a common step, values are whole numbers and a tie is an equality. Where they have none,
the data are rounded themselves: three thirds fall short of one by 10^-16, and nobody wants a longer setup for that.
So the optimum is found twice, once exactly and once with such differences taken as ties. The user gets the second
if it is better in a later rank. That rank is then not called proved, since the exact optimum is its bound.
"""

from collections.abc import Generator, Iterator

import numpy as np

from pmsched.exact.labelling.passes import Optimum, OutOfRoom, optimise
from pmsched.exact.labelling.values import NUM_VALUES, with_errors_added
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Floats, Ints
from pmsched.kernels.plant import LATE_JOBS, SETUP, TARDINESS, Reduction
from pmsched.problem import MEASURES

_PRECISION = 2.0**-96  # of a value with its error, as a share of the greatest value there could be
_LEAST_VISIBLE = 2.0**-80  # the same share for the least time or weight, if ties are still to be told from differences


def prove(incumbent: Incumbent) -> Iterator[int]:
    """Settle the incumbent, and yield the work done at each pause.

    If the labels outgrow their room, it tries again without the tie-breakers, and then with the first rank alone.
    """
    compared = incumbent.ranks[1:]
    for count in dict.fromkeys([len(compared), incumbent.num_ranked - 1, 1]):
        try:
            yield from _prove_ranks(incumbent, compared[:count])
        except OutOfRoom:
            continue
        return


def least_setup(reduction: Reduction) -> Generator[int, None, float]:
    """The least total setup in ticks: infinity if there is no schedule, and 0 if the labels outgrow their room."""
    try:
        found = yield from optimise(reduction, np.array([SETUP]), _exact_tolerance(reduction))
    except OutOfRoom:
        return 0.0
    return np.inf if found is None else float(found.values[SETUP])


def _prove_ranks(incumbent: Incumbent, ranks: Ints) -> Iterator[int]:
    reduction = incumbent.reduction
    known = incumbent.values if incumbent.is_valid else None
    exact = yield from optimise(reduction, ranks, _exact_tolerance(reduction), known)
    if exact is None:
        incumbent.declare_infeasible()
        return
    values = with_errors_added(exact.values)
    noise = np.where(_lacks_step(reduction), reduction.rounding_errors(exact.values)[:NUM_VALUES], 0.0)
    num_proved = _num_decidable(reduction, ranks)
    last = ranks[num_proved - 1]
    # What the exact pass took as ties, once for each job, must vanish beside the value itself.
    if values[last] > 0 and reduction.plant.num_jobs * _exact_tolerance(reduction)[last] > noise[last]:
        num_proved -= 1
    if noise[ranks[:-1]].any():
        incumbent.settle(exact.sequences, values, min(1, num_proved))  # in case the time runs out
        forgiving = yield from optimise(reduction, ranks, noise, exact.values)
        if forgiving is not None:
            _offer(incumbent, forgiving)
    incumbent.settle(exact.sequences, values, num_proved)


def _offer(incumbent: Incumbent, found: Optimum) -> None:
    incumbent.offer(found.sequences, np.append(found.values[:NUM_VALUES], 0.0))  # it has no forbidden setups


def _lacks_step(reduction: Reduction) -> list[bool]:
    return [not reduction.clock.has_step(name) for name in MEASURES]


def _exact_tolerance(reduction: Reduction) -> Floats:
    """By measure, what even a value with its error may be off by. That is nothing for whole numbers."""
    return np.where(_lacks_step(reduction), _PRECISION * _greatest_values(reduction), 0.0)


def _num_decidable(reduction: Reduction, ranks: Ints) -> int:
    """How many ranks can be proved: none after a measure whose least terms vanish beside its greatest."""
    clock = reduction.clock
    least = np.full(NUM_VALUES, reduction.instance.resolution / float(clock.step("makespan")))
    least[LATE_JOBS] = clock.weight.min(where=clock.weight > 0, initial=np.inf)
    least[TARDINESS] *= least[LATE_JOBS]
    blurred = _lacks_step(reduction) & (least < _LEAST_VISIBLE * _greatest_values(reduction))
    return next((rank + 1 for rank, measure in enumerate(ranks) if blurred[measure]), len(ranks))


def _greatest_values(reduction: Reduction) -> Floats:
    """By measure, a size that no number in its sums exceeds."""
    clock = reduction.clock
    greatest = np.full(NUM_VALUES, clock.latest_end)
    greatest[LATE_JOBS] = clock.weight.sum()
    greatest[TARDINESS] = greatest[LATE_JOBS] * (clock.latest_end - min(0.0, clock.due.min()))
    return greatest
