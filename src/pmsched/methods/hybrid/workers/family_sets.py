"""A prover that tries every set of families on every machine.

It needs that staying in a family takes no longer than entering it from another. Its tree grows fast with the target,
so the steps from below cost little more than the last one.
"""

from collections.abc import Iterator
from functools import partial

from pmsched.exact.families.enumeration import SetEnumeration
from pmsched.exact.verdict import until
from pmsched.methods.hybrid.workers.family_insertion import family_networks
from pmsched.methods.hybrid.workspace import Workspace

_FIRST_PACKING_BUDGET, _LAST_PACKING_BUDGET = 300_000, 100_000_000
_LAST_STRETCH = 1000  # within one part in so many of the best makespan, that is attacked directly


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    networks, incumbent = workspace.shared(family_networks), workspace.makespan
    if networks.relaxed is not networks.given:
        return
    enumeration = SetEnumeration(networks.given, networks.weights)
    budget = _FIRST_PACKING_BUDGET
    while not incumbent.closed and budget <= _LAST_PACKING_BUDGET:
        gap = incumbent.upper - incumbent.lower
        direct = incumbent.best is None or gap <= max(2, incumbent.upper // _LAST_STRETCH)
        target = incumbent.upper - 1 if direct else incumbent.lower + gap // 2
        verdict = yield from until(enumeration.decide(target, budget), condition=partial(incumbent.is_settled, target))
        if verdict is not None and not verdict.hand_to(incumbent, target):
            budget *= 6
