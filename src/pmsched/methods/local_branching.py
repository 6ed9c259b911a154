"""The paper's second method: Local Branching (Fischetti and Lodi, 2003) on its MILP, from LEPST's schedule."""

import logging
import math

from pmsched.bounds import quick
from pmsched.methods.lepst import offer_lepst
from pmsched.methods.milp_search import MilpSearch, SearchOutcome, prepare_backend, prepared_solver
from pmsched.methods.run import Run
from pmsched.mip.rows import Rows, beyond, within
from pmsched.problem import Instance, Schedule

logger = logging.getLogger(__name__)

NODE_SHARE = 0.1  # of the time limit, for one neighbourhood
UNLIMITED_NODE_TIME = 360.0  # without a limit: that share of the paper's hour
POLISH_SHARE = 0.1  # of a neighbourhood's time, for polishing one incumbent
MAX_DIVERSIFICATIONS = 5


def prepare(instance: Instance, backend: str, *, polish: bool, **options: object) -> None:
    prepare_backend(instance, backend)
    if polish:
        from pmsched.methods import hybrid

        hybrid.prepare(instance, backend)


def solve(instance: Instance, run: Run, *, alpha: float, k: int, node_time: float | None, polish: bool) -> None:
    if node_time is None:
        node_time = NODE_SHARE * run.time_limit if math.isfinite(run.time_limit) else UNLIMITED_NODE_TIME
    with prepared_solver(run) as solver:
        offer_lepst(run, alpha)
        quick.apply_quick_bounds(run)
        if not run.finished:
            _Tree(run, MilpSearch(run, solver), k, node_time, polish).explore()


class _Tree:
    """The right branches taken so far. They exclude only schedules that are no better than the run's best."""

    def __init__(self, run: Run, search: MilpSearch, k: int, node_time: float, polish: bool) -> None:
        self._run = run
        self._search = search
        self._k = k
        self._half_k = (k + 1) // 2
        self._node_time = node_time
        self._polish = polish
        self._right: list[Rows] = []
        self._nodes = 0

    def explore(self) -> None:
        run = self._run
        if run.best is None:  # LEPST met a dead end
            self._log("start", None, self._search.find_any([], None, math.inf))
        centre = run.best
        for left in range(MAX_DIVERSIFICATIONS, -1, -1):
            if centre is None or run.finished:
                break
            centre, radius = self._descend(centre)
            centre = self._diversify(centre, radius + self._half_k) if left and not run.finished else None
        if not run.finished:
            self._log("complement", None, self._search.finish(self._right))

    def _descend(self, centre: Schedule) -> tuple[Schedule, int]:
        """Move to better neighbours until two neighbourhoods in a row give none; return the last centre and radius."""
        centre, radius, stalled = self._polished(centre), self._k, False
        while not self._run.finished:
            outcome = self._search.improve([*self._right, within(centre.sequences, radius)], centre, self._node_time)
            self._log("neighbourhood", radius, outcome)
            if outcome.exhausted:
                self._right.append(beyond(centre.sequences, radius))
            elif outcome.schedule is not None or stalled:
                self._right.append(beyond(centre.sequences, 0))  # only the centre itself is known to be done with
            if outcome.schedule is not None:
                centre, radius, stalled = self._polished(outcome.schedule), self._k, False
            elif stalled:
                break
            else:
                radius, stalled = radius + (self._half_k if outcome.exhausted else -self._half_k), True
        return centre, radius

    def _diversify(self, centre: Schedule, radius: int) -> Schedule | None:
        """The first schedule found near `centre` that is not excluded yet, even if it is worse."""
        outcome = self._search.find_any([*self._right, within(centre.sequences, radius)], centre, self._node_time)
        self._log("diversification", radius, outcome)
        if outcome.exhausted:
            self._right.append(beyond(centre.sequences, radius))
        return outcome.schedule

    def _polished(self, schedule: Schedule) -> Schedule:
        run = self._run
        if not self._polish or run.finished:
            return schedule
        from pmsched.methods.hybrid import polish

        seconds, seed = min(POLISH_SHARE * self._node_time, run.remaining), run.seed ^ self._nodes
        sequences = polish(
            run.instance, schedule.sequences, seconds=seconds, seed=seed, should_stop=lambda: run.finished
        )
        return run.offer(sequences)

    def _log(self, kind: str, radius: int | None, outcome: SearchOutcome) -> None:
        self._nodes += 1
        found, best = outcome.schedule, self._run.best
        if outcome.exhausted:
            verdict = "exhausted" if found is None else "solved"
        else:
            verdict = "nothing found" if found is None else "found"
        logger.info(
            "node %d: %s, k %s, %s, makespan %s, best %s, %.2f s",
            self._nodes,
            kind,
            "-" if radius is None else radius,
            verdict,
            _makespan(found),
            _makespan(best),
            self._run.elapsed,
        )


def _makespan(schedule: Schedule | None) -> str:
    return "-" if schedule is None else f"{schedule.makespan:.12g}"
