"""Running the solver's pausable steps to their end."""

from pmsched.bounds.forest import Forest
from pmsched.bounds.valid import QuickBounds, prepare


def finish(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def assigned(instance):
    prepare()
    quick = QuickBounds(instance)
    finish(quick.solve())
    return quick


def forest_bound(quick, upper, rounds):
    forest = Forest(quick.assignment, quick.network)
    for _ in zip(range(rounds), forest.improve(lambda: upper), strict=False):
        pass
    return forest.bound
