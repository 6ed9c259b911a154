"""Running the solver's pausable steps to their end."""

import math

import pmsched
from pmsched.bounds.quick import QuickBounds
from pmsched.kernels.jit import compile_kernels
from pmsched.methods.hybrid.table import WORKERS
from pmsched.methods.hybrid.workspace import Workspace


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


def makespan_workspace(instance):
    compile_kernels()
    return Workspace(instance, "makespan", pmsched.Run(instance, time_limit=math.inf), lambda: 0.0)


def alone(part, instance, work):
    """The result of the provers and bounds, or of the annealing, with a start, the assignment and so much work."""
    kept = {"insertion", "assignment", *(["annealing"] if part == "search" else [])}
    if part == "prover":
        kept |= {worker.name for worker in WORKERS if worker.role != "search"}
    return pmsched.solve(instance, work_limit=work / 6e8, without=[w.name for w in WORKERS if w.name not in kept])
