"""Gurobi, through gurobipy."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB
from scipy.sparse import csr_matrix

from pmsched.mip.backend import SLACK, Listener, SolverFault
from pmsched.mip.model import Model
from pmsched.mip.rows import Integers, Rows
from pmsched.problem import InputError

_FREE_SIZE = 2000  # columns, and rows, under the licence that comes with gurobipy
_NUM_SEEDS = 2_000_000_001
_ADVICE = (
    "Get a full licence, free for academic use, at https://www.gurobi.com/academia/ and name its file in "
    "GRB_LICENSE_FILE; or choose backend=cpsat, which needs none (--backend cpsat for pmsched solve)."
)


class Licence:
    """A Gurobi environment and its one model. Where licences are counted, each live environment takes one."""

    def __init__(self) -> None:
        self._environment: gp.Env | None = None
        self._model: gp.Model | None = None

    def acquire(self) -> gp.Env:
        """This may wait for a licence server."""
        if self._environment is None:
            with _licence_errors():
                self._environment = gp.Env(params={"OutputFlag": 0})
        return self._environment

    def new_model(self) -> gp.Model:
        if self._model is not None:
            self._model.dispose()
        with _licence_errors():
            self._model = gp.Model(env=self.acquire())
        return self._model

    def release(self) -> None:
        for held in (self._model, self._environment):  # an environment outlives `dispose` while it has a model
            if held is not None:
                held.dispose()
        self._model = self._environment = None


LICENCE = Licence()  # of this process's solver


def check_licence(size: int) -> None:
    """Solve an empty model of `size` columns, or of just enough to tell a size-limited licence."""
    licence = Licence()
    try:
        with _licence_errors():
            model = licence.new_model()
            model.addMVar(min(size, _FREE_SIZE + 1))
            model.optimize()
    finally:
        licence.release()


class GurobiSolver:
    def __init__(self, model: Model, threads: int, seed: int) -> None:
        self._gurobi: Any = LICENCE.new_model()
        settings = {"Threads": threads, "Seed": seed % _NUM_SEEDS, "MIPGap": 0, "MIPGapAbs": SLACK, "IntFeasTol": 1e-6}
        for name, value in settings.items():
            self._gurobi.setParam(name, value)
        columns = np.arange(len(model.upper))
        self._columns: Any = self._gurobi.addMVar(
            len(columns),
            ub=model.upper.astype(np.float64),
            obj=(columns == model.makespan).astype(np.float64),
            vtype=np.where(columns < model.num_binaries, GRB.BINARY, GRB.CONTINUOUS),
        )
        self._makespan = self._columns[model.makespan]
        for rows in model.rows.values():
            self._add(rows)
        self._restrictions: list[Any] = []
        self._gurobi.update()

    def restrict(self, rows: Sequence[Rows], cutoff: int) -> None:
        for constraints in self._restrictions:
            self._gurobi.remove(constraints)
        self._restrictions = [self._add(block) for block in rows]
        self._makespan.UB = cutoff + SLACK
        self._gurobi.update()

    def solve(self, start: Integers | None, seconds: float, listener: Listener) -> bool:
        def callback(model: Any, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                listener.solution(model.cbGetSolution(self._columns))
            elif where == GRB.Callback.MIP:
                listener.bound(model.cbGet(GRB.Callback.MIP_OBJBND))

        gurobi = self._gurobi
        gurobi.reset()
        self._columns.Start = GRB.UNDEFINED if start is None else start.astype(np.float64)
        gurobi.Params.TimeLimit = seconds
        with _licence_errors():
            gurobi.optimize(callback)
        if gurobi.SolCount:
            listener.solution(self._columns.X)
        infeasible = gurobi.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD)  # every column is bounded
        if infeasible or gurobi.Status == GRB.OPTIMAL:
            listener.bound(math.inf if infeasible else gurobi.ObjBound)
            return True
        if gurobi.Status == GRB.MEM_LIMIT:
            raise MemoryError
        if gurobi.Status not in (GRB.TIME_LIMIT, GRB.INTERRUPTED):
            names = {GRB.NUMERIC: "a numerical error", GRB.SUBOPTIMAL: "tolerances that it could not meet"}
            raise SolverFault("gurobi", names.get(gurobi.Status, f"the status {gurobi.Status}"))
        return False

    def interrupt(self) -> None:
        self._gurobi.terminate()

    def _add(self, rows: Rows) -> Any:
        values = rows.coefficients.astype(np.float64, order="C").ravel()
        matrix = csr_matrix((values, rows.columns.flatten(), rows.starts), shape=(len(rows), self._columns.size))
        return self._gurobi.addMConstr(matrix, self._columns, rows.sense, rows.rhs.astype(np.float64))


@contextmanager
def _licence_errors() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            limit = f"{_FREE_SIZE:,} variables and constraints, about 15 jobs on 3 machines"
            raise InputError(f"The model is too large for this Gurobi licence ({limit}). {_ADVICE}") from None
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError from None
        raise InputError(f"Gurobi cannot run: {str(error).rstrip('.')}. {_ADVICE}") from None
