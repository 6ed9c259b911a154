"""Running the solver's pausable steps to their end."""

from pmsched.bounds.arborescence import ArborescenceBound
from pmsched.bounds.quick import QuickBounds
from pmsched.kernels.jit import compile_kernels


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
