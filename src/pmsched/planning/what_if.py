"""Adding a stop, overtime or a rush order to an input that has been read, without touching its files."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pmsched.formats.reader import LoadedInput
from pmsched.formats.schedules.handover import with_families
from pmsched.planning.editing import position_of, split_cells
from pmsched.problem import InputError, Instance
from pmsched.problem.dates import UNIT_SECONDS
from pmsched.tables.details import OrderDetails
from pmsched.tables.units import Floats
from pmsched.tables.values.clock import parse_plan_start

_FORMS = {"stop": "LINE,FROM,TO", "overtime": "LINE,FROM,TO", "order": "NAME,LIKE,DUE or NAME,LIKE,DUE,DURATION"}


@dataclass(frozen=True)
class Addition:
    """A ``stop`` or ``overtime``, with the `cells` line, from and to; or an ``order``, with name, like and due.

    The new order has the product, lines, weight and duration of the one that it is like, and can start at once. A
    fourth cell gives it another duration: on its fastest line, in the input's unit.
    """

    kind: str
    cells: tuple[str, ...]

    def __post_init__(self) -> None:
        if self.kind not in _FORMS:
            raise InputError(f"What is added must be one of {', '.join(_FORMS)}; got {self.kind!r}.")
        if len(self.cells) not in (3, 3 + (self.kind == "order")) or not all(self.cells):
            raise InputError(f"An added {self.kind} needs {_FORMS[self.kind]}; got {self.text!r}.")

    @classmethod
    def parse(cls, kind: str, text: str) -> "Addition":
        return cls(kind, tuple(split_cells(text)))

    @property
    def text(self) -> str:
        """What `parse` reads."""
        row = io.StringIO()
        csv.writer(row).writerow(self.cells)
        return row.getvalue().rstrip("\r\n")

    def __str__(self) -> str:
        first, second, third = self.cells[:3]
        if self.kind == "order":
            return f"Order {first}, like {second}, due {third}"
        return f"{self.kind.capitalize()} on {first} from {second} to {third}"


def with_additions(loaded: LoadedInput, additions: Iterable[Addition]) -> LoadedInput:
    """The input with each of them, and a note on each."""
    instance, details, notes = loaded.instance, loaded.details, list(loaded.notes)
    for addition in additions:
        try:
            if addition.kind == "order":
                instance, details = _with_order(instance, details, *addition.cells)
            else:
                instance = _with_period(instance, addition.kind, *addition.cells)
        except InputError as error:
            raise InputError(f"{addition}: {error}") from None
        notes.append(f"Added: {addition}.")
    return LoadedInput(with_families(instance, details.setup_labels), notes, details, loaded.reading)


def _time(instance: Instance, date: str) -> float:
    if instance.plan_start is None:
        raise InputError("It goes by the clock, so the plan needs a start.")
    try:
        if ":" not in date:  # a day alone could mean its beginning or its end
            raise InputError(date)
        moment = parse_plan_start(date)
    except InputError:
        raise InputError(f"{date!r} is not a date with its time, such as 2027-03-02 14:00.") from None
    return (moment - instance.plan_start).total_seconds() / UNIT_SECONDS[instance.unit or ""]


def _with_period(instance: Instance, kind: str, line: str, begin: str, end: str) -> Instance:
    machine = position_of(line, instance.machine_names, "line")
    first, last = _time(instance, begin), _time(instance, end)
    if last <= first:
        raise InputError("It must end after it begins.")
    if last <= 0:  # it is over
        return instance
    field = "downtime" if kind == "stop" else "overtime"
    periods = [list(getattr(calendar, field)) for calendar in instance.calendars]
    periods[machine].append((max(first, 0.0), last))
    return instance.replace(**{field: periods})


def _with_order(
    instance: Instance, details: OrderDetails, name: str, like: str, due: str, duration: str | None = None
) -> tuple[Instance, OrderDetails]:
    if name in instance.job_names:
        raise InputError("The input has an order of that name already.")
    model = position_of(like, instance.job_names, "order")
    jobs = [*range(instance.num_jobs), model]
    processing = instance.processing[:, jobs]
    if duration is not None:
        times, can_run = processing[:, -1], np.isfinite(processing[:, -1])
        fastest = times.min()
        times[can_run] = _duration(duration) * (times[can_run] / fastest if fastest else 1)
    changes: dict[str, Any] = {"family": None if instance.family is None else instance.family[jobs]}
    if instance.family is None:
        matrices = instance.compact_setup[:, jobs][:, :, jobs]
        changes["setup"] = matrices[0] if len(matrices) == 1 else matrices
    larger = instance.replace(
        processing=processing,
        initial_setup=instance.initial_setup[:, jobs],
        final_setup=instance.final_setup[:, jobs],
        release=np.append(instance.release, 0.0),
        due=np.append(instance.due, _time(instance, due)),
        weight=instance.weight[jobs],
        job_names=[*instance.job_names, name],
        **changes,
    )
    return larger, _details_with_order(details, name, like, jobs)


def _duration(text: str) -> float:
    try:
        duration = float(text)
    except ValueError:
        duration = math.nan
    if not 0 < duration < math.inf:
        raise InputError(f"Its duration must be a number above 0, got {text!r}.")
    return duration


def _details_with_order(details: OrderDetails, name: str, like: str, jobs: list[int]) -> OrderDetails:
    """Of its model's cells it shares only the product: the customer and the quantity are not known."""

    def cell(header: str) -> Any:
        role = details.roles.get(header)
        return name if role == "job" else details.cells[header][jobs[-1]] if role in ("family", "product") else ""

    def setups_from(states: Sequence[str | None]) -> Floats:
        assert details.setups_from is not None
        return details.setups_from(states)[:, jobs]

    labels = details.setup_labels
    return replace(
        details,
        cells={header: [*cells, cell(header)] for header, cells in details.cells.items()},
        setup_labels={**labels, name: labels[like]} if like in labels else labels,
        setups_from=details.setups_from and setups_from,
    )
