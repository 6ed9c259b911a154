"""A linear programme for any number of families: each kind of machine sends a flow through them, and works at them.

A unit of flow that passes through a family takes a *lot*: one or more of its jobs. The shares of a family add
up to 1, and the changeovers and lots of a kind fit within the makespan. Arcs and lots are priced in as they are needed,
and cuts make every group of families be entered as often as its work demands (Laporte, Nobert and Desrochers, 1985).

The bound does not rest on HiGHS' tolerances. It is computed afresh from the duals, any values of which are valid.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from pmsched.bounds.family_entries import job_prices
from pmsched.kernels.families import FamilyNetwork
from pmsched.kernels.jit import Flags, Flags3, Floats, Floats2, Floats3, Ints

_FIRST_ARCS = 3  # into each node
_PIVOTS_PER_SLICE = 1_000
_WORK_PER_PIVOT_AND_ROW = 30
_MAKESPAN = 1e3  # times are scaled to make it about this, far above HiGHS' tolerances
_USEFUL = -1e-6  # a reduced cost
_MARGIN = 1e-10  # of the terms' sizes: far above the rounding error of their sum
_ARTIFICIAL_COST = 10 * _MAKESPAN


class _Duals(NamedTuple):
    weight: Floats  # by kind
    arrive: Floats2  # by kind and node
    leave: Floats2
    cover: Floats  # by family
    cut: Floats


class FamilyFlow:
    """Solves the linear programme in slices.

    `bound` holds for every schedule. The network must be relaxed, and each job have a machine.
    """

    def __init__(self, network: FamilyNetwork, weights: Ints, lower: int) -> None:
        self.bound = 0
        # HiGHS refuses huge coefficients, which a `lower` near 0 would make.
        self._network, self._unit = network, max(1, lower, network.forbidden >> 20) / _MAKESPAN
        _, machines, self._counts = np.unique(network.kind, return_index=True, return_counts=True)
        self._starts, self._family = network.first_member[:-1], network.family[network.members]
        duration = network.duration[network.members].T[machines]
        self._duration = np.where(duration < network.forbidden, duration / self._unit, np.inf)
        self._time = self._arc_times(network.changeover[machines])
        price = np.maximum(job_prices(network, weights)[network.members], 1e-3)
        self._share = price / np.add.reduceat(price, self._starts)[self._family]  # of each job in its family

        kinds, nodes = self._time.shape[:2]
        self._arrive = kinds + np.arange(kinds * nodes).reshape(kinds, nodes)  # rows, after a load row for each kind
        self._leave = self._arrive + kinds * nodes
        self._cover = kinds + 2 * kinds * nodes + np.arange(nodes - 1)
        self._arc_column = np.full(self._time.shape, -1)
        self._cuts: list[Flags] = []  # by node: whether it is in the group,
        self._entries: list[int] = []  # and how often the group is entered
        self._tried: set[tuple[bytes, int]] = set()
        self._floor = np.full(self._time.shape, -np.inf)  # by arc: a bound on the schedules that use it
        self._highs = self._new_programme()

    def improve(self, known_makespan: Callable[[], int]) -> Iterator[int]:
        """Raise `bound` until no column or cut helps.

        Yield the work done at each pause. The cuts hold for schedules that beat the known makespan.
        """
        highs, ceiling = self._highs, math.inf
        while True:
            # HiGHS fixes its number of threads at a thread's first run, and the user's may differ from ours.
            with ThreadPoolExecutor(max_workers=1) as own_thread:
                own_thread.submit(highs.run).result()
            pivots = max(0, highs.getInfo().simplex_iteration_count)
            work = 1_000_000 + pivots * highs.getNumRow() * _WORK_PER_PIVOT_AND_ROW
            if highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit:
                yield work
                continue
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            solution = highs.getSolution()
            value, added = self._price(self._read_duals(np.array(solution.row_dual)))
            self.bound = int(min(max(self.bound, value), ceiling))
            yield work + 20 * (self._time.size + self._duration.size)
            if not added:
                ceiling = known_makespan()
                if not self._separate(np.array(solution.col_value), ceiling):
                    return

    def usable_arcs(self, target: int) -> Flags3:
        """Which arcs a schedule within `target` can use.

        Reduced-cost fixing, by kind, tail and head. The target must be below every makespan that was known.
        """
        return (self._floor <= target) & (self._time < np.inf)

    def target_with(self, arcs: int) -> float:
        """The target that leaves about so many usable arcs; infinity if there are not that many."""
        return float(np.partition(self._floor, arcs, axis=None)[arcs]) if arcs < self._floor.size else math.inf

    def _arc_times(self, changeover: NDArray[np.int64]) -> Floats3:
        runs = np.logical_or.reduceat(self._duration < np.inf, self._starts, axis=1)
        runs = np.pad(runs, ((0, 0), (0, 1)), constant_values=True)
        usable = (changeover < self._network.forbidden) & runs[:, :, None] & runs[:, None, :]
        families = np.arange(len(self._starts))
        usable[:, families, families] = False  # the depot keeps its loop, for an idle machine
        return np.where(usable, changeover / self._unit, np.inf)

    def _new_programme(self) -> highspy.Highs:
        self._highs = highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS_PER_SLICE)
        kinds, nodes = self._arrive.shape
        demand = np.zeros(self._cover[-1] + 1)
        demand[self._arrive[:, -1]] = demand[self._leave[:, -1]] = self._counts
        demand[self._cover] = 1
        lower = np.concatenate([np.full(kinds, -np.inf), demand[kinds:]])
        highs.addRows(len(demand), lower, demand, 0, [], [], [])
        self._add_column(list(range(kinds)), (-self._counts).tolist(), cost=1.0)  # the makespan
        for row in self._cover:
            self._add_column([row], [1.0], _ARTIFICIAL_COST)
        cheap = self._time <= np.sort(self._time, axis=1)[:, min(_FIRST_ARCS, nodes) - 1, None]
        cheap &= cheap.cumsum(axis=1) <= 2 * _FIRST_ARCS
        cheap[:, -1] = cheap[:, :, -1] = True
        self._add_arcs(cheap & (self._time < np.inf))
        everywhere = np.logical_or.reduceat(self._duration < np.inf, self._starts, axis=1)
        self._add_lots(self._duration < np.inf, everywhere)
        return highs

    def _add_column(self, rows: list[int], values: list[float], cost: float = 0.0) -> None:
        self._highs.addCol(cost, 0, np.inf, len(rows), np.array(rows, dtype=np.int32), np.array(values, dtype=float))

    def _add_arcs(self, wanted: NDArray[np.bool_]) -> int:
        first_cut = self._cover[-1] + 1
        arcs = np.argwhere(wanted & (self._arc_column < 0)).tolist()
        for kind, tail, head in arcs:
            self._arc_column[kind, tail, head] = self._highs.getNumCol()
            cuts = [first_cut + number for number, group in enumerate(self._cuts) if group[head] and not group[tail]]
            rows = [kind, self._leave[kind, tail], self._arrive[kind, head], *cuts]
            self._add_column(rows, [self._time[kind, tail, head]] + [1.0] * (len(rows) - 1))
        return len(arcs)

    def _add_lots(self, taken: NDArray[np.bool_], wanted: NDArray[np.bool_]) -> int:
        """Add a column for each wanted family's lot. `taken` is by kind and job, and `wanted` by kind and family."""
        times = np.add.reduceat(np.where(taken, self._duration, 0), self._starts, axis=1)
        shares = np.add.reduceat(taken * self._share, self._starts, axis=1)
        for kind, family in np.argwhere(wanted).tolist():
            rows = [kind, self._arrive[kind, family], self._leave[kind, family], self._cover[family]]
            self._add_column(rows, [times[kind, family], -1.0, -1.0, shares[kind, family]])
        return int(wanted.sum())

    def _read_duals(self, dual: Floats) -> _Duals:
        weight, cut = np.maximum(-dual[: len(self._counts)], 0), np.maximum(dual[self._cover[-1] + 1 :], 0)
        return _Duals(weight, dual[self._arrive], dual[self._leave], dual[self._cover], cut)

    def _price(self, duals: _Duals) -> tuple[int, int]:
        """Return the Lagrangian bound of these duals, and how many useful columns were added."""
        weight, sizes = duals.weight[:, None], np.diff(self._network.first_member)
        arcs = weight[:, :, None] * np.where(self._time < np.inf, self._time, 0)
        arcs -= duals.leave[:, :, None] + duals.arrive[:, None, :]
        for group, value in zip(self._cuts, duals.cut, strict=True):
            arcs -= value * (~group[:, None] & group)
        arcs[self._time == np.inf] = np.inf
        runs = self._duration < np.inf
        earned = duals.cover[self._family] * self._share - weight * np.where(runs, self._duration, 0)
        earned[~runs] = -np.inf
        most = np.maximum.reduceat(earned, self._starts, axis=1)
        best_job = runs & (earned == most[:, self._family])
        earlier = best_job.cumsum(axis=1) - best_job
        taken = (earned > 0) | (best_job & (earlier == earlier[:, self._starts][:, self._family]))  # one of any ties
        best_lot = np.add.reduceat(np.maximum(earned, 0), self._starts, axis=1) + np.minimum(most, 0)
        lots = (duals.arrive + duals.leave)[:, :-1] - best_lot

        # Each visit to a family runs a job of it, which limits how often a column with a negative cost can be used.
        terms = np.concatenate(
            [
                duals.cover,
                duals.cut * self._entries,
                (duals.arrive + duals.leave)[:, -1] * self._counts,
                np.minimum(arcs.min(axis=(0, 1)), 0) * np.append(sizes, self._counts.sum()),
                np.minimum(lots.min(axis=0), 0) * sizes,
            ]
        )
        scale = sum(float(np.abs(part).sum()) for part in (terms, *duals)) + 1
        value, total_weight = 0, float(duals.weight @ self._counts)
        if total_weight > 0.5:
            total, at_node = math.fsum(terms) - _MARGIN * scale, np.pad(np.maximum(lots, 0), ((0, 0), (0, 1)))
            with_arc = total + (np.maximum(arcs, 0) + at_node[:, :, None] + at_node[:, None, :]) * (1 - _MARGIN)
            np.maximum(self._floor, with_arc / total_weight * self._unit, out=self._floor)
            value = math.ceil(total / total_weight * self._unit)
        best_arcs = (arcs < _USEFUL) & (arcs == arcs.min(axis=1, keepdims=True))
        return value, self._add_arcs(best_arcs) + self._add_lots(taken, lots < _USEFUL)

    def _separate(self, level: Floats, makespan: int) -> bool:
        """Add the cuts that the flow breaks: for each family, and each group that is joined by enough flow."""
        flow = np.where(self._arc_column >= 0, level[self._arc_column], 0).sum(axis=0)
        work = np.append(np.add.reduceat(self._duration.min(axis=0), self._starts), 0) * self._unit
        # A machine's first job may pay less than the setup inside its family.
        capacity = max(1, makespan - min(0, int(self._network.changeover[:, -1].min())))
        before = len(self._cuts)
        for group in _groups(flow):
            entries = max(1, math.ceil(work[group].sum() / capacity - 1e-6))
            if flow[~group][:, group].sum() < entries - 0.01 and (group.tobytes(), entries) not in self._tried:
                self._tried.add((group.tobytes(), entries))  # an artificial column may keep it broken
                columns = self._arc_column[:, ~group][:, :, group]
                columns = columns[columns >= 0].astype(np.int32)
                self._highs.addRow(entries, np.inf, len(columns), columns, np.ones(len(columns)))
                self._add_column([self._highs.getNumRow() - 1], [1.0], _ARTIFICIAL_COST)
                self._cuts.append(group)
                self._entries.append(entries)
        return len(self._cuts) > before


def _groups(flow: Floats2) -> Iterator[Flags]:
    """The families alone, then the groups that come from merging the two with the most flow between them, in turn."""
    families = len(flow) - 1
    groups, between = np.eye(families, families + 1, dtype=np.bool_), (flow + flow.T)[:-1, :-1]
    yield from groups.copy()
    for _ in range(families - 1):
        np.fill_diagonal(between, 0)
        one, other = np.unravel_index(between.argmax(), between.shape)
        if between[one, other] <= 1e-6:
            return
        groups[one] |= groups[other]
        between[one] += between[other]
        between[:, one] += between[:, other]
        between[other] = between[:, other] = 0
        yield groups[one].copy()
