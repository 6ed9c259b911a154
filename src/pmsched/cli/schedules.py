"""The plans that commands read beside the input: the previous one, one to start from, and one to verify."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmsched.cli import inputs, terminal
from pmsched.formats.schedules.comparison import Comparison, compare
from pmsched.problem import InputError, Instance, InvalidSchedule, Schedule
from pmsched.tables.details import OrderDetails

if TYPE_CHECKING:
    from pmsched.planning import Replanning

_again = functools.partial(typer.Option, rich_help_panel="Planning again", show_default=False)
Previous = Annotated[Path | None, _again(metavar="PLAN", help="Roll this plan with dates forward to --plan-start.")]
Freeze = Annotated[
    str | None, _again(metavar="TIME", help="Keep the orders that it starts within this time, as in 8h.")
]
PreferCurrent = Annotated[
    bool, _again("--prefer-current", help="Believe the lines' column 'Current product' rather than that plan.")
]


@dataclass(frozen=True)
class Situation:
    """The instance to plan, with the previous plan in it if there is one. `warnings` could change the plan."""

    instance: Instance
    details: OrderDetails
    warnings: list[str]
    replanning: "Replanning | None" = None

    def comparison(self, schedule: Schedule) -> Comparison | None:
        return None if self.replanning is None else compare(self.replanning.previous, schedule)

    def as_json(self) -> dict[str, Any]:
        """The keys that it adds to an answer, where they apply."""
        keys = {"previous": self.replanning and self.replanning.to_dict(), "warnings": self.warnings}
        return {key: value for key, value in keys.items() if value}


def load_situation(
    source: Path,
    setups: Path | None,
    machines: str | None,
    table_options: dict[str, Any],
    *,
    schedule: Path | None = None,
    previous: Path | None = None,
    freeze: str | None = None,
    prefer_current: bool = False,
    order: str | None = None,
) -> Situation:
    """Read the input and any previous plan, and tell how they were understood."""
    if previous is None and (freeze is not None or prefer_current):
        flag = "--prefer-current" if freeze is None else "--freeze"
        raise InputError(f"{flag} is about the plan of --previous, but there is none.")
    tables = [path for path in (schedule, previous) if path is not None and path.suffix.lower() != ".json"]
    loaded = inputs.load_input(source, setups, machines, next(iter(tables), None), table_options)
    if previous is None and not (any(loaded.instance.frozen) and loaded.instance.release.any()):
        return Situation(loaded.instance, loaded.details, loaded.warnings)

    from pmsched.formats.schedules.record_reading import read_record  # the table readers are slow to import
    from pmsched.planning import roll_forward, wording

    if previous is None:
        terminal.tell(*(idling := wording.idling_notes(loaded.instance)))
        return Situation(loaded.instance, loaded.details, [*loaded.warnings, *idling])

    def read_at(plan_start: datetime) -> Instance:
        return inputs.read_input(
            source, setups, machines, previous, table_options | {"plan_start": plan_start}
        ).instance

    notes: list[str] = []
    spelling = {name: table_options[name] for name in ("decimal", "encoding", "date_order")}
    try:
        plan = read_record(previous, notes, order, lines=loaded.instance.machine_names, **spelling)
        replanning = roll_forward(
            loaded.instance, plan, freeze=freeze, prefer_current=prefer_current, details=loaded.details, read_at=read_at
        )
        notes += wording.replanning_notes(replanning)
    finally:
        terminal.tell(*notes)
    warnings = [*loaded.warnings, *(note for note in notes if note.startswith("Warning: "))]
    return Situation(replanning.instance, loaded.details, warnings, replanning)


def load_schedule(path: Path, situation: Situation, order: str | None, table_options: dict[str, Any]) -> Schedule:
    """Read and check a schedule. It may still have the orders that are known to be done."""
    done = {*situation.details.done, *(situation.replanning.done if situation.replanning else ())}
    return _read(path, situation.instance, order, table_options, done.__contains__)


def load_start(path: Path, situation: Situation, order: str | None, table_options: dict[str, Any]) -> Schedule:
    """Read a schedule to begin from. Any order that the input no longer has is done."""
    try:
        return _read(path, situation.instance, order, table_options, bool)
    except InvalidSchedule as error:
        lacks_orders = situation.instance.plan_start and any(
            fault.endswith("is not scheduled.") for fault in error.faults
        )
        advice = " To put new orders into yesterday's plan, use --previous." if lacks_orders else ""
        raise InputError(f"--start {path}: {error}{advice}") from None


def _read(
    path: Path, instance: Instance, order: str | None, table_options: dict[str, Any], is_done: Callable[[str], bool]
) -> Schedule:
    from pmsched.formats.schedules.reading import read_with_notes

    notes: list[str] = []
    try:
        return read_with_notes(path, instance, notes, order, is_done=is_done, **inputs.schedule_options(table_options))
    finally:
        terminal.tell(*notes)
