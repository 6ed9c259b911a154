"""Reading a plan, and today's input together with it."""

from datetime import datetime, timedelta
from typing import Any, Literal

from pmsched.formats import reader
from pmsched.formats.schedules.record import PlanRecord
from pmsched.formats.schedules.record_reading import read_record
from pmsched.formats.source import Source
from pmsched.planning.replanning import Replanning
from pmsched.planning.rolling import roll_forward
from pmsched.planning.wording import replanning_notes
from pmsched.problem import Instance, Result, Schedule

_SPELLING_OPTIONS = ("decimal", "encoding", "date_order")


def read_plan(path: Source, *, order: Literal["rows", "start"] | None = None, **table_options: Any) -> PlanRecord:
    """Read a plan that pmsched wrote, as CSV, XLSX or JSON, without its input. It may have been edited.

    Parameters
    ----------
    order
        Whether the order of the rows or the start times count, where they disagree.
    table_options
        `decimal`, `encoding` and `date_order`, as in `pmsched.read`.
    """
    notes: list[str] = []
    try:
        return read_record(path, notes, order, **table_options)
    finally:
        reader.log_notes(notes)


def read_replanning(
    path: Source,
    previous: "Source | PlanRecord | Schedule | Result",
    *,
    freeze: timedelta | str | None = None,
    prefer_current: bool = False,
    **options: Any,
) -> Replanning:
    """Read today's input as `pmsched.read` does, with the same `options`, and roll the `previous` plan onto it.

    `freeze` and `prefer_current` are those of `roll_forward`. What was taken to have happened goes to the log too.
    """

    def read_at(plan_start: datetime) -> Instance:
        earlier: dict[str, Any] = options | {"plan_start": plan_start}
        return reader.load(path, used_elsewhere=_SPELLING_OPTIONS, **earlier).instance

    loaded = reader.load(path, used_elsewhere=_SPELLING_OPTIONS, **options)
    instance, notes, details = loaded.instance, loaded.notes, loaded.details
    try:
        if not isinstance(previous, PlanRecord | Schedule | Result):
            spelling = {key: options.get(key) for key in _SPELLING_OPTIONS}
            previous = read_record(previous, notes, lines=instance.machine_names, **spelling)
        replanning = roll_forward(
            instance, previous, freeze=freeze, prefer_current=prefer_current, details=details, read_at=read_at
        )
        notes += replanning_notes(replanning)
    finally:
        reader.log_notes(notes)
    return replanning
