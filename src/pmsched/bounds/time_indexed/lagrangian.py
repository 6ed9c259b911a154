"""The Lagrangian bound on the tardiness or the late jobs.

Drop the rule that each job runs exactly once, and pay a prize for each run of a job. Each machine then takes its own
cheapest path: lateness less prizes. A real schedule is one such choice and earns every prize once. So, whatever the
prizes are, their sum plus the machines' cheapest paths is at most its value. Raising the prizes of jobs that no path
runs, and lowering those of jobs that run twice, raises that bound.
"""

import heapq
import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed import settings
from pmsched.bounds.time_indexed.ascent import climb
from pmsched.bounds.time_indexed.branching import Condition, most_disputed, restricted
from pmsched.bounds.time_indexed.grids import RoundedPlant, room_for
from pmsched.bounds.time_indexed.paths import SPANS_PER_PAIR, Predecessors, TimeGrid, cheapest_path, list_predecessors
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Floats, Ints2
from pmsched.kernels.plant import MAKESPAN


@dataclass(order=True)
class Case:
    """The schedules that meet some `conditions`: their `bound`, the best `prizes` so far, and where to `split` them."""

    bound: float
    conditions: tuple[Condition, ...] = field(compare=False)
    prizes: Floats = field(compare=False)
    split: Condition | None = field(default=None, compare=False)


class TimeIndexedBound:
    """Raises the incumbent's bound on a `measure`. Its generators yield the work done at each pause."""

    def __init__(self, quick: QuickDatedBounds, incumbent: Incumbent, measure: int) -> None:
        self._quick, self._incumbent, self._measure = quick, incumbent, measure
        self._plant = quick.reduction.plant
        self._machines = np.bincount(self._plant.kind).tolist()  # of each kind
        self._cases: list[Case] = []  # a heap. Every schedule is in one of them

    def steps(self) -> Iterator[int]:
        """Bound all schedules as one case."""
        makespan, known = self._incumbent.values[[MAKESPAN, self._measure]]
        if self._plant.num_jobs > settings.MOST_JOBS or makespan == math.inf or self._is_closed():
            return
        # Good schedules may end later than the known one: by a job or two, or by a tenth.
        horizon = makespan * (1.1 + self._plant.num_machines / self._plant.num_jobs)
        self._rounded = rounded = RoundedPlant(self._quick, self._measure, horizon, known)
        if not rounded.choose_size():
            return
        self._ceiling = np.where(rounded.is_on_grid(), rounded.ceiling, 0)
        self._left_out = rounded.left_out_cost()
        self._grids, self._work = [], [rounded.work(kind) for kind in range(len(self._machines))]
        for kind, work in enumerate(self._work):
            self._grids.append(rounded.grid(kind))
            yield work
        self._tables = room_for(self._grids)
        yield from self._enter(())
        case = Case(0.0, (), (yield from self._first_prizes(makespan)))
        self._cases = [case]
        yield from self._ascend(case, settings.FIRST_STRIDE, None)

    def branch(self) -> Iterator[int]:
        """After `steps`, split the case with the lowest bound, again and again."""
        cases = self._cases if self._plant.num_jobs <= settings.MOST_JOBS_TO_BRANCH else []
        while 0 < len(cases) < settings.MOST_OPEN_CASES and (split := cases[0].split) and not self._is_closed():
            parent = heapq.heappop(cases)
            for holds in True, False:
                case = Case(parent.bound, (*parent.conditions, split._replace(holds=holds)), parent.prizes)
                yield from self._enter(case.conditions)
                yield from self._ascend(case, settings.BRANCH_STRIDE, settings.BRANCH_ROUNDS)
                heapq.heappush(cases, case)
            self._incumbent.raise_bound(self._measure, cases[0].bound)

    def _is_closed(self) -> bool:
        return bool(self._incumbent.lower[self._measure] >= self._incumbent.values[self._measure])

    def _enter(self, conditions: tuple[Condition, ...]) -> Iterator[int]:
        """Make ready to find the paths that meet these conditions."""
        self._searched: list[tuple[TimeGrid, Predecessors]] = []
        room = np.empty((SPANS_PER_PAIR * self._plant.num_jobs, 3), np.int32)
        for kind, whole in enumerate(self._grids):
            grid, spans, work = restricted(whole, kind, conditions), [], 0
            for index, size in enumerate(np.bincount(grid.jobs["family"])[grid.jobs["family"]].tolist()):
                spans.append(room[: list_predecessors(grid, index, room)].copy())
                if (work := work + 2 * size * len(grid.clock)) > 2_000_000:
                    yield work
                    work = 0
            offset = np.cumsum([0, *map(len, spans)])
            self._searched.append((grid, Predecessors(offset, np.concatenate([room[:0], *spans]))))
            yield work

    def _first_prizes(self, makespan: float) -> Generator[int, None, Floats]:
        """Let machine time have a price that falls to 0 at the makespan, and each job buy its time where it is best.

        The price starts too high, and is halved while that helps.
        """
        rounded, ends = self._rounded, np.linspace(0, makespan, 100)
        costs, uses = rounded.cost_at(ends), np.outer(rounded.shortest, np.linspace(1, 0, len(ends)))
        price = 4 * self._ceiling.sum() / rounded.shortest.sum()
        best, best_prizes = -math.inf, self._ceiling
        for halvings in range(8):
            prizes = np.minimum((costs + price / 2**halvings * uses).min(axis=1), self._ceiling)
            bound, _, _ = yield from self._round(prizes)
            if bound < best or (best > 0 and bound == best):
                break
            best, best_prizes = bound, prizes
        return best_prizes

    def _ascend(self, case: Case, stride: float, rounds: int | None) -> Iterator[int]:
        """Raise a case's bound for so many `rounds`, or else until it stalls. Then choose where to split it."""
        incumbent, prizes, typical = self._incumbent, case.prizes, case.prizes.mean()
        latest: deque[list[Ints2]] = deque(maxlen=(rounds or settings.PATIENCE) // 2)
        history, ascent = [-math.inf], None
        for done in count(1):
            bound, slope, paths = yield from self._round(prizes)
            latest.append(paths)
            if bound > history[-1]:
                case.bound, case.prizes = max(case.bound, bound), np.clip(prizes, 0, self._ceiling)
                if not case.conditions:
                    incumbent.raise_bound(self._measure, bound)
            history.append(max(bound, history[-1]))
            gap = incumbent.values[self._measure] - history[-1]
            stalled = done > settings.PATIENCE and history[-1] - history[-settings.PATIENCE] < settings.LEAST_GAIN * gap
            if done == rounds or stalled or gap <= 0 or self._is_closed():
                break
            try:
                if ascent is None:
                    ascent = climb(prizes, slope, stride * np.sqrt((prizes + 0.3 * typical) * typical))
                    prizes = next(ascent)
                else:
                    prizes = ascent.send(slope)
            except StopIteration:
                break
        case.split = most_disputed(self._grids, latest, case.prizes, self._rounded.shortest)

    def _round(self, prizes: Floats) -> Generator[int, None, tuple[float, Floats, list[Ints2]]]:
        """Find each kind's cheapest path. Return the bound, its slope by prize, and the paths."""
        whole = np.floor(np.clip(prizes, 0, self._ceiling) * self._rounded.scale)
        total, slope, paths = int(whole.sum()), np.ones(len(prizes)), []
        for (grid, predecessors), machines, work in zip(self._searched, self._machines, self._work, strict=True):
            value, length = cheapest_path(grid, predecessors, whole, self._tables)
            paths.append(self._tables.path[:length].copy())
            total += machines * int(value)
            slope -= machines * np.bincount(paths[-1][:, 0], minlength=len(prizes))
            yield work + settings.WORK_PER_ROUND // len(self._work)
        slope[prizes > self._ceiling] = np.minimum(slope, -1.0)[prizes > self._ceiling]
        slope[self._ceiling == 0] = 0
        return total / self._rounded.scale + self._left_out, slope, paths
