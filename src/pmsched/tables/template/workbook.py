"""Writing an instance as a workbook, which is kept only if it reads back as the same instance."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pmsched.formats.atomic import atomic_path
from pmsched.problem import InputError, Instance
from pmsched.tables.messages import check_limit
from pmsched.tables.reading import read_tables
from pmsched.tables.template.dated_layout import with_weekly_shifts
from pmsched.tables.template.layout import sheets_of, stated_unit
from pmsched.tables.template.writing import Sheets, as_xlsx
from pmsched.tables.values.clock import START_YEARS

MAX_CELLS = 2_000_000
_ADVICE = "Convert to .json instead, which holds every instance."


def write_workbook(instance: Instance, path: Path, remarks: Sequence[str], sheets: Sheets | None = None) -> None:
    """`sheets` take the place of the instance's usual layout."""
    if instance.previous is not None:
        raise InputError(f"{path} was not written, as a workbook cannot hold a previous plan. {_ADVICE}")
    if instance.plan_start is not None and instance.plan_start.year not in START_YEARS:
        years = f"the years {START_YEARS[0]} to {START_YEARS[-1]}"
        raise InputError(f"{path} was not written, as a workbook is read only with a plan start in {years}. {_ADVICE}")
    instance = with_weekly_shifts(instance.replace(unit=stated_unit(instance)))
    cells = instance.processing.size + (instance.compact_setup.size if instance.compact_setup.any() else 0)
    try:
        check_limit(str(path), "cells of times", cells, MAX_CELLS)
    except InputError as error:
        raise InputError(f"{error} {_ADVICE}") from None
    content = as_xlsx(sheets or sheets_of(instance), remarks)
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)
        try:
            fault = difference(instance, read_back(scratch, instance))
        except InputError as error:
            fault = str(error).replace(repr(str(scratch)), "the workbook")
        if fault == "its shifts would differ." and any(own.shifts and own.shifts.listed for own in instance.calendars):
            raise InputError(
                f"{path} was not written: in a workbook, shifts by date end on the same day for all machines, and "
                f"their last week repeats. {_ADVICE}"
            )
        if fault:
            raise InputError(
                f"{path} was not written, as it would not read back the same: {fault} Most often a name is the cause, "
                f"which a table takes for something else, such as 'Total' or 'all'. Rename it, or convert to .json."
            )


def is_dated(instance: Instance) -> bool:
    return bool(instance.has_due_dates or instance.constraints or (instance.weight != 1).any())


def read_back(path: Path, instance: Instance) -> Instance:
    objective = "makespan" if is_dated(instance) else None
    return read_tables(path, objective=objective, plan_start=instance.plan_start).instance


def difference(first: Instance, second: Instance) -> str | None:
    """What differs between two instances, whether or not they keep their setups by family."""
    own, other = first.fields(), second.fields()
    for key in own.keys() - {"setup", "setup_index", "family", "family_names"}:
        if not (
            np.array_equal(own[key], other[key]) if isinstance(own[key], np.ndarray) else _equal(own[key], other[key])
        ):
            return f"its {key.replace('_', ' ')} would differ."
    # Two jobs of each kind meet every setup that any pair of jobs can pay.
    kinds: dict[tuple[int, int], list[int]] = {}
    for job, kind in enumerate(zip(first.setup_row.tolist(), second.setup_row.tolist(), strict=True)):
        kinds.setdefault(kind, []).append(job)
    jobs = np.array([job for some in kinds.values() for job in some[:2]])
    pairs = zip(first.setup_index.tolist(), second.setup_index.tolist(), strict=True)
    for machine in {pair: machine for machine, pair in enumerate(pairs)}.values():
        unequal = np.not_equal(*(one.setups_between(machine, jobs[:, None], jobs) for one in (first, second)))
        if (unequal & (jobs[:, None] != jobs)).any():
            return "its setups would differ."
    return None


def _equal(first: object, second: object) -> bool:
    return not isinstance(second, np.ndarray) and first == second
