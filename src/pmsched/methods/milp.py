"""The paper's first method: its MILP, handed to a solver as it is."""

from pmsched.bounds import quick
from pmsched.methods.lepst import offer_lepst
from pmsched.methods.milp_search import MilpSearch, prepare_backend, prepared_solver
from pmsched.methods.options import LepstOptions
from pmsched.methods.run import Run
from pmsched.problem import Instance


def prepare(instance: Instance, backend: str, **options: object) -> None:
    prepare_backend(instance, backend)


def solve(instance: Instance, run: Run, *, warm_start: bool) -> None:
    with prepared_solver(run) as solver:
        if warm_start:
            offer_lepst(run, LepstOptions().alpha)
        quick.apply_quick_bounds(run)
        if not run.finished:
            MilpSearch(run, solver).finish()
