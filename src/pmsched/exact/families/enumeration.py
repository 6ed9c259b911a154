"""Branch and bound over the set of families that each machine runs.

Each job has a price: its least weighted duration. A schedule collects every price, and a machine with a given set
collects at most the set's *yield*, a fractional knapsack within the target less the set's cheapest walk. So the
yields must add up to the prices, and the sets must cover the families. A dynamic programme gives the most that the
later machines can yield while covering what the earlier ones left, which cuts off nearly all choices.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from pmsched.bounds.family_entries import job_prices
from pmsched.exact.families.packing import OVERFULL, PACKED, UNDECIDED, Packing, new_packing, pack
from pmsched.exact.families.walks import Trail, new_trail, tabulate_walks
from pmsched.exact.verdict import Verdict
from pmsched.kernels.families import FamilyNetwork, sequence_along
from pmsched.kernels.jit import Ints, Ints2, inlined, kernel

_NO_YIELD = -(2**61)
_SLICE = 1_000_000
_PAUSED = max(PACKED, OVERFULL, UNDECIDED) + 1


class Tree(NamedTuple):
    """The state of the search over the machines' sets.

    By depth. Interchangeable machines stand together, and take their sets in the order of `sets`.
    """

    machine: Ints
    sets: Ints2  # that the machine may take, the highest yield first
    yields: Ints2  # of those sets; `_NO_YIELD` after the last
    later: Ints2  # by set: the most that the machines from here on yield while covering it
    choice: Ints  # the place in `sets`
    covered: Ints  # by the earlier machines,
    collected: Ints  # and the most that they collect
    walk: Ints2  # by kind and set
    worth: Ints  # by set: the prices of its jobs


class SetEnumeration:
    """Decides one target after another."""

    def __init__(self, network: FamilyNetwork, weights: Ints) -> None:
        self._network, self._trail = network, new_trail(network.num_families)
        self._kinds = np.unique(network.kind, return_index=True)[1]
        onward = np.empty((len(self._kinds), 1 << network.num_families, network.num_families), dtype=np.int64)
        self._walk = np.empty(onward.shape[:2], dtype=np.int64)
        weights = weights[self._kinds][network.kind]
        self._packing = new_packing(network, weights, job_prices(network, weights), onward, len(self._trail.family))
        self._tabulated = 0

    def decide(self, target: int, packing_budget: int) -> Generator[int, None, Verdict]:
        """Look for a schedule with no load above `target`. One packing that outruns its budget spoils the proof."""
        network, packing = self._network, self._packing
        for kind in range(self._tabulated, len(self._kinds)):
            tabulate_walks(network.changeover[self._kinds[kind]], packing.onward[kind], self._walk[kind])
            self._tabulated += 1
            yield packing.onward[kind].size * network.num_families
        tree = yield from self._plant(target)
        depth, proved = 0, True
        while depth >= 0:
            state, depth, work = _explore(network, tree, packing, self._trail, target, depth, packing_budget)
            yield work
            if state == PACKED:
                return Verdict(self._sequences())
            proved &= state != UNDECIDED
        return Verdict(impossible=proved)

    def _plant(self, target: int) -> Generator[int, None, Tree]:
        network, packing = self._network, self._packing
        machines, count = network.num_machines, 1 << network.num_families
        order = np.lexsort((network.kind, -packing.weight))
        worth = _over_sets(np.add.reduceat(packing.price[network.members], network.first_member[:-1]))
        sets, yields, later = np.full((3, machines + 1, count + 1), _NO_YIELD, dtype=np.int64)
        later[machines, 0] = 0
        for depth in reversed(range(machines)):
            by_set = self._yields(order[depth], target)
            sets[depth, :count] = np.argsort(-by_set, kind="stable")
            yields[depth, :count] = by_set[sets[depth, :count]]
            yield 100 * count + _cover(by_set, later[depth + 1], later[depth])
        choice, covered, collected = np.zeros((3, machines + 1), dtype=np.int64)
        choice[0] = -1
        return Tree(order, sets, yields, later, choice, covered, collected, self._walk, worth)

    def _yields(self, machine: int, target: int) -> Ints:
        """The most that a machine can collect with each set of families.

        The knapsack is bounded through its dual: for any rate, rate x room plus what each job earns above it.
        """
        network, weight, starts = self._network, int(self._packing.weight[machine]), self._network.first_member[:-1]
        duration, price = network.duration[network.members, machine], self._packing.price[network.members]
        fits = duration < network.forbidden
        room = np.maximum(target - self._walk[network.kind[machine]], -1)
        shortest = np.minimum(np.minimum.reduceat(duration, starts), network.forbidden)
        best = np.full(len(room), -_NO_YIELD)
        ratios = price[fits] // np.maximum(duration[fits], 1)
        rates = np.quantile(ratios, np.linspace(0, 1, 9)).astype(np.int64).tolist() if fits.any() else []
        for rate in {0, weight, *rates}:
            surplus = np.add.reduceat(np.maximum(price - rate * duration * fits, 0) * fits, starts)
            best = np.minimum(best, rate * room + _over_sets(surplus))
        return np.where(_over_sets(shortest) <= room, best, _NO_YIELD)

    def _sequences(self) -> list[list[int]]:
        packing, jobs = self._packing, self._network.num_jobs
        return [
            sequence_along(self._network, route[1 : route[0] + 1], packing.job[:jobs][packing.choice[:jobs] == machine])
            for machine, route in enumerate(packing.route.tolist())
        ]


def _over_sets(values: Ints) -> Ints:
    """For each set of families, the sum of its values."""
    sums = np.zeros(1, dtype=np.int64)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


@kernel
def _cover(by_set: Ints, later: Ints, result: Ints) -> int:
    """By set: the most that one more machine and the later ones yield while covering it. `by_set` is overwritten."""
    count, bit, work = len(by_set), 1, 0
    while bit < count:  # a set is also covered by any larger one
        for chosen in range(count):
            by_set[chosen] = max(by_set[chosen], by_set[chosen | bit])
        bit <<= 1
    for wanted in range(count):
        best, part = by_set[0] + later[wanted], wanted
        while part:
            best, part, work = max(best, by_set[part] + later[wanted ^ part]), (part - 1) & wanted, work + 1
        result[wanted] = best if best >= 0 else _NO_YIELD
    return work


@kernel
def _explore(
    network: FamilyNetwork, tree: Tree, packing: Packing, trail: Trail, target: int, depth: int, packing_budget: int
) -> tuple[int, int, int]:
    """Go on for a while; return the last packing's verdict if it ends the slice, the depth reached and the work."""
    everything, work = len(tree.worth) - 1, 0
    needed = tree.worth[everything]
    while depth >= 0 and work < _SLICE:
        work += 3
        place = tree.choice[depth] = tree.choice[depth] + 1
        gain, later = tree.yields[depth, place], tree.later[depth + 1]
        if tree.collected[depth] + gain + later[0] < needed:
            depth -= 1
            continue
        chosen, machine = tree.sets[depth, place], tree.machine[depth]
        covered = tree.covered[depth] | chosen
        collected = min(tree.collected[depth] + gain, tree.worth[covered])
        if collected + later[everything ^ covered] < needed:
            continue
        packing.chosen[machine], packing.walk[machine] = chosen, tree.walk[network.kind[machine], chosen]
        if depth + 1 < network.num_machines:
            depth += 1
            tree.covered[depth], tree.collected[depth] = covered, collected
            tree.choice[depth] = place - 1 if network.kind[tree.machine[depth]] == network.kind[machine] else -1
            continue
        work += 6 * network.num_machines * network.num_families
        if _passes_hall(network, tree, packing):
            verdict, effort = pack(network, packing, trail, target, packing_budget)
            work += effort
            if verdict != OVERFULL:
                return verdict, depth, work
    return _PAUSED, depth, work


@inlined
def _passes_hall(network: FamilyNetwork, tree: Tree, packing: Packing) -> bool:
    """Whether the sets chosen so far leave room for the jobs.

    Hall's condition, for some groups of machines: the families that only they have must fit on them.
    """
    machines, families, everything = network.num_machines, network.num_families, len(tree.worth) - 1
    for family in range(families):
        packing.hosts[family] = 0
        for machine in range(machines):
            packing.hosts[family] |= (packing.chosen[machine] >> family & 1) << machine
    for trial in range(2 * machines + families):
        if trial < 2 * machines:  # one machine, or all but one
            group = 1 << trial if trial < machines else ~(1 << trial - machines)
        else:
            group = packing.hosts[trial - 2 * machines]
        elsewhere, collected = 0, 0
        for depth in range(machines):
            if group >> tree.machine[depth] & 1:
                collected += tree.yields[depth, tree.choice[depth]]
            else:
                elsewhere |= packing.chosen[tree.machine[depth]]
        if collected < tree.worth[everything ^ elsewhere]:
            return False
    return True
