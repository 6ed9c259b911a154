"""Moving one order by hand, and what that costs. The checker times the result, or says why there is none."""

import csv
from collections.abc import Iterable, Sequence

from pmsched.formats.display import rounded, with_unit
from pmsched.problem import InputError, Schedule, check
from pmsched.tables.messages import listed

MEASURE_NAMES = {
    "late-jobs": "Late orders",
    "tardiness": "Total lateness",
    "setup": "Setup time",
    "makespan": "Time to finish",
    "changes": "Orders moved",
}


def move_order(schedule: Schedule, job: int, machine: int, place: int) -> Schedule:
    """The schedule with `job` on `machine`, after `place` others. `InvalidSchedule` says why it cannot go there."""
    if not (0 <= job < schedule.instance.num_jobs and 0 <= machine < schedule.instance.num_machines and place >= 0):
        raise InputError("The plan has no such order, line or place.")
    sequences = [[other for other in sequence if other != job] for sequence in schedule.sequences]
    sequences[machine].insert(place, job)
    return check(schedule.instance, sequences)


def with_moves(schedule: Schedule, moves: Iterable[str]) -> Schedule:
    """Make moves that are written as ``ORDER,LINE,PLACE``, with the places counted from 1."""
    for move in moves:
        cells = split_cells(move)
        if len(cells) != 3 or not cells[2].isdecimal() or not 1 <= float(cells[2]) < 1e9:
            raise InputError(f"A move needs ORDER,LINE,PLACE, with the place counted from 1; got {move!r}.")
        job = position_of(cells[0], schedule.instance.job_names, "order")
        machine = position_of(cells[1], schedule.instance.machine_names, "line")
        schedule = move_order(schedule, job, machine, int(cells[2]) - 1)
    return schedule


def differences(before: Schedule, after: Schedule) -> list[str]:
    """Each measure that differs, such as "Setup time +15 min"."""
    found = []
    for measure, name in MEASURE_NAMES.items():
        if measure == "late-jobs":  # counted, since the measure goes by weight
            change = float(count_late(after) - count_late(before))
        elif measure in after.measures and after.compare(before, measure):
            change = after.measures[measure] - before.measures[measure]
        else:
            continue
        if change:
            found.append(f"{name} {'+' if change > 0 else '-'}{amount(measure, abs(change), after.instance.unit)}")
    return found


def count_late(schedule: Schedule) -> int:
    return sum(lateness > 0 for lateness in schedule.lateness)


def amount(measure: str, value: float, unit: str | None) -> str:
    return with_unit(rounded(value, 5), None if measure in ("late-jobs", "changes") else unit)


def split_cells(text: str) -> list[str]:
    """As a row of CSV, so that a name with a comma can be put in double quotes."""
    try:
        return [cell.strip() for cell in next(csv.reader([text], skipinitialspace=True), [])]
    except csv.Error:
        return [text]


def position_of(name: str, names: Sequence[str], what: str) -> int:
    if name not in names:
        raise InputError(f"There is no {what} {name!r}. The input has {listed(list(names))}.")
    return names.index(name)
