"""Running the solver's pausable steps to their end."""

import math

from pmsched import Run
from pmsched.bounds.arborescence import ArborescenceBound
from pmsched.bounds.quick import QuickBounds
from pmsched.exact.prover import Prover
from pmsched.kernels.incumbent import Incumbent
from pmsched.kernels.jit import compile_kernels
from pmsched.kernels.network import makespan_of
from pmsched.search.annealing import Annealing, Landscape


def finish(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def assigned(instance):
    compile_kernels()
    quick = QuickBounds(instance)
    finish(quick.solve())
    return quick


def arborescence_bound(quick, upper, rounds):
    relaxation = ArborescenceBound(quick.assignment, quick.network)
    for _ in zip(range(rounds), relaxation.improve(lambda: upper), strict=False):
        pass
    return relaxation.bound


def alone(part, instance, work):
    """The result of the prover or the search alone, after the quick bounds and at most so much work."""
    quick, run, done = assigned(instance), Run(instance, time_limit=math.inf), 0
    incumbent = Incumbent(quick.steps, run)
    landscape = Landscape(quick)
    incumbent.offer(landscape.greedy, makespan_of(quick.network, landscape.greedy))
    if part == "prover":
        steps = Prover(QuickBounds(instance), incumbent).steps()
    else:
        incumbent.raise_bound(quick.bound)
        steps = Annealing(landscape, incumbent, 0, lambda: done / work).steps()
    for spent in steps:
        done += spent
        if done >= work or incumbent.closed:
            break
    incumbent.report(now=True)
    return run.result()
