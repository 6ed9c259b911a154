"""What a planner does at the board. Each action makes a new state, or raises `InputError` and changes nothing."""

import threading
from collections.abc import Callable
from importlib import resources
from typing import Any, Literal, TypeVar

from pydantic import validate_call

from pmsched.board import handing_on, intake
from pmsched.board.folder import WorkFolder
from pmsched.board.loading import keep_schedule, reading_of, schedule_of
from pmsched.board.searching import BackgroundSearch
from pmsched.board.state import BoardState, FinishedSearch, PlanInputs, SavedPlan
from pmsched.formats.display import iso_date
from pmsched.planning.editing import differences, move_order
from pmsched.planning.what_if import Addition
from pmsched.problem import InputError, InvalidSchedule, Objective, Schedule, Status
from pmsched.tables import Reading, TableError
from pmsched.tables.values.clock import parse_plan_start

_MOST_STATES = 200
_EXAMPLE_START = "2027-03-01 06:00"
_BASE = "base plan"

ACTIONS: dict[str, Callable[..., str | None]] = {}
Action = TypeVar("Action", bound=Callable[..., str | None])


def action(method: Action) -> Action:
    """Let the page call it, with arguments that fit its annotations. It may return a sentence to show."""
    ACTIONS[method.__name__] = validate_call(method)
    return method


class Desk:
    """Hold `lock` to use it. `failure` is what went wrong with the last search, until the next action."""

    def __init__(self, folder: WorkFolder) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self.work, self.failure = folder.restore()
        self.search: BackgroundSearch | None = None

    @property
    def state(self) -> BoardState:
        return self.work.states[self.work.at]

    def act(self, name: str, arguments: dict[str, Any]) -> str | None:
        if self.search is not None and name != "stop":
            raise InputError("A search is running. Stop it first, or wait for it.")
        self.failure = None
        return ACTIONS[name](self, **arguments)

    def close(self) -> None:
        """Keep the best plan of a search that is running."""
        if (search := self.search) is not None:
            search.stop()
            search.wait()
        self.folder.close()

    @action
    def add_files(self, files: list[str], role: str | None = None) -> str | None:
        if role is not None and role not in intake.FILE_ROLES:
            raise InputError(f"A file cannot be for {role!r}.")
        old = self.state.inputs
        inputs, is_kept = intake.with_dropped(self.folder, old, files, role), True
        if inputs.files.get("jobs") != old.files.get("jobs"):
            if inputs.files.get("previous") == old.files.get("previous"):
                inputs = inputs.with_files(previous=None)
            inputs = inputs.but(additions=(), freeze_hours=0, objective="makespan")
            if inputs.files.get("mapping") in (None, old.files.get("mapping")):
                inputs, is_kept = intake.with_fitting_reading(self.folder, inputs)
            inputs = intake.with_first_settings(self.folder, inputs)
        if "jobs" in inputs.files:
            inputs = intake.with_possible_ranking(self.folder, inputs)  # this also refuses what cannot be opened
        self._advance(inputs=inputs)
        if inputs.spare != old.spare:
            return "Not every file was recognised. Say what each one holds, in the list of files."
        return None if is_kept else "The last mapping does not fit these files, so they were read afresh."

    @action
    def use_example(self) -> None:
        file = self.folder.keep("example.xlsx", (resources.files(__package__) / "example.xlsx").read_bytes())
        self._advance(inputs=PlanInputs(files={"jobs": file}, plan_start=_EXAMPLE_START), plan=None)

    @action
    def set_file_role(self, file: str, role: str) -> None:
        self._advance(inputs=intake.with_role(self.state.inputs, file, role))

    @action
    def fix(self, message: str, label: str, answer: str = "") -> None:
        reading = self._reading()
        issues = (issue for issue in reading.issues if self.folder.without_paths(issue.message) == message)
        fix = next((fix for issue in issues for fix in issue.fixes if fix.label == label), None)
        if fix is None:
            raise InputError("That has been settled already.")
        inputs = intake.as_read(self.folder, self.state.inputs, reading.change(**intake.answered(fix, answer)))
        self._advance(inputs=intake.with_possible_ranking(self.folder, inputs))

    @action
    def set_column_role(self, column: str, role: str) -> None:
        reading = self._reading()
        self._read_as(reading.change(columns={role: column}) if role else reading.change(ignore=[column]))

    @action
    def set_unit(
        self, table: int, column: str | None, unit: Literal["s", "min", "h", "d", "h:mm", "h.mm", "m:ss"]
    ) -> None:
        """Without a `column`, it is that of a matrix of setups."""
        reading = self._reading()
        if column is None:
            self._read_as(reading.change(units={"setup": unit}))
        else:
            at = reading.mapping.tables.index(reading.previews[table].mapping)
            self._read_as(reading.with_column(at, column, unit=unit))

    @action
    def forget_mapping(self) -> None:
        self._advance(inputs=self.state.inputs.with_files(mapping=None).but(options={}))

    @action
    def settings(
        self,
        plan_start: str | None = None,
        objective: str | None = None,
        seconds: float | None = None,
        freeze_hours: float | None = None,
        prefer_current: bool | None = None,
    ) -> None:
        """Those that are None stay as they are. An empty `plan_start` means a plan without dates."""
        changes: dict[str, Any] = {}
        if plan_start is not None:
            changes["plan_start"] = _date(plan_start) if plan_start else None
        if objective is not None:
            changes["objective"] = str(Objective(objective))
        if freeze_hours is not None:
            changes["freeze_hours"] = _hours(freeze_hours)
        if prefer_current is not None:
            changes["prefer_current"] = prefer_current
        if seconds is not None:
            if not 0 < seconds <= 86400:
                raise InputError("The time to search must be above 0, and at most a day.")
            self._save(seconds=seconds)
        self._advance(inputs=self.state.inputs.but(**changes))

    @action
    def plan(self) -> None:
        self._search(self.state.inputs)

    @action
    def stop(self) -> None:
        if self.search is not None:
            self.search.stop()

    @action
    def move(self, plan: str, job: int, machine: int, place: int) -> str:
        before, after = self.moved(plan, job, machine, place)
        self._advance(plan=self._plan().but(file=keep_schedule(self.folder, after), outcome=None))
        return f"Moved {after.instance.job_names[job]}. {cost_in_words(before, after)}"

    def moved(self, plan: str, job: int, machine: int, place: int) -> tuple[Schedule, Schedule]:
        """The schedule before and after a move. `plan` is the file of the one that the page shows."""
        saved = self._plan()
        if plan != saved.file:
            raise InputError("The plan has changed meanwhile, perhaps in another tab. Try again.")
        before = schedule_of(self.folder, saved.inputs, saved.file)
        try:
            return before, move_order(before, job, machine, place)
        except InvalidSchedule as error:
            raise InputError(f"It cannot go there. {' '.join(error.faults[:2])}") from None

    @action
    def search_again(self, freeze_hours: float) -> None:
        """From the plan as it stands. One without dates has no near part, and is only the start of the search."""
        plan = self._plan()
        if plan.inputs.plan_start is None:
            self._search(self._as_ranked_now(plan), start=plan.file)
        else:
            self._search(self._after(plan, "plan before").but(freeze_hours=_hours(freeze_hours)))

    @action
    def next_day(self, files: list[str], plan_start: str, freeze_hours: float) -> str | None:
        plan = self._plan()
        is_unknown = len(files) == 1 and intake.file_role(self.folder.path_of(files[0])) is None
        inputs = intake.with_dropped(self.folder, self._as_ranked_now(plan), files, "jobs" if is_unknown else None)
        has_new_orders = inputs.files["jobs"] != plan.inputs.files["jobs"]
        inputs = inputs.with_files(previous=self._after(plan, "").files["previous"]).but(
            previous_is="previous plan",
            plan_start=_date(plan_start),
            freeze_hours=_hours(freeze_hours),
            additions=[own for own in inputs.additions if own.kind != "order" or not has_new_orders],
        )
        reading = reading_of(self.folder, inputs)
        if reading is not None and reading.errors:
            self._advance(inputs=inputs)
            return "The new export raises questions. Settle them, and press Plan."
        self._search(inputs)
        return None

    @action
    def what_if(self, kind: str, cells: list[str]) -> None:
        """Several additions in a row are all compared with the plan before the first."""
        plan = self._plan()
        is_trial = plan.inputs.previous_is == _BASE and "previous" in plan.inputs.files and plan.outcome is not None
        inputs = self._as_ranked_now(plan) if is_trial else self._after(plan, _BASE)
        self._search(inputs.but(additions=(*inputs.additions, Addition(kind, tuple(cells)))))

    @action
    def remove_addition(self, position: int) -> None:
        inputs = self._plan().inputs
        self._search(inputs.but(additions=[own for at, own in enumerate(inputs.additions) if at != position]))

    @action
    def undo(self) -> None:
        self._save(at=max(self.work.at - 1, 0))

    @action
    def redo(self) -> None:
        self._save(at=min(self.work.at + 1, len(self.work.states) - 1))

    @action
    def clear(self) -> str:
        self._advance(inputs=PlanInputs(), plan=None)
        return "The board is empty. Undo brings your work back."

    def _plan(self) -> SavedPlan:
        if self.state.plan is None:
            raise InputError("There is no plan yet.")
        return self.state.plan

    def _reading(self) -> Reading:
        if (reading := reading_of(self.folder, self.state.inputs)) is None:
            raise InputError("This file holds the whole problem, and has no tables.")
        return reading

    def _read_as(self, reading: Reading) -> None:
        self._advance(inputs=intake.as_read(self.folder, self.state.inputs, reading))

    def _as_ranked_now(self, plan: SavedPlan) -> PlanInputs:
        """The plan's inputs, with a ranking that has been chosen for the same files since."""
        now = self.state.inputs
        return plan.inputs.but(objective=now.objective) if now.files == plan.inputs.files else plan.inputs

    def _after(self, plan: SavedPlan, previous_is: str) -> PlanInputs:
        """The plan's inputs, with itself as their previous plan."""
        if plan.inputs.plan_start is None:
            raise InputError("This plan has no dates. Fill in the plan start, and press Plan first.")
        previous = self.folder.keep("earlier plan.json", handing_on.exported(self.folder, plan, "plan.json"))
        return self._as_ranked_now(plan).with_files(previous=previous).but(previous_is=previous_is, freeze_hours=0)

    def _search(self, inputs: PlanInputs, start: str | None = None) -> None:
        try:
            search = BackgroundSearch(self.folder, inputs, self.work.seconds, start)
        except TableError:
            raise InputError("The tables raise questions. Settle those in red first.") from None
        search.begin(self._end_search)
        self.search = search

    def _end_search(self, search: BackgroundSearch) -> None:
        with self.lock:
            self.search, self.failure, best = None, search.failure, search.best
            if best is None or best.schedule is None:
                self.failure = self.failure or _why_no_plan(search)
                return
            figures = {name: getattr(best, name) for name in ("status", "lower_bound", "runtime", "proved")}
            outcome = FinishedSearch(**figures, seconds=search.seconds, start=search.start)
            try:
                plan = SavedPlan(inputs=search.inputs, file=keep_schedule(self.folder, best.schedule), outcome=outcome)
                self._advance(inputs=search.inputs, plan=plan)
                self.failure = self.failure and f"{self.failure} The best plan until then is kept."
            except OSError as error:
                self.failure = f"The plan could not be saved in {self.folder.path}: {error.strerror}."

    def _advance(self, **changes: Any) -> None:
        if (state := self.state.but(**changes)) != self.state:
            states = (*self.work.states[: self.work.at + 1], state)[-_MOST_STATES:]
            self._save(states=states, at=len(states) - 1)

    def _save(self, **changes: Any) -> None:
        work = self.work.but(**changes)
        self.folder.save(work)
        self.work = work


def cost_in_words(before: Schedule, after: Schedule) -> str:
    return f"{', '.join(differences(before, after)) or 'No figure changes'}."


def _why_no_plan(search: BackgroundSearch) -> str:
    if search.best is not None and search.best.status is Status.INFEASIBLE:
        return f"No plan is possible. {search.best.reason}"
    if search.stopped_at is not None:
        return "The search was stopped before it had a plan."
    return "No plan was found in that time, though one may exist. Search for longer."


def _date(text: str) -> str:
    return iso_date(parse_plan_start(text))


def _hours(hours: float) -> float:
    if not 0 <= hours <= 24 * 365:
        raise InputError("The hours to freeze must be from 0 to a year.")
    return hours
