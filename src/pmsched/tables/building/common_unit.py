"""Choosing the instance's unit of time when only some tables state theirs."""

from collections.abc import Sequence

import numpy as np

from pmsched.tables.building.processing.times import Processing
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.units import StatedTimes

_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days of 24 hours"}


def common_unit(processing: Processing, setups: Sequence[StatedTimes], grid: Grid, findings: Findings) -> str | None:
    """The unit of the durations. Where one side states none it has the other's, unless their sizes speak against it."""
    own = processing.times.unit
    stated = [times.unit for times in setups if times.unit]
    unit = own or next(iter(stated), None)
    if unit is None:
        findings.note("unit", None, "No unit of time is stated, so all times are taken to be in the same one.")
    elif not setups or (own and stated):
        converted = " and ".join(_NAMES[other] for other in dict.fromkeys(stated) if other != unit)
        rest = f"; setups in {converted} were converted" if converted else ""
        findings.note("unit", None, f"Times are in {_NAMES[unit]}{rest}.")
    else:
        role = "setup" if own else "rate" if processing.role == "rate" else "duration"
        lead = "they are per" if role == "rate" else "they are in"
        fixes = [
            Fix(f"say that {lead} {_NAMES[other].removesuffix('s' * (role == 'rate'))}", units={role: other})
            for other in dict.fromkeys((unit, "min", "h"))
        ]
        if role == "rate" or not _sizes_agree(processing.times, setups[0], unit, role):
            raise refuse(
                "no-unit",
                grid,
                f"{grid.name}: the {'durations' if own else 'setups'} are in {_NAMES[unit]}, but the {role}s state no "
                "unit and may be in another.",
                *fixes,
            )
        findings.warn("no-unit", grid, f"The {role}s state no unit and are taken as {_NAMES[unit]}.", *fixes)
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
