"""The instance's unit of time, which the durations and the setups must both state, or both leave out."""

from collections.abc import Mapping, Sequence

from pmsched.tables.building.processing.times import Processing
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Findings, Fix
from pmsched.tables.units import StatedTimes

UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours", "d": "days of 24 hours"}


def stated_unit(processing: Processing, setups: Sequence[StatedTimes]) -> tuple[str | None, str | None]:
    """The unit of the durations or else of the setups; and the role of the other side, if that states none."""
    own, other = processing.times.unit, next((times.unit for times in setups if times.unit), None)
    if not setups or bool(own) == bool(other):
        return own, None
    return own or other, "setup" if own else "rate" if processing.role == "rate" else "duration"


def unit_choices(role: str, unit: str) -> list[Fix]:
    """For a role that states no unit: the other side's first."""
    lead = "they are per" if role == "rate" else "they are in"
    return [
        Fix(f"say that {lead} {UNIT_NAMES[other].removesuffix('s' * (role == 'rate'))}", units={role: other})
        for other in dict.fromkeys((unit, "min", "h"))
    ]


def common_unit(
    processing: Processing, setups: Sequence[StatedTimes], assumed: Mapping[str, str], grid: Grid, findings: Findings
) -> str | None:
    """A side that states none has the other's only if the mapping has `assumed` that very unit for it."""
    unit, lacking = stated_unit(processing, setups)
    if unit is None:
        findings.note("unit", None, "No unit of time is stated, so all times are taken to be in the same one.")
    elif lacking and assumed.get(lacking) != unit:
        message = (
            f"{grid.name}: the {'durations' if lacking == 'setup' else 'setups'} are in {UNIT_NAMES[unit]}, but the "
            f"{lacking}s state no unit and may be in another."
        )
        findings.error("no-unit", grid, message, *unit_choices(lacking, unit))
    else:
        others = dict.fromkeys(times.unit for times in setups)
        converted = " and ".join(UNIT_NAMES[other] for other in others if other and other != unit)
        rest = f"; setups in {converted} were converted" if converted else ""
        findings.note("unit", None, f"Times are in {UNIT_NAMES[unit]}{rest}.")
    return unit
