"""Running the solver's pausable steps to their end."""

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
