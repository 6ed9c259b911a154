"""Units that are left out, or that are read one way and often meant another."""

import re
from dataclasses import replace

import numpy as np

from pmsched.problem import Instance
from pmsched.tables.building.common_unit import UNIT_NAMES, stated_unit, unit_choices
from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.table import MappedTable
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_money, parse_header, title_unit
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import SECONDS, StatedTimes
from pmsched.tables.values.text import has_word
from pmsched.tables.values.unit_cells import rate_unit_in

_CLOCK = re.compile(r"\d+:\d\d")


def propose_unit(plan: BuiltPlan, findings: Findings) -> None:
    """Durations or setups that state no unit are given the other's, unless their sizes speak against it."""
    if plan.processing is None or plan.changeovers is None:
        return
    setups = plan.changeovers.stated
    unit, role = stated_unit(plan.processing, setups)
    if unit is None or role in (None, "rate", *plan.mapping.assumed_units):
        return
    if role and _sizes_agree(plan.processing.times, setups[0], unit, role):
        plan.mapping = replace(plan.mapping, assumed_units={role: unit})
        message = f"The {role}s state no unit and are taken as {UNIT_NAMES[unit]}."
        findings.warn("no-unit", plan.changeovers.jobs.table.grid, message, *unit_choices(role, unit))


def doubt_units(plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    """A cycle of 0:30 may well take half a minute, and "per day" more often means a day's shifts than 24 hours."""
    has_short_days = plan.instance is not None and _has_short_days(plan.instance)
    for table in plan.holding("jobs", "products", "machines"):
        for column in table.having("rate", "duration", "cycle"):
            mapped, key = column.mapped, "rate" if column.mapped.role == "rate" else "duration"
            cells = table.named(mapped.unit_in).values if mapped.unit_in and has_short_days else ()
            units = {mapped.unit, *(own.unit for own in map(rate_unit_in, cells) if own)}
            if mapped.role == "cycle" and not mapped.unit and any(map(_CLOCK.fullmatch, column.values[:200])):
                doubt = "its times are taken for hours and minutes."
                fixes = [Fix("read minutes and seconds", units={key: "m:ss"}), Fix("confirm it", units={key: "h:mm"})]
            elif has_short_days and "d" in units and not options.unit(key):
                doubt = "a day counts as 24 hours of work, though the shifts are shorter."
                fixes = [Fix("give the times in hours, or confirm the 24", units={key: "d"})]
                fixes = [Fix("say how many hours it is", units={key: Ask("16h")})] if key == "rate" else fixes
            else:
                continue
            findings.warn("two-meanings", column, f"{column.grid.name}, {quote(column.label)}: {doubt}", *fixes)
            return


def doubt_saved_units(plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    """A header with another unit is another column, and is missed. A title may change unnoticed."""
    for table in plan.holding("jobs", "products", "machines", "setups"):
        corner = table.matrix.corner if table.matrix else ""
        titles = _titles(table)
        of_times = parse_header(corner).unit or title_unit(titles)
        of_rates = next((own.unit for own in map(parse_header, titles) if "<rate>" in own.keys), None)
        timed = (own for own in table.having("duration", "cycle", "setup", "rate") if not parse_header(own.label).unit)
        saved = {
            own.mapped.role.replace("cycle", "duration"): own.mapped.unit for own in timed if not own.mapped.unit_in
        }
        for key, unit in ({"setup": table.mapping.unit} if table.matrix else saved).items():
            stated, unit = of_rates if key == "rate" else of_times, unit or plan.mapping.assumed_units.get(key)
            if stated in SECONDS and unit in (*SECONDS, None) and stated != unit and not options.unit(key):
                message = (
                    f"By the mapping, the {key}s of {table.grid.name} go by {UNIT_NAMES[unit] if unit else 'no unit'}, "
                    f"but its title says {UNIT_NAMES[stated]}. If the title is wrong, correct it."
                )
                findings.warn("outdated-mapping", table.grid, message, Fix("go by the title", units={key: stated}))


def _titles(table: MappedTable) -> list[str]:
    """Nearest first."""
    area, grid = table.matrix, table.grid
    return [*((area.corner, *area.titles) if area else map(grid.line, reversed(table.above))), grid.sheet or ""]


def doubt_bare_setups(plan: BuiltPlan, findings: Findings) -> None:
    """Setups with no unit may be no times: costs, or how much of a column of setups that is not read is paid."""
    if plan.changeovers is None:
        return
    jobs = plan.changeovers.jobs.table
    unread = [c for own in (jobs, *plan.holding("machines")) for c in own.columns if not c.mapped.role]
    column = next((c for c in unread if c.has_numbers and _heads_setups(c.label, c in jobs.columns)), None)
    for table in plan.holding("setups"):
        grid = table.grid
        stated = [own.times for own in plan.changeovers.tables if own.mapping is table.mapping]
        if not stated or any(times.unit for times in stated):
            continue
        titles = " ".join(_titles(table))
        if is_money(titles):
            message = f"Took the numbers in {grid.name} for times, though they are called costs."
            findings.warn("two-meanings", grid, message, Fix("confirm it", units={"setup": Ask("UNIT")}))
        largest = max(np.max(own.values, initial=0, where=np.isfinite(own.values)) for own in stated) if column else 0
        if column and largest and (largest <= 1 or "%" in titles or has_word(titles, words.FACTOR, "percent")):
            is_own = column in jobs.columns and grid.sheet and table.mapping.file != "setups"
            findings.error(
                "two-meanings",
                grid,
                f"{grid.name} holds only numbers from 0 to {max(largest, 1):g}, which look like shares of "
                f"{quote(column.label)} in {column.grid.name}. Replace them by the times that they stand for.",
                Fix("take them for hours", units={"setup": "h"}),
                *[Fix("pay the column alone", sheets={"setups": ""})] * bool(is_own),
            )


def _heads_setups(label: str, is_of_jobs: bool) -> bool:
    """In the machines' table, a bare "Setup" is what a machine is set up for."""
    header = parse_header(label)
    is_state = not (is_of_jobs or header.unit) and "setup" in header.keys
    return header.tier(JOBS_TABLE["setup"]) is not None and not is_state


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


def _has_short_days(instance: Instance) -> bool:
    day = SECONDS["d"] / SECONDS.get(instance.unit or "", 1)
    shifts = (calendar.shifts for calendar in instance.calendars if calendar.shifts)
    # The first and the last spell may be the halves of one that the plan's start has cut.
    spells = (spell for own in shifts for listed in (own.work, own.listed) for spell in listed[1:-1])
    return any(end - start < 0.999 * day for start, end in spells)
