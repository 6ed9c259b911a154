"""An instance as sheets of columns, each with a note, in the plainest layout that can hold it."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from pmsched.problem import Instance
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.template import dated_layout as dated
from pmsched.tables.template.writing import SheetColumn, Sheets, Value
from pmsched.tables.units import SECONDS, TIME_UNITS, Floats
from pmsched.tables.values.names import means_all

_JOBS, _MACHINES = ROLES["jobs"], ROLES["machines"]
_NOTES = {
    **{role.header: role.help for role in (*_MACHINES.values(), *_JOBS.values())},
    _JOBS["job"].header: f"{_JOBS['job'].help} Add a row for each of your jobs.",
    _JOBS["family"].header: f"{_JOBS['family'].help} Each needs a row and a column on the sheet Setups.",
    _JOBS["duration"].header: f"{_JOBS['duration'].help} For hours, change the unit in the header to (h).",
    "Time": "How long the job runs on this machine, without its setup. Write - if it cannot run there.",
    _MACHINES["machine"].header: f"{_MACHINES['machine'].help} Add a row for each of your machines.",
    "From": "The row is the earlier job and the column the later one. Write forbidden where that is not allowed.",
    "To": "The setup before this one, when it follows the one that the row names.",
}


def stated_unit(instance: Instance) -> str | None:
    """The instance's unit, if it is one that a header can state."""
    return TIME_UNITS.get((instance.unit or "").lower())


def sheets_of(instance: Instance) -> Sheets:
    unit = f" ({stated_unit(instance)})" if stated_unit(instance) in SECONDS else ""
    matrices = instance.compact_setup if instance.family_setup is None else instance.family_setup
    labels = instance.family_names or instance.job_names
    has_setups = bool(matrices.any())
    states = _current_families(instance, matrices, labels) if has_setups else None

    jobs = [_column("Job", instance.job_names)]
    if instance.family is not None:
        jobs.append(_column("Family", [labels[family] for family in instance.family]))
    jobs += _processing(instance, unit)
    jobs += [] if states else _end_setups("Initial setup", instance.initial_setup, instance, unit)
    jobs += _end_setups("Final setup", instance.final_setup, instance, unit)
    machines = [_column("Machine", instance.machine_names)]
    groups = [f"Group {number + 1}" for number in range(len(matrices))]
    if len(groups) > 1:
        machines.append(_column("Machine group", [groups[number] for number in instance.setup_index]))
    if states:
        machines.append(_column("Current family", states))
    sheets = {
        "Jobs": [*jobs, *dated.job_columns(instance)],
        "Setups": _setups(matrices, labels, groups, unit) if has_setups else [],
        "Machines": [*machines, *dated.machine_columns(instance)],
        **dated.calendar_sheets(instance),
    }
    return {name: columns for name, columns in sheets.items() if columns}


def _column(kind: str, values: Sequence[Value], header: str = "") -> SheetColumn:
    return SheetColumn(header or kind, _NOTES[kind], values)


def _cells(times: Floats, infinity: str = "forbidden") -> list[Value]:
    return [infinity if time == np.inf else time for time in times.tolist()]


def _processing(instance: Instance, unit: str) -> list[SheetColumn]:
    times, names = instance.processing, instance.machine_names
    runs, shortest = np.isfinite(times), times.min(axis=0)
    can_be_listed = runs.all() or not any(re.search(r"[|;\n]", name) or means_all(name) for name in names)
    if ((times != shortest) & runs).any() or not can_be_listed:
        return [
            _column("Time", _cells(own, "-"), name + (unit or " (duration)"))
            for name, own in zip(names, times, strict=True)
        ]
    lists = [None if own.all() else "; ".join(names[at] for at in np.flatnonzero(own)) for own in runs.T]
    return [_column("Duration", _cells(shortest), f"Duration{unit}"), _column("Eligible machines", lists)]


def _end_setups(kind: str, times: Floats, instance: Instance, unit: str) -> list[SheetColumn]:
    if (times == times[0]).all():
        return [_column(kind, _cells(times[0]), kind + unit)] if times.any() else []
    own_times = zip(instance.machine_names, times, strict=True)
    return [_column(kind, _cells(own), f"{kind} {name}{unit or ' (time)'}") for name, own in own_times]


def _current_families(instance: Instance, matrices: Floats, labels: Sequence[str]) -> list[Value] | None:
    """For each machine the family from which its initial setups lead, if all have one. New jobs then need no more."""
    states: list[Value] = []
    for matrix, initial in zip(instance.setup_index, instance.initial_setup, strict=True):
        rows: Iterable[int] = np.flatnonzero(matrices[matrix][:, instance.setup_row[0]] == initial[0]).tolist()
        fits = (labels[row] for row in rows if (matrices[matrix][row, instance.setup_row] == initial).all())
        states.append(next(fits, None) if initial.any() else None)
        if initial.any() and states[-1] is None:
            return None
    return states if any(states) else None


def _setups(matrices: Floats, labels: Sequence[str], groups: list[str], unit: str) -> list[SheetColumn]:
    """The matrices below each other, with each one's group on its left."""
    columns = [_column("Machine group", [group for group in groups for _ in labels])] if len(groups) > 1 else []
    columns.append(_column("From", [*labels] * len(groups), f"From \\ To{unit}"))
    return columns + [_column("To", _cells(matrices[:, :, at].ravel()), label) for at, label in enumerate(labels)]
