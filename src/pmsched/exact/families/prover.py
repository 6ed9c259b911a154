"""Bounds and proofs by families, from cheap to strong."""

from collections.abc import Iterator
from functools import partial

from pmsched.bounds.family_flow import FamilyFlow
from pmsched.exact.families.enumeration import SetEnumeration
from pmsched.exact.verdict import until
from pmsched.kernels.families import FamilyNetwork, family_makespan
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import Ints

_FIRST_PACKING_BUDGET, _LAST_PACKING_BUDGET = 300_000, 100_000_000
_LAST_STRETCH = 1000  # within one part in so many of the best makespan, it is attacked directly


class FamilyProver:
    """Raises the lower bound. The network is relaxed; if the instance is `regular`, that changed nothing."""

    def __init__(self, network: FamilyNetwork, weights: Ints, incumbent: Incumbent, regular: bool) -> None:
        self._network, self._weights, self._incumbent = network, weights, incumbent
        self._enumerates = regular and SetEnumeration.suits(network)
        self._share = 1.0

    def share(self) -> float:
        """Its claim on the time, where a search has 1."""
        return self._share

    def steps(self) -> Iterator[int]:
        """Yield the work done at each pause, until there is nothing left to try."""
        if FamilyFlow.suits(self._network):
            flow = FamilyFlow(self._network, self._weights, self._incumbent.lower)
            for work in flow.improve(lambda: self._incumbent.upper):
                self._incumbent.raise_bound(flow.bound)
                yield work
            self._weights = flow.weights
        if self._enumerates:
            self._share = 2.0
            yield from self._bisect()

    def _bisect(self) -> Iterator[int]:
        """The tree grows fast with the target, so the steps from below cost little more than the last one."""
        incumbent, budget = self._incumbent, _FIRST_PACKING_BUDGET
        enumeration = SetEnumeration(self._network, self._weights)
        while not incumbent.closed and budget <= _LAST_PACKING_BUDGET:
            gap = incumbent.upper - incumbent.lower
            direct = incumbent.best is None or gap <= max(2, incumbent.upper // _LAST_STRETCH)
            target = incumbent.upper - 1 if direct else incumbent.lower + gap // 2
            verdict = yield from until(enumeration.decide(target, budget), condition=partial(incumbent.reached, target))
            if verdict is None:
                continue
            if verdict.impossible:
                incumbent.raise_bound(target + 1)
            elif verdict.sequences is not None:
                incumbent.offer(verdict.sequences, family_makespan(self._network, verdict.sequences))
            else:
                budget *= 6
