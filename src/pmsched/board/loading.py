"""Reading the inputs and the plans that a state names, as `pmsched solve` and `verify` would."""

import functools
import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from pmsched import planning, tables
from pmsched.board.folder import WorkFolder
from pmsched.board.state import PlanInputs, SavedPlan
from pmsched.formats import reader
from pmsched.formats.schedules.handover import with_families
from pmsched.formats.schedules.record_reading import read_record
from pmsched.planning.editing import position_of
from pmsched.planning.what_if import with_additions
from pmsched.problem import InputError, Instance, Objective, Result, Schedule, Status, check
from pmsched.tables.details import OrderDetails


@dataclass(frozen=True)
class PlanningTask:
    """The instance to plan. `notes` are those that its reading does not have."""

    instance: Instance
    details: OrderDetails
    notes: list[str]
    replanning: planning.Replanning | None

    def comparison(self, schedule: Schedule) -> planning.Comparison | None:
        return None if self.replanning is None else planning.compare(self.replanning.previous, schedule)


def _arguments(folder: WorkFolder, inputs: PlanInputs) -> dict[str, Any]:
    paths = {role: folder.path_of(file) for role, file in inputs.files.items() if role != "previous"}
    return {**inputs.options, **paths, "objective": inputs.objective, "plan_start": inputs.plan_start}


@functools.lru_cache(maxsize=4)
def reading_of(folder: WorkFolder, inputs: PlanInputs) -> tables.Reading | None:
    """None for a file that holds a whole instance."""
    if "jobs" not in inputs.files:
        raise InputError("There are no orders yet. Add a workbook, or a table of orders.")
    arguments = _arguments(folder, inputs)
    return None if reader.whole_text(arguments["jobs"]) is not None else tables.inspect(**arguments)


def _load(folder: WorkFolder, inputs: PlanInputs) -> reader.LoadedInput:
    if (reading := reading_of(folder, inputs)) is None:
        arguments = _arguments(folder, inputs)
        loaded = reader.load(arguments.pop("jobs"), **arguments)
    else:
        instance = with_families(reading.instance, reading.details.setup_labels)
        loaded = reader.LoadedInput(instance, [], reading.details, reading)
    return with_additions(loaded, inputs.additions) if inputs.additions else loaded


@functools.lru_cache(maxsize=3)
def task_of(folder: WorkFolder, inputs: PlanInputs) -> PlanningTask:
    def read_at(start: datetime) -> Instance:
        return _load(folder, inputs.but(plan_start=start.isoformat(" "))).instance

    instance, notes, details, _ = _load(folder, inputs)
    if "previous" not in inputs.files:
        Objective(inputs.objective).check_against(instance)
        return PlanningTask(instance, details, notes + planning.wording.idling_notes(instance), None)
    if inputs.plan_start is None:
        raise InputError("To go on from an earlier plan, fill in the plan start.")
    previous = read_record(folder.path_of(inputs.files["previous"]), notes, lines=instance.machine_names)
    rolled = planning.roll_forward(
        instance, previous, freeze=inputs.freeze, prefer_current=inputs.prefer_current, details=details, read_at=read_at
    )
    return PlanningTask(rolled.instance, details, notes + planning.replanning_notes(rolled), rolled)


def keep_schedule(folder: WorkFolder, schedule: Schedule) -> str:
    """Store only its order, in the JSON that `pmsched verify` reads."""
    jobs, machines = schedule.instance.job_names, schedule.instance.machine_names
    rows = [{"job": jobs[slot.job], "machine": machines[slot.machine]} for slot in schedule.slots]
    return folder.keep("sequence.json", json.dumps({"format": 1, "schedule": rows}).encode())


@functools.lru_cache(maxsize=4)
def schedule_of(folder: WorkFolder, inputs: PlanInputs, file: str) -> Schedule:
    instance = task_of(folder, inputs).instance
    jobs = {name: job for job, name in enumerate(instance.job_names)}
    sequences: list[list[int]] = [[] for _ in instance.machine_names]
    try:
        for row in json.loads(folder.path_of(file).read_bytes())["schedule"]:
            sequences[position_of(row["machine"], instance.machine_names, "line")].append(jobs[row["job"]])
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"The saved plan cannot be read ({error}). Plan again.") from None
    return check(instance, sequences)


def solved_of(folder: WorkFolder, plan: SavedPlan) -> Result | Schedule:
    """With what the search proved, unless it was edited since."""
    schedule = schedule_of(folder, plan.inputs, plan.file)
    if (outcome := plan.outcome) is None:
        return schedule
    figures = (outcome.lower_bound, outcome.runtime, (), ())
    objective = Objective(plan.inputs.objective)
    return Result(Status(outcome.status), schedule, *figures, objective=objective, proved=outcome.proved)
