"""CP-SAT, through OR-Tools."""

import math
import threading
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model_helper as sat  # `cp_model` would load pandas, and builds row by row

from pmsched.mip.backend import Listener, SolverFault, SolverOptions, check_option_name, refused_value
from pmsched.mip.cpsat_presolve import guard_presolve
from pmsched.mip.model import Model
from pmsched.mip.rows import Integers, Rows
from pmsched.problem import InputError

_UNBOUNDED = 2**60

# Up to this size CP-SAT's defaults reach a proof soonest. Beyond it no proof is in reach, and presolve, probing
# and the LP use up a neighbourhood's time before the first hundred conflicts.
_PROVABLE_JOBS = 10
_LEAN = """
    cp_model_presolve: false  cp_model_probing_level: 0  symmetry_level: 0  linearization_level: 0
    use_sat_inprocessing: false  auto_detect_greater_than_at_least_one_of: false
"""
_MANY_THREADS = "extra_subsolvers: 'quick_restart_no_lp'"
# The same for a search of any length: a neighbourhood must get the search that the whole MILP gets.
_TAKING_TURNS = "interleave_search: true  subsolvers: 'quick_restart_no_lp'"  # with CP-SAT's own LNS, on one thread
_USERS_LIMITS = ("max_number_of_conflicts", "max_deterministic_time", "max_num_deterministic_batches", "stop_after_")
_RESERVED = (
    "max_time_in_seconds",
    "num_workers",
    "num_search_workers",
    "random_seed",
    "catch_sigint_signal",
    "log_to_stdout",
    "fix_variables_to_their_hinted_value",
    "instantiate_all_variables",
    "subsolver_params",
    "absolute_gap_limit",
    "relative_gap_limit",
)


class CpSatSolver:
    def __init__(self, model: Model, threads: int, seed: int, options: SolverOptions | None = None) -> None:
        self._options = options or {}
        self._model = model
        self._proto: Any = sat.CpModelProto()
        for upper in model.upper.tolist():
            self._proto.variables.add().domain.extend((0, upper))
        self._proto.objective.vars.append(model.objective)
        self._proto.objective.coeffs.append(1)
        for rows in model.rows.values():
            self._add(rows)
        self._largest_sum = self._largest_sum_in(model.rows.values())
        self._restrictions: list[Any] = []
        self._threads = threads
        self._seed = seed
        self._search: Any = sat.SolveWrapper()
        self._interrupted = False

    @staticmethod
    def check_options(options: SolverOptions) -> None:
        parameters = sat.SatParameters()
        known = [name for name, member in vars(sat.SatParameters).items() if isinstance(member, property)]
        for name, value in options.items():
            check_option_name("cpsat", name, known, _RESERVED)
            _set(parameters, name, value)

    def restrict(self, rows: Sequence[Rows], cutoff: int) -> None:
        self._proto.variables[self._model.objective].domain[1] = cutoff
        self._largest_sum = max(self._largest_sum, self._largest_sum_in(rows))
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
        callback = _Callback(listener)
        self._search, self._interrupted = sat.SolveWrapper(), False
        self._search.set_parameters(self._parameters(with_log=listener.log is not None))
        if listener.log is not None:
            self._search.add_log_callback(listener.log)
        self._search.add_solution_callback(callback)
        self._search.add_best_bound_callback(listener.bound)
        alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self.interrupt)
        alarm.start()  # under its own time limit CP-SAT gives up early, by the longest step that it has taken
        response = self._search.solve(self._proto)
        alarm.cancel()
        listener.nodes(response.num_branches)
        if response.status == sat.CpSolverStatus.MODEL_INVALID:
            if self._options:
                raise InputError(f"solver_options: cpsat refuses them: {response.solution_info}")
            raise RuntimeError(f"CP-SAT refuses the model: {response.solution_info}")
        if response.status == sat.CpSolverStatus.INFEASIBLE:
            listener.bound(math.inf)
        elif response.status != sat.CpSolverStatus.UNKNOWN:
            listener.bound(response.best_objective_bound)
        complete = response.status in (sat.CpSolverStatus.OPTIMAL, sat.CpSolverStatus.INFEASIBLE)
        if not (complete or self._interrupted or any(name.startswith(_USERS_LIMITS) for name in self._options)):
            raise SolverFault("cpsat", "a limit of its own, probably on memory")
        return complete

    def interrupt(self) -> None:
        self._interrupted = True
        self._search.stop_search()

    def _parameters(self, with_log: bool) -> Any:
        search = _MANY_THREADS if self._threads > 1 else _TAKING_TURNS
        parameters: Any = sat.SatParameters()
        if self._model.num_jobs > _PROVABLE_JOBS and not parameters.merge_text_format(f"{_LEAN} {search}"):
            raise RuntimeError("This version of OR-Tools does not know one of the parameters.")
        parameters.num_workers, parameters.random_seed = self._threads, self._seed
        parameters.catch_sigint_signal, parameters.absolute_gap_limit = False, 0
        parameters.log_search_progress, parameters.log_to_stdout = with_log, False
        for name, value in self._options.items():
            _set(parameters, name, value)
        guard_presolve(parameters, self._largest_sum)
        return parameters

    def _largest_sum_in(self, blocks: Iterable[Rows]) -> float:
        """The most that the sizes of one row's terms can add up to."""
        upper = self._model.upper.astype(np.float64)
        sums = ((np.abs(rows.coefficients) * upper[rows.columns]).sum(axis=1).max(initial=0) for rows in blocks)
        return float(max(sums, default=0))

    def _add(self, rows: Rows) -> None:
        """Write a row that a binary switches on as a clause or an enforced constraint, as presolve would."""
        add = self._proto.constraints.add
        if self._switched_by_first(rows):
            rest = Rows(rows.columns[:, 1:], rows.coefficients[:, 1:], ">", rows.rhs - rows.coefficients[:, 0])
            clauses = self._count_to_one(rest)
            for row, switch in enumerate(rows.columns[:, 0].tolist()):
                constraint = add()
                if clauses:
                    constraint.bool_or.literals.extend([-1 - switch, *rest.columns[row].tolist()])
                else:
                    constraint.enforcement_literal.append(switch)
                    _write_linear(constraint, rest, row)
        else:
            for row in range(len(rows)):
                _write_linear(add(), rows, row)

    def _count_to_one(self, rows: Rows) -> bool:
        """Whether each row compares a plain sum of binaries with 1."""
        binary = rows.columns.max() < self._model.num_binaries
        return bool(binary and (rows.coefficients == 1).all() and (rows.rhs == 1).all())

    def _switched_by_first(self, rows: Rows) -> bool:
        """Whether each row begins with a binary, and holds by the columns' bounds alone while that is 0."""
        if rows.sense != ">" or rows.columns[:, 0].max() >= self._model.num_binaries:
            return False
        row, place = np.nonzero(rows.coefficients[:, 1:] < 0)
        least = np.zeros(len(rows), dtype=np.int64)
        np.add.at(least, row, rows.coefficients[row, place + 1] * self._model.upper[rows.columns[row, place + 1]])
        return bool((least >= rows.rhs).all())


def _set(parameters: Any, name: str, value: Any) -> None:
    current = getattr(parameters, name)
    try:
        if hasattr(current, "extend"):
            current.clear()
            current.extend(value if isinstance(value, list) else [value])
        elif hasattr(type(current), "__members__"):  # an enumeration, by a member's name
            setattr(parameters, name, type(current).__members__[value])
        elif isinstance(current, bool) != isinstance(value, bool):
            raise TypeError
        else:
            setattr(parameters, name, value)
    except (TypeError, KeyError, RuntimeError):
        raise refused_value("cpsat", name, value) from None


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
        response = self.Response()  # type: ignore[no-untyped-call]
        self._listener.solution(np.fromiter(response.solution, dtype=np.float64))
