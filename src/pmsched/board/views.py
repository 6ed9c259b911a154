"""The state as the page shows it, for JSON. All wording comes from the reader and from `planning`."""

import functools
from typing import Any

from pmsched import planning
from pmsched.board.desk import Desk
from pmsched.board.folder import WorkFolder
from pmsched.board.intake import asked_file
from pmsched.board.loading import reading_of, solved_of, task_of
from pmsched.board.state import PlanInputs
from pmsched.formats.display import counted, rounded, wall_clock, with_unit
from pmsched.formats.schedules.listed_dates import past_listed_dates
from pmsched.formats.schedules.quality import quality
from pmsched.planning.editing import MEASURE_NAMES, amount, count_late
from pmsched.planning.wording import change_lines
from pmsched.plots.gantt.interactive import chart_axes, chart_data
from pmsched.problem import InputError, Result, Schedule, Status
from pmsched.tables import Fix, Issue, TableError
from pmsched.tables.inspection.roles import ROLES, declared
from pmsched.tables.issues import Ask
from pmsched.tables.preview import TablePreview

_MOST_LISTED = 200
_MOST_COLUMNS = 60
# The notes on planning again name flags, for which the page has controls.
_CONTROLS = {
    "Check --plan-start and --previous": "Check the plan start",
    "add --prefer-current": "tick the box below the list of files",
    "leave it out with --column current=": "set its role to 'Not read'.",
    "Shorten --freeze": "Freeze fewer hours",
}


def board_view(desk: Desk, shown: str | None) -> dict[str, Any]:
    """The plan is left out if its key is that of the one `shown`, since it is large."""
    state, search, folder = desk.state, desk.search, desk.folder
    view = {
        "settings": (search or state).inputs.model_dump(exclude={"options"}) | {"seconds": desk.work.seconds},
        "reading": _reading_view(folder, state.inputs),
        "can_undo": desk.work.at > 0,
        "can_redo": desk.work.at < len(desk.work.states) - 1,
        "is_stale": search is None and state.plan is not None and state.plan.inputs != state.inputs,
        "failure": desk.failure and folder.without_paths(desk.failure),
        "search": search and {name: getattr(search, name) for name in ("phase", "compiled", "elapsed", "seconds")},
        "plan_key": None,
    }
    try:
        if (current := _current(desk)) is not None:
            key, inputs, solved = current
            if key != shown:
                file = None if search or state.plan is None else state.plan.file
                view["plan"] = _plan_view(folder, inputs, solved) | {"file": file}
            view["plan_key"] = key
    except InputError as error:  # its files have been tampered with
        view["failure"] = folder.without_paths(str(error))
    return view


def axes_view(desk: Desk) -> Any:
    current = _current(desk)
    return current and chart_axes(_schedule(current[2]))


def _current(desk: Desk) -> tuple[str, PlanInputs, Result | Schedule] | None:
    """The best plan of a running search, or else the saved one: a key that changes with it, its inputs, and itself."""
    if (search := desk.search) and (best := search.best) and best.schedule:
        return f"live {best.runtime}", search.inputs, best
    if (plan := desk.state.plan) is None:
        return None
    return f"{hash(plan.model_dump_json())} {search is None}", plan.inputs, solved_of(desk.folder, plan)


def _schedule(solved: Result | Schedule) -> Schedule:
    schedule = solved.schedule if isinstance(solved, Result) else solved
    assert schedule is not None
    return schedule


@functools.lru_cache(maxsize=2)
def _reading_view(folder: WorkFolder, inputs: PlanInputs) -> dict[str, Any]:
    issues: list[dict[str, Any]] = []
    view: dict[str, Any] = {"issues": issues, "tables": [], "size": None}
    view["is_adjusted"] = bool(inputs.options or "mapping" in inputs.files)
    try:
        if (reading := reading_of(folder, inputs)) is not None:
            issues += [_issue_view(folder, issue) for issue in reading.issues if issue.code != "read"]
            view["tables"] = [_table_view(folder, table) for table in reading.previews]
        task = task_of(folder, inputs)
        view["size"] = f"{counted(task.instance.num_jobs, 'order')} on {counted(task.instance.num_machines, 'line')}"
        issues += [_note_view(folder, note) for note in task.notes]
    except InputError as error:
        if not (isinstance(error, TableError) and issues):
            issues.insert(0, {"severity": "error", "message": folder.without_paths(str(error)), "fixes": []})
    return view


def _note_view(folder: WorkFolder, note: str) -> dict[str, Any]:
    text = folder.without_paths(note.removeprefix("Warning: ").strip())
    for flags, control in _CONTROLS.items():
        text = text.replace(flags, control)
    severity = "warning" if note.startswith("Warning: ") else "note"
    return {
        "severity": severity,
        "message": text[:1].upper() + text[1:] if severity == "warning" else text,
        "fixes": [],
    }


def _issue_view(folder: WorkFolder, issue: Issue) -> dict[str, Any]:
    fixes = list(map(_fix_view, issue.fixes))
    return {"severity": issue.severity, "message": folder.without_paths(issue.message), "fixes": fixes}


def _fix_view(fix: Fix) -> dict[str, Any]:
    """`asks` is an example of the answer that it needs, and `about` the option that this is for."""
    values = [
        (key, own)
        for key, value in fix.change.items()
        for own in (value.values() if isinstance(value, dict) else [value])
    ]
    about, asks = next(((key, own.placeholder) for key, own in values if isinstance(own, Ask)), (None, None))
    return {"label": fix.label, "asks": asks, "about": about, "file": asked_file(fix)}


def _table_view(folder: WorkFolder, table: TablePreview) -> dict[str, Any]:
    holds = table.mapping.holds
    roles = {role.name: role.help for role in ROLES[holds].values()}
    columns = [
        {"name": name, "role": own.role, "unit": own.unit, "has_unit": bool((role := declared(own.role)) and role.unit)}
        for name, own in list(table.columns.items())[:_MOST_COLUMNS]
    ]
    return {
        "holds": holds,
        "name": f"{folder.without_paths(table.name)}: {counted(table.num_rows, 'row')}",
        "is_matrix": table.is_matrix,
        "unit": table.mapping.unit,
        "roles": dict(roles),
        "columns": columns,
        "rows": [row[:_MOST_COLUMNS] for row in table.rows],
    }


def _plan_view(folder: WorkFolder, inputs: PlanInputs, solved: Result | Schedule) -> dict[str, Any]:
    task, schedule = task_of(folder, inputs), _schedule(solved)
    instance, comparison = schedule.instance, task.comparison(schedule)
    warnings = [issue for issue in _reading_view(folder, inputs)["issues"] if issue["severity"] == "warning"]
    warnings += [_note_view(folder, note) for note in past_listed_dates(schedule)]
    edited = (
        "Edited by hand. The checker has timed it, and it keeps every rule. How far it is from the best is not known."
    )
    given = " That is with the frozen orders, and those under way, in their places." * any(instance.frozen)
    return {
        "chart": chart_data(schedule, comparison),
        "axes_key": repr((instance.machine_names, instance.plan_start, instance.unit)),
        "lines": instance.machine_names,
        "sequences": schedule.sequences,
        "start": inputs.plan_start,
        "unit": instance.unit,
        "figures": _figures(schedule, comparison),
        "quality": quality(solved, schedule) + given if isinstance(solved, Result) else edited,
        "is_optimal": isinstance(solved, Result) and solved.status is Status.OPTIMAL,
        "warnings": [warning["message"] for warning in warnings],
        "at_risk": _at_risk(schedule) if instance.has_due_dates else None,
        "changes": comparison and {"against": inputs.previous_is, "lines": _change_lines(comparison)},
        "additions": list(map(str, inputs.additions)),
    }


def _figures(schedule: Schedule, comparison: planning.Comparison | None) -> list[dict[str, Any]]:
    """Each measure, and with a previous plan what it was there."""
    instance, figures = schedule.instance, []
    old = None if comparison is None else comparison.old_plan
    for measure, name in MEASURE_NAMES.items():
        if measure not in schedule.measures or (measure in ("late-jobs", "tardiness") and not instance.has_due_dates):
            continue
        value, was = amount(measure, schedule.measures[measure], instance.unit), None
        if comparison is not None and measure in comparison.measures:
            was = amount(measure, comparison.measures[measure][0], instance.unit)
        if measure == "late-jobs":
            value = f"{count_late(schedule):,} of {instance.num_jobs:,}"
            if old is not None:
                was = f"{sum(bool(order.lateness) for order in old.orders.values()):,} of {len(old.orders):,}"
        elif measure == "tardiness" and (instance.weight != 1).any():
            name += ", weighted"
        elif measure == "makespan" and instance.plan_start:
            name, value = "All done by", wall_clock(instance.to_datetime(schedule.makespan), is_end=True)
            if old is not None and (end := old.date(old.measures()["makespan"])):
                was = wall_clock(end, is_end=True)
        figures.append({"name": name, "value": value, "was": was})
    return figures


def _at_risk(schedule: Schedule) -> dict[str, Any]:
    """The latest orders, and the tightest."""

    def length(time: float | None) -> str:
        return with_unit(rounded(time or 0, 4), schedule.instance.unit)

    orders = list(enumerate(planning.explain(schedule).values()))
    late = sorted((own for own in orders if own[1].lateness), key=lambda own: -own[1].lateness)
    tight = sorted((own for own in orders if own[1].tight), key=lambda own: own[1].slack or 0)
    return {
        "late": [(job, f"{length(own.lateness)} late", own.reason) for job, own in late[:_MOST_LISTED]],
        "tight": [(job, f"{length(own.slack)} to spare", None) for job, own in tight[:_MOST_LISTED]],
        "counts": {"late": len(late), "tight": len(tight)},
    }


def _change_lines(comparison: planning.Comparison) -> list[str]:
    lines = []
    for lead, names in (("New", comparison.new), ("Done or gone", comparison.gone)):
        if names:
            lines += [
                f"{lead}: {len(names):,}",
                f"  {', '.join(names[:_MOST_LISTED])}{', ...' * (len(names) > _MOST_LISTED)}",
            ]
    return lines + change_lines(comparison, _MOST_LISTED)
