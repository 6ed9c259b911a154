"""Taking dropped files, and the planner's answers about them, into the inputs."""

import contextlib
import math
import tempfile
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from pmsched.board.folder import WorkFolder
from pmsched.board.loading import reading_of, task_of
from pmsched.board.state import PlanInputs
from pmsched.formats import json_object, reader
from pmsched.formats.display import iso_date
from pmsched.problem import InputError
from pmsched.tables import Fix, PlantMapping, Reading, write_mapping
from pmsched.tables.files import FILES
from pmsched.tables.inspection.sheet_roles import tables_held
from pmsched.tables.issues import Ask
from pmsched.tables.values.clock import parse_plan_start

FILE_ROLES = (*FILES, "mapping", "previous")


def file_role(path: Path) -> str | None:
    """What a file seems to be for. One that cannot be read at all raises `InputError`."""
    if not path.stat().st_size:
        raise InputError(f"{path} is empty.")
    if (text := reader.whole_text(path)) is not None:
        with contextlib.suppress(InputError):  # reading it as an instance will say what is wrong
            keys = json_object.parse_object(text)
            return "mapping" if "tables" in keys else "previous" if "schedule" in keys else "jobs"
        return "jobs"
    held = tables_held(path)
    if "plan" in held or "jobs" in held:
        return "previous" if "plan" in held else "jobs"
    return "plant" if len(held) > 1 else next(iter(held), None)


def with_dropped(folder: WorkFolder, inputs: PlanInputs, files: Sequence[str], wanted: str | None) -> PlanInputs:
    """Give each file its role; a single one takes the `wanted` role. Missing orders are the first unrecognised file."""
    given: dict[str, str] = {}
    spare = []
    for file in files:
        role = file_role(folder.path_of(file))
        role = wanted if wanted and len(files) == 1 else role
        if role is None or role in given:
            spare.append(file)
        else:
            given[role] = file
    if spare and "jobs" not in given and (wanted == "jobs" or "jobs" not in inputs.files):
        given["jobs"] = spare.pop(0)
    if "jobs" in given and "jobs" in inputs.files:
        inputs = _making_way(folder, inputs, given["jobs"])
    if "mapping" in given:
        inputs = inputs.but(options={})
    return inputs.with_files(**given).but(spare=tuple(dict.fromkeys((*inputs.spare, *spare))))


def _making_way(folder: WorkFolder, inputs: PlanInputs, orders: str) -> PlanInputs:
    """New orders replace the tables that come with them. If none does, the old workbook stays for those."""
    new, old = (folder.path_of(file) for file in (orders, inputs.files["jobs"]))
    if reader.whole_text(new) is not None or reader.whole_text(old) is not None:
        return inputs.but(files={}, options={})
    if replaced := set(tables_held(new)) - {"jobs"}:
        return inputs.with_files(plant=None, **dict.fromkeys(replaced))
    if len(held := tables_held(old)) < 2 or "plant" in inputs.files:
        return inputs
    ignored = [*inputs.options.get("ignore", ()), *filter(None, [held.get("jobs")])]
    return inputs.with_files(plant=inputs.files["jobs"]).but(options=inputs.options | {"ignore": ignored})


def with_role(inputs: PlanInputs, file: str, role: str) -> PlanInputs:
    """With no role, the file is taken away. One that had the role becomes spare."""
    if role and role not in FILE_ROLES:
        raise InputError(f"A file cannot be for {role!r}.")
    spare = [other for other in (*inputs.spare, inputs.files.get(role)) if other not in (None, file)]
    files = {own: other for own, other in inputs.files.items() if other != file} | ({role: file} if role else {})
    return without_stale_ranks(inputs.but(files=files, spare=spare))


def without_stale_ranks(inputs: PlanInputs) -> PlanInputs:
    """Changes count only against a previous plan."""
    if "previous" in inputs.files:
        return inputs
    ranks = [measure for measure in inputs.objective.split(",") if measure != "changes"]
    return inputs.but(objective=",".join(ranks) or "tardiness", freeze_hours=0)


def with_fitting_reading(folder: WorkFolder, inputs: PlanInputs) -> tuple[PlanInputs, bool]:
    """Keep the mapping of the last orders unless the new ones read better without. Also says if it was kept."""
    afresh = inputs.with_files(mapping=None).but(options={})
    errors = _count_errors(folder, inputs)
    return (afresh, False) if errors and _count_errors(folder, afresh) < errors else (inputs, True)


def with_first_settings(folder: WorkFolder, inputs: PlanInputs) -> PlanInputs:
    """The least lateness where there are due dates; and a start at the next full hour, where one can be used."""
    soon = iso_date(datetime.now().replace(minute=0, second=0, microsecond=0) + timedelta(hours=1))
    dated = inputs.but(objective="tardiness", plan_start=inputs.plan_start or soon)
    reading = reading_of(folder, dated)
    if reading is None:
        instance = task_of(folder, dated.with_files(previous=None).but(plan_start=None)).instance
        own_start = instance.plan_start and iso_date(instance.plan_start)
        return dated.but(objective="tardiness" if instance.has_due_dates else "makespan", plan_start=own_start)
    dated = with_possible_ranking(folder, dated)
    errors, undated = _count_errors(folder, dated), dated.but(plan_start=None)
    return undated if errors and _count_errors(folder, undated) < errors else dated


def with_possible_ranking(folder: WorkFolder, inputs: PlanInputs) -> PlanInputs:
    """The makespan, if the orders turn out to have no due dates."""
    reading = reading_of(folder, inputs)
    lacks_due_dates = reading is not None and any(issue.code == "no-due-dates" for issue in reading.errors)
    return inputs.but(objective="makespan") if lacks_due_dates else inputs


def _count_errors(folder: WorkFolder, inputs: PlanInputs) -> float:
    try:
        reading = reading_of(folder, inputs)
    except InputError:
        return math.inf
    return 0 if reading is None else len(reading.errors)


def asked_file(fix: Fix) -> str | None:
    """The role of the file that a fix asks for. The machines may be a number instead."""
    asked = (role for role, value in fix.change.items() if role in FILES and isinstance(value, Ask))
    return next((role for role in asked if role != "machines" or "FILE" in repr(fix.change[role])), None)


def answered(fix: Fix, answer: str) -> dict[str, Any]:
    """The fix's change, with the planner's answer for what it asks."""

    def filled(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: filled(own) for key, own in value.items()}
        return answer.strip() if isinstance(value, Ask) else value

    change: dict[str, Any] = filled(fix.change)
    for role in change.keys() & FILES:  # typed text never names a file
        if role != "machines" or not str(change[role]).isdecimal() or len(str(change[role])) > 9:
            raise InputError("Give the number of machines as a whole number, or add their table as a file.")
        change[role] = int(change[role])
    return change


def as_read(folder: WorkFolder, inputs: PlanInputs, reading: Reading) -> PlanInputs:
    """The inputs that give a reading which was changed."""
    arguments = dict(reading.arguments)
    mapping, start, objective = (arguments.pop(key) for key in ("mapping", "plan_start", "objective"))
    options = {key: value for key, value in arguments.items() if value not in (None, {}, ())}
    return inputs.with_files(mapping=mapping and keep_mapping(folder, mapping)).but(
        options={key: value for key, value in options.items() if not isinstance(value, Path)},
        objective=objective,
        plan_start=start and iso_date(parse_plan_start(start)),
    )


def keep_mapping(folder: WorkFolder, mapping: PlantMapping) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        write_mapping(mapping, path := Path(scratch, "mapping.json"))
        return folder.keep(path.name, path.read_bytes())
