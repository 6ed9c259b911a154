"""CP-SAT, through OR-Tools."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model_helper as sat  # `cp_model` would load pandas, and builds row by row

from pmsched.mip.backend import Listener
from pmsched.mip.model import Model
from pmsched.mip.rows import Integers, Rows

_UNBOUNDED = 2**60
_ONE_THREAD = ""


class Solver:
    def __init__(self, model: Model, threads: int, seed: int) -> None:
        self._model = model
        self._proto: Any = sat.CpModelProto()
        for upper in model.upper.tolist():
            self._proto.variables.add().domain.extend((0, upper))
        self._proto.objective.vars.append(model.makespan)
        self._proto.objective.coeffs.append(1)
        for rows in model.rows.values():
            self._add(rows)
        self._restrictions: list[Any] = []
        self._parameters: Any = sat.SatParameters()
        self._parameters.merge_text_format(
            f"num_workers: {threads} random_seed: {seed} catch_sigint_signal: false absolute_gap_limit: 0 "
            + (_ONE_THREAD if threads == 1 else "")
        )
        self._search: Any = sat.SolveWrapper()

    def restrict(self, rows: Sequence[Rows], cutoff: int) -> None:
        self._proto.variables[self._model.makespan].domain[1] = cutoff
        for constraint in self._restrictions:  # a constraint cannot be deleted, but an empty one is ignored
            constraint.clear_linear()
        wanted = [(block, row) for block in rows for row in range(len(block))]
        self._restrictions += [self._proto.constraints.add() for _ in range(len(wanted) - len(self._restrictions))]
        for constraint, (block, row) in zip(self._restrictions, wanted, strict=False):
            _write_linear(constraint, block, row)

    def solve(self, start: Integers | None, seconds: float, listener: Listener) -> bool:
        self._proto.clear_solution_hint()
        if start is not None:
            self._proto.solution_hint.vars.extend(range(len(start)))
            self._proto.solution_hint.values.extend(start.tolist())
        self._parameters.max_time_in_seconds = seconds
        callback = _Callback(listener)
        self._search = sat.SolveWrapper()
        self._search.set_parameters(self._parameters)
        self._search.add_solution_callback(callback)
        self._search.add_best_bound_callback(listener.bound)
        response = self._search.solve(self._proto)
        if response.status == sat.CpSolverStatus.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refuses the model: {response.solution_info}")
        if response.status == sat.CpSolverStatus.INFEASIBLE:
            listener.bound(math.inf)
        elif response.status != sat.CpSolverStatus.UNKNOWN:
            listener.bound(response.best_objective_bound)
        return response.status in (sat.CpSolverStatus.OPTIMAL, sat.CpSolverStatus.INFEASIBLE)

    def interrupt(self) -> None:
        self._search.stop_search()

    def _add(self, rows: Rows) -> None:
        """Write rows in the form that CP-SAT's presolve would take far longer to find."""
        add = self._proto.constraints.add
        if not self._switched_by_first(rows):
            for row in range(len(rows)):
                _write_linear(add(), rows, row)
            return
        rest = Rows(rows.columns[:, 1:], rows.coefficients[:, 1:], ">", rows.rhs - rows.coefficients[:, 0])
        clauses = rest.columns.max() < self._model.num_binaries and (rest.coefficients == 1).all()
        clauses = clauses and (rest.rhs == 1).all()
        for row, switch in enumerate(rows.columns[:, 0].tolist()):
            constraint = add()
            if clauses:
                constraint.bool_or.literals.extend([-1 - switch, *rest.columns[row].tolist()])
            else:
                constraint.enforcement_literal.append(switch)
                _write_linear(constraint, rest, row)

    def _switched_by_first(self, rows: Rows) -> bool:
        """Whether each row begins with a binary, and holds by the columns' bounds alone while that is 0."""
        if rows.sense != ">" or rows.columns[:, 0].max() >= self._model.num_binaries:
            return False
        row, place = np.nonzero(rows.coefficients[:, 1:] < 0)
        least = np.zeros(len(rows), dtype=np.int64)
        np.add.at(least, row, rows.coefficients[row, place + 1] * self._model.upper[rows.columns[row, place + 1]])
        return bool((least >= rows.rhs).all())


def _write_linear(constraint: Any, rows: Rows, row: int) -> None:
    linear, rhs = constraint.linear, rows.rhs.item(row)
    linear.vars.extend(rows.columns[row].tolist())
    linear.coeffs.extend(rows.coefficients[row].tolist())
    linear.domain.extend((-_UNBOUNDED if rows.sense == "<" else rhs, _UNBOUNDED if rows.sense == ">" else rhs))


class _Callback(sat.SolutionCallback):
    def __init__(self, listener: Listener) -> None:
        super().__init__()
        self._listener = listener

    def OnSolutionCallback(self) -> None:
        self._listener.solution(np.fromiter(self.Response().solution, dtype=np.float64))
