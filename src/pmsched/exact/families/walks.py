"""The cheapest routes through each set of families, by dynamic programming over subsets (Held and Karp, 1962).

A route may come back to a family, which pays where setups break the triangle inequality.
"""

from typing import NamedTuple

import numpy as np

from pmsched.kernels.jit import Ints, Ints2, inner, kernel

NO_WALK = 2**61
NO_ROUTE, GIVEN_UP = 0, -1
_MOST_STEPS = 5_000_000


class Trail(NamedTuple):
    """The stack of `find_route`, by depth."""

    family: Ints
    ahead: Ints  # the set of families visited from here on
    passed: Ints  # those passed since a family was last left for good; to see one again would be a needless loop
    time: Ints  # so far
    choice: Ints  # the next step to try


def new_trail(families: int) -> Trail:
    return Trail(*np.zeros((len(Trail._fields), families * (families + 1) + 2), dtype=np.int64))


@kernel
def tabulate_walks(changeover: Ints2, onward: Ints2, walk: Ints) -> None:
    """Tabulate the least changeover time of every set of families.

    ``onward[s, f]`` is the least time from family f to the depot, visiting exactly the set s. ``walk[s]`` is the same
    from the depot.
    """
    depot = len(changeover) - 1
    walk[0] = 0
    for visited in range(1, len(walk)):
        times = onward[visited]
        for family in range(depot):
            rest, least = visited ^ 1 << family, NO_WALK
            if rest == 0:
                least = changeover[family, depot]
            elif rest < visited:
                for after in range(depot):
                    least = min(least, changeover[family, after] + onward[rest, after])
            times[family] = least
        improved = True
        while improved:  # Bellman and Ford's relaxation, for routes that come back to their first family
            improved = False
            for family in range(depot):
                if visited >> family & 1:
                    least = NO_WALK
                    for after in range(depot):
                        least = min(least, changeover[family, after] + times[after])
                    if least < times[family]:
                        times[family], improved = least, True
        least = NO_WALK
        for family in range(depot):
            least = min(least, changeover[depot, family] + times[family])
        walk[visited] = least


@inner
def find_route(
    changeover: Ints2, onward: Ints2, visited: int, spare: Ints, limit: int, trail: Trail
) -> tuple[int, int]:
    """Look for a route through the set, within `limit`, that visits no family more often than it has `spare` jobs.

    Return its length (or `NO_ROUTE`, or `GIVEN_UP`) and the steps tried. It is left in `trail.family` from place 1 on.
    """
    depot, depth, steps = len(changeover) - 1, 0, 0
    trail.family[0], trail.ahead[0], trail.passed[0], trail.time[0], trail.choice[0] = depot, visited, 0, 0, 0
    while depth >= 0:
        if steps > _MOST_STEPS:
            return GIVEN_UP, steps
        family, choice = trail.family[depth], trail.choice[depth]
        if depth and trail.ahead[depth] == 1 << family and trail.time[depth] + changeover[family, depot] <= limit:
            return depth, steps
        if choice == (2 * depot if depth else depot):
            if depth:
                spare[family] += 1
            depth -= 1
            continue
        trail.choice[depth], steps = choice + 1, steps + 1
        after, for_good = choice % depot, choice < depot
        ahead = trail.ahead[depth] & ~(1 << family) if for_good else trail.ahead[depth]
        passed = 0 if for_good else trail.passed[depth] | 1 << family
        time = trail.time[depth] + changeover[family, after]
        if (ahead & ~passed) >> after & 1 and spare[after] > 0 and time + onward[ahead, after] <= limit:
            depth += 1
            spare[after] -= 1
            trail.family[depth], trail.ahead[depth], trail.passed[depth] = after, ahead, passed
            trail.time[depth], trail.choice[depth] = time, 0
    return NO_ROUTE, steps
