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

import numpy as np

from pmsched.bounds.all_measures import QuickDatedBounds
from pmsched.bounds.time_indexed import settings
from pmsched.bounds.time_indexed.ascent import RidgeClimber
from pmsched.bounds.time_indexed.branching import Condition, most_disputed, restricted
from pmsched.bounds.time_indexed.first_prizes import first_directions, first_prizes
from pmsched.bounds.time_indexed.neighbours import Predecessors, find_predecessors
from pmsched.bounds.time_indexed.paths import cheapest_path, room_for
from pmsched.bounds.time_indexed.rounding import RoundedPlant
from pmsched.bounds.time_indexed.time_grid import TimeGrid
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Floats, Ints2
from pmsched.kernels.plant import MAKESPAN


@dataclass(order=True)
class Case:
    """The schedules that meet some `conditions`: their `bound`, the best `prizes` so far, and where to `split` them."""

    bound: float
    conditions: tuple[Condition, ...] = field(compare=False)
    prizes: Floats | None = field(default=None, compare=False)
    split: Condition | None = field(default=None, compare=False)


class TimeIndexedBound:
    """Raises the incumbent's bound on a `measure`. Its generators yield the work done at each pause.

    It keeps a matrix of jobs x jobs, which limits it to a few thousand jobs.
    """

    def __init__(self, quick: QuickDatedBounds, incumbent: Incumbent, measure: int) -> None:
        self._quick, self._incumbent, self._measure = quick, incumbent, measure
        self._plant = quick.reduction.plant
        self._machines: list[int] = np.bincount(self._plant.kind).tolist()  # of each kind
        self._grids: list[TimeGrid] = []
        self._cases: list[Case] = []  # a heap. Every schedule is in one of them

    def steps(self) -> Iterator[int]:
        """Bound all schedules as one case."""
        makespan, value = self._incumbent.values[[MAKESPAN, self._measure]]
        if makespan == math.inf or self._is_closed():
            return
        # Good schedules may end later than the known one: by a tenth, and by a job.
        horizon = makespan * (1.1 + self._plant.num_machines / self._plant.num_jobs)
        self._rounded = RoundedPlant(self._quick, self._measure, horizon, value)
        if not self._rounded.choose_size(self._incumbent.run.time_limit):
            return
        for kind in range(len(self._machines)):
            self._grids.append(self._rounded.grid(kind))
            yield settings.WORK_PER_ROUND + 4 * self._plant.num_jobs**2
        self._tables, self._cases = room_for(self._grids), [Case(0.0, ())]
        yield from self._ascend(self._cases[0], settings.FIRST_STRIDE, math.inf)

    def branch(self) -> Iterator[int]:
        """After `steps`, split the case with the lowest bound, again and again."""
        cases = self._cases if self._plant.num_jobs <= settings.MOST_JOBS_TO_BRANCH else []
        while 0 < len(cases) < settings.MOST_CASES and (split := cases[0].split) and not self._is_closed():
            parent = heapq.heappop(cases)
            for holds in True, False:
                case = Case(parent.bound, (*parent.conditions, split._replace(holds=holds)), parent.prizes)
                yield from self._ascend(case, settings.CASE_STRIDE, settings.ROUNDS_PER_CASE)
                heapq.heappush(cases, case)
            self._incumbent.raise_bound(self._measure, cases[0].bound)

    def _is_closed(self) -> bool:
        return bool(self._incumbent.lower[self._measure] >= self._incumbent.values[self._measure])

    def _ascend(self, case: Case, stride: float, most_rounds: float) -> Iterator[int]:
        """Raise a case's bound until it stalls or has had its rounds. Then choose where to split it."""
        incumbent, rounded, networks = self._incumbent, self._rounded, []
        for kind, whole in enumerate(self._grids):
            grid = restricted(whole, kind, case.conditions)
            networks.append((grid, (yield from find_predecessors(grid))))
        if case.prizes is None:  # only now, since the search has had time to find a better schedule
            case.prizes = first_prizes(rounded, incumbent.values)
        climber = RidgeClimber(case.prizes, stride * first_directions(rounded, case.prizes))
        best = [-math.inf]  # after each round
        latest_paths: deque[list[Ints2]] = deque(maxlen=settings.ROUNDS_PER_CASE // 2)
        while len(best) <= most_rounds and not self._is_done(best):
            bound, slope, paths = yield from self._round(networks, climber.point)
            if bound > best[-1]:
                case.bound, case.prizes = max(case.bound, bound), np.clip(climber.point, 0, rounded.ceiling)
                if not case.conditions:
                    incumbent.raise_bound(self._measure, bound)
            best.append(max(bound, best[-1]))
            latest_paths.append(paths)
            if not climber.step(slope):
                break
        if latest_paths:
            case.split = most_disputed(self._grids, latest_paths, case.prizes, rounded.shortest)

    def _is_done(self, best: list[float]) -> bool:
        """Whether an ascent with these best bounds, round by round, has reached the known value or has stalled."""
        gap = self._incumbent.values[self._measure] - best[-1]
        stalled = len(best) > settings.PATIENCE and best[-1] - best[-settings.PATIENCE] < settings.LEAST_GAIN * gap
        return bool(stalled or gap <= 0 or self._is_closed())

    def _round(
        self, networks: list[tuple[TimeGrid, Predecessors]], prizes: Floats
    ) -> Generator[int, None, tuple[float, Floats, list[Ints2]]]:
        """Find each kind's cheapest path. Return the bound, its slope by prize, and the paths."""
        rounded = self._rounded
        whole = np.floor(np.clip(prizes, 0, rounded.ceiling) * rounded.scale)
        total, slope, paths = int(whole.sum()), np.ones(len(prizes)), []
        for (grid, predecessors), machines in zip(networks, self._machines, strict=True):
            value, path = yield from cheapest_path(grid, predecessors, whole, self._tables)
            total += machines * value
            slope -= machines * np.bincount(path[:, 0], minlength=len(prizes))
            paths.append(path)
        yield settings.WORK_PER_ROUND + 2 * len(prizes) ** 2  # for the ascent's matrix
        slope = np.where(prizes > rounded.ceiling, np.minimum(slope, -1), slope)  # which leads back below it
        slope[rounded.ceiling == 0] = 0
        return total / rounded.scale + rounded.left_out_cost, slope, paths
