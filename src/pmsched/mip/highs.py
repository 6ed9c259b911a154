"""HiGHS, through highspy."""

import math
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from pmsched.mip.backend import SLACK, Listener, SolverFault
from pmsched.mip.model import Model
from pmsched.mip.rows import Integers, Rows

_Status = highspy.HighsModelStatus


class HighsSolver:
    def __init__(self, model: Model, threads: int, seed: int) -> None:
        self._model = model
        self._interrupted = False
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.resetGlobalScheduler(True)  # it keeps the thread count of an earlier model
        self._set(output_flag=False, threads=threads, random_seed=seed, mip_rel_gap=0.0, mip_abs_gap=SLACK)
        self._highs.addVars(len(model.upper), np.zeros(len(model.upper)), model.upper.astype(np.float64))
        binaries = np.arange(model.num_binaries, dtype=np.int32)
        self._highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), dtype=np.uint8))
        self._highs.changeColCost(model.makespan, 1.0)
        for rows in model.rows.values():
            self._add(rows)
        self._num_rows = self._highs.getNumRow()

    def restrict(self, rows: Sequence[Rows], cutoff: int) -> None:
        old = np.arange(self._num_rows, self._highs.getNumRow(), dtype=np.int32)
        self._highs.deleteRows(len(old), old)
        for block in rows:
            self._add(block)
        self._highs.changeColBounds(self._model.makespan, 0.0, cutoff + SLACK)

    def solve(self, start: Integers | None, seconds: float, listener: Listener) -> bool:
        def poll(event: Any) -> None:
            listener.bound(event.data_out.mip_dual_bound)
            event.interrupt(self._interrupted)

        highs, self._interrupted = self._highs, False
        highs.clearSolver()
        highs.clearCallbacks()
        highs.cbMipImprovingSolution.subscribe(lambda event: listener.solution(np.array(event.data_out.mip_solution)))
        highs.cbMipInterrupt.subscribe(poll)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(np.float64))
        self._set(time_limit=seconds)
        highs.run()
        status, solution = highs.getModelStatus(), highs.getSolution()
        if status == _Status.kMemoryLimit:  # or a study would store the stunted run as a result
            raise MemoryError
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            listener.solution(np.array(solution.col_value))  # one found in presolve reaches no callback
        if status == _Status.kInfeasible:
            listener.bound(math.inf)
        elif status == _Status.kOptimal:
            listener.bound(highs.getInfo().mip_dual_bound)
        elif status not in (_Status.kTimeLimit, _Status.kInterrupt):
            raise SolverFault("highs", f"the status {highs.modelStatusToString(status)!r}")
        return status in (_Status.kOptimal, _Status.kInfeasible)

    def interrupt(self) -> None:
        self._interrupted = True

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise RuntimeError(f"HiGHS refuses {name} = {value!r}.")

    def _add(self, rows: Rows) -> None:
        lower = np.where(rows.sense == "<", -np.inf, rows.rhs)
        upper = np.where(rows.sense == ">", np.inf, rows.rhs)
        columns, values = rows.columns.ravel(), rows.coefficients.astype(np.float64, order="C").ravel()
        status = self._highs.addRows(len(rows), lower, upper, len(columns), rows.starts[:-1], columns, values)
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refuses the model's rows.")
