"""Times, dates and the input's own cells, as numbers and dates that a sheet shows rounded."""

import math
import statistics
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from pmsched.formats.cells import fits_date_cell
from pmsched.formats.display import rounded, wall_clock, with_unit
from pmsched.problem import Schedule
from pmsched.problem.dates import UNIT_SECONDS

_DAY = timedelta(days=1)


class Formatted(NamedTuple):
    """A number or a date with its number format, and about what that shows, for the column's width."""

    value: Any
    code: str
    sample: str


Shown = Formatted | str | None


class TimeValues:
    """With a plan start, dates and hours with minutes; with seconds if the jobs are short. Else plain numbers."""

    def __init__(self, schedule: Schedule) -> None:
        self.instance = instance = schedule.instance
        self.is_dated = instance.plan_start is not None
        self.plan_label = f"Plan from {wall_clock(instance.plan_start, year=True)}" if instance.plan_start else "Plan"
        self._unit = UNIT_SECONDS.get(instance.unit or "", 1)
        works = (instance.processing[slot.machine, slot.job] for slot in schedule.slots)
        typical = statistics.median([float(work) for work in works if work] or [3600.0])
        self._step, self._seconds = (1, ":ss") if typical * self._unit < 300 else (60, "")
        self._decimals = max(0, 2 - math.floor(math.log10(typical)))

    def header(self, word: str, *, is_length: bool = False) -> str:
        if self.is_dated:
            return f"{word} (h:mm{self._seconds})" if is_length else word
        return f"{word} ({self.instance.unit})" if self.instance.unit else word

    def moment(self, time: float, day: str = "ddd d mmm ") -> Shown:
        """`day` is the number format of what stands before the hour."""
        return self.date(self.instance.to_datetime(time), day) if self.is_dated else self.number(time)

    def date(self, moment: datetime, day: str = "ddd d mmm ") -> Shown:
        if self._step > 1 and moment.date() < date.max:
            moment = (moment + timedelta(seconds=30)).replace(second=0)
        return _date(moment, f"{day}hh:mm{self._seconds}")

    def due(self, time: float, is_whole_day: bool) -> Shown:
        """The end of a day is shown as that day."""
        if time == math.inf:
            return None
        if not self.is_dated:
            return self.number(time)
        moment, start = self.instance.to_datetime(time), self.instance.to_datetime(0)
        day = "ddd d mmm yyyy" if abs(moment - start) > 300 * _DAY else "ddd d mmm"
        if moment.time() != datetime.min.time() or moment == datetime.min:
            return _date(moment, f"{day} hh:mm{self._seconds}")
        return _date((moment - _DAY).date(), day if is_whole_day else f'{day} "24:00"')

    def length(self, time: float) -> Shown:
        if not self.is_dated:
            return self.number(time)
        seconds = round(time * self._unit / self._step) * self._step
        return Formatted(seconds / 86_400, f"[h]:mm{self._seconds}", f"{seconds // 3600}:00{self._seconds}")

    def number(self, time: float) -> Formatted:
        """To a hundredth of a typical job, or finer."""
        value = round(time, max(2, self._decimals))
        return Formatted(value, "General", rounded(value, 11))

    def length_text(self, time: float) -> str:
        if not self.is_dated:
            return with_unit(rounded(time, 4), self.instance.unit)
        seconds = time * self._unit
        if 0 < seconds < 60 or (self._step == 1 and seconds < 300):
            return f"{rounded(seconds, 3)} s"
        hours, minutes = divmod(round(seconds / 60), 60)
        return " ".join([f"{hours} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes or not hours))

    def moment_text(self, time: float, *, is_end: bool = False) -> str:
        if not self.is_dated:
            return with_unit(rounded(time, 6), self.instance.unit)
        return wall_clock(self.instance.to_datetime(time + 30 / self._unit).replace(second=0), is_end=is_end)


def day_value(day: date) -> Formatted:
    return _date(day, "ddd d mmm yyyy")


def own_value(cell: Any) -> Shown:
    """A cell of the input. Its value is kept, and only shown rounded."""
    if isinstance(cell, float) and math.isfinite(cell):
        if cell.is_integer():
            return Formatted(cell, "0", f"{cell:.0f}")
        return Formatted(cell, "0.0##", f"{cell:.3f}") if abs(cell) >= 0.1 else Formatted(cell, "General", f"{cell:g}")
    if isinstance(cell, timedelta) and cell >= timedelta():
        return Formatted(cell / _DAY, "[h]:mm", f"{cell // timedelta(hours=1)}:00")
    if isinstance(cell, datetime):
        return _date(cell.replace(tzinfo=None), "d mmm yyyy" + " hh:mm" * (cell.time() != time()))
    if isinstance(cell, date):
        return _date(cell, "d mmm yyyy")
    return None if cell is None else str(cell) or None


def _date(value: date, code: str) -> Formatted:
    sample = code.replace("d mmm", "00 May").replace("ddd", "Wed").replace("hh:mm", "00:00")
    return Formatted(value, code, sample.replace("yyyy", "0000") if fits_date_cell(value) else "0000-00-00 00:00:00")
