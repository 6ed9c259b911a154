"""One thread's Lagrangian heuristic: rounds that aim just below the best makespan, each longer than the one before."""

from collections.abc import Generator, Iterator

import numpy as np

from pmsched.bounds.quick import QuickBounds
from pmsched.kernels.incumbent import MakespanView
from pmsched.kernels.jit import Floats
from pmsched.kernels.network import least_setups
from pmsched.search.criterion import search_weights
from pmsched.search.lagrangian.arcs import cheapest_arcs
from pmsched.search.lagrangian.beam import new_beam
from pmsched.search.lagrangian.cover import Pressure, new_cover, sweep
from pmsched.search.tuning import LAGRANGIAN_TUNING as TUNING
from pmsched.search.tuning import ROUND_GROWTH

_SLICE = 1_000_000
_WORK_PER_CELL = 12  # of ranking the arcs


class LagrangianHeuristic:
    """Moves the jobs' prices in rounds, and offers each schedule that they lead to."""

    def __init__(self, quick: QuickBounds, incumbent: MakespanView, seed: int) -> None:
        self._quick, self._incumbent = quick, incumbent
        self._network = network = quick.network
        self._weight, self._random = search_weights(quick.assignment.weights), np.array([seed], dtype=np.int64)
        self._least_per_job = (least_setups(network) + network.processing[:, : network.num_jobs]).min(axis=0).mean()

    def steps(self) -> Iterator[int]:
        """Search in rounds for ever, and yield the work done at each pause."""
        jobs, assignment = self._network.num_jobs, self._quick.assignment
        while self._incumbent.best is None:
            yield _SLICE  # it passes its turn
        price = (assignment.row_price[:jobs] + assignment.column_price[:jobs]).astype(np.float64)
        length = TUNING.first_round * jobs**2
        while True:
            price = yield from self._round(price, length)
            length *= ROUND_GROWTH

    def _round(self, price: Floats, length: float) -> Generator[int, None, Floats]:
        """Go on for `length` work, or longer while that pays; return the prices, summed over the round.

        Under a tight target all prices climb, which weakens the penalty, as heat would. So each round brings them back
        to the scale of the times. Within it, the step shrinks over and over, so that the conflicts can die down.
        """
        network, incumbent, jobs = self._network, self._incumbent, self._network.num_jobs
        per_machine = max(jobs / network.num_machines, 1.0)
        per_job = incumbent.upper / per_machine
        penalty = TUNING.penalty * max(per_job - self._least_per_job, TUNING.least_spread * per_job, 1.0)
        price = price * per_job / price.mean() if price.mean() > 0 else np.full(jobs, per_job)
        arcs = cheapest_arcs(network, self._weight, price, min(round(TUNING.degree), jobs - 1))
        yield _WORK_PER_CELL * len(arcs.out_of) * jobs**2
        beam = new_beam(jobs, round(TUNING.buckets_per_job * per_machine + TUNING.extra_buckets), round(TUNING.width))
        cover, cycle = new_cover(network, self._weight, price, self._random), TUNING.cycle * jobs**2
        first_step = TUNING.first_step * min(1.0, TUNING.short_sequence / per_machine)
        total, done, end = price.copy(), 0, length
        while done < end:
            step = first_step * (TUNING.last_step / TUNING.first_step) ** (done / cycle % 1)
            pressure = Pressure(max(incumbent.upper - 1, 1), penalty, step, TUNING.lag)
            is_schedule, work = sweep(network, self._weight, arcs, beam, cover, pressure, _SLICE)
            done, total = done + work, total + cover.price
            if is_schedule:
                end = max(end, done + length / 2)
                sequences = [row[:size].tolist() for row, size in zip(cover.sequence, cover.size, strict=True)]
                incumbent.offer(sequences, int(cover.load.max()))
            yield work
        return total
