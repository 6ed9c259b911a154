"""Choosing the instance's unit of time when only some tables state theirs."""

from collections.abc import Sequence

import numpy as np

from pmsched.problem import InputError
from pmsched.tables.assembly.processing.times import Processing
from pmsched.tables.units import StatedTimes

_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days of 24 hours"}


def common_unit(processing: Processing, setups: Sequence[StatedTimes], notes: list[str]) -> str | None:
    """The unit of the durations. Where one side states none it takes the other's, if the sizes bear that out."""
    own = processing.times.unit
    stated = [times.unit for times in setups if times.unit]
    unit = own or next(iter(stated), None)
    if unit is None:
        notes.append("No unit of time is stated, so all times are taken to be in the same one.")
    elif not setups or (own and stated):
        converted = [_NAMES[other] for other in dict.fromkeys(stated) if other != unit]
        notes.append(
            f"Times are in {_NAMES[unit]}"
            + (f"; setups in {' and '.join(converted)} were converted." if converted else ".")
        )
    else:
        role = "setup" if own else "rate" if processing.from_rates else "duration"
        if role == "rate" or not _sizes_agree(processing.times, setups[0], unit, role):
            raise InputError(
                f"{processing.jobs.table.grid.name}: the {'durations' if own else 'setups'} are in {_NAMES[unit]}, but "
                f"the {role}s state no unit and may be in another. Add it to their header, or give it with "
                f"--unit {role}=min or --unit {role}=h."
            )
        notes.append(
            f"Warning: the {role}s state no unit and are taken as {_NAMES[unit]}. If not, use --unit {role}=UNIT."
        )
    return unit


def _sizes_agree(durations: StatedTimes, setups: StatedTimes, unit: str, unstated: str) -> bool:
    """False if setups look like minutes beside durations in hours, or the other way round."""
    duration, setup = _typical(durations, unit), _typical(setups, unit)
    if not duration or not setup:
        return True
    coarse = unit in ("h", "d")
    if coarse == (unstated == "setup"):
        return setup <= duration
    return setup * (30 if coarse else 100) >= duration and (unit != "s" or setup * 30 >= duration)


def _typical(times: StatedTimes, unit: str) -> float:
    values = times[:100].to(unit)
    positive = values[np.isfinite(values) & (values > 0)]
    return float(np.median(positive)) if positive.size else 0.0
