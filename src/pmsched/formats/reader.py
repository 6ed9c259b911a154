"""Recognising a file by its content, and handing it to its reader."""

import logging
import os
import re
from collections.abc import Callable, Collection, Mapping
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pmsched.formats import json_object, native
from pmsched.formats.benchmarks import makespan, tardiness, tours
from pmsched.formats.benchmarks.lines import Parsed
from pmsched.formats.display import counted
from pmsched.formats.machines import with_machine_count
from pmsched.formats.source import Source
from pmsched.formats.text import naming, read_if
from pmsched.problem import InputError, Instance
from pmsched.tables.details import OrderDetails

if TYPE_CHECKING:
    from pmsched.tables import Reading

Spelling = Callable[[Mapping[str, Any]], str]


class _Format(NamedTuple):
    name: str
    opening: re.Pattern[str]
    parse: Callable[[str], Parsed]
    machines_in_name: Callable[[str], int | None] | None = None  # for a format whose text does not count them


class LoadedInput(NamedTuple):
    """An instance, sentences on how it was read, and what its tables say of the orders."""

    instance: Instance
    notes: list[str]
    details: OrderDetails
    reading: "Reading | None" = None  # if the input is tables

    @property
    def warnings(self) -> list[str]:
        """The notes on what could change the plan."""
        return [note for note in self.notes if note.startswith("Warning: ")]


_FORMATS = (
    _Format("native JSON", json_object.OPENING, lambda text: (native.loads(text), [])),
    _Format("Vallada-Ruiz", makespan.VALLADA_RUIZ, makespan.parse_vallada_ruiz),
    _Format("Rabadi", makespan.RABADI, makespan.parse_rabadi),
    _Format("P||Cmax", makespan.PCMAX, makespan.parse_pcmax),
    _Format("min-max mTSP", tours.MTSP, tours.parse_mtsp),
    _Format("TSPLIB", tours.TSPLIB, tours.parse_tsplib),
    _Format("Cicirello", tardiness.CICIRELLO, tardiness.parse_cicirello),
    _Format("Pessoa", tardiness.PESSOA, tardiness.parse_pessoa, tardiness.machines_in_name),
)
_ANY_OPENING = re.compile("|".join(f"(?:{known.opening.pattern})" for known in _FORMATS))
_DATES = ("objective", "plan_start", "date_order")  # apply to a file that holds the whole instance, too


def read(
    path: Source, *, setups: "Source | None" = None, machines: "Source | int | None" = None, **table_options: Any
) -> Instance:
    """Read an instance from a file of any known format, or from pandas data frames.

    How it was read goes to the logger ``pmsched``: as INFO, or as WARNING if it must not be missed.

    Parameters
    ----------
    path
        Native JSON, a benchmark file, a workbook, or the table of jobs.
    setups
        The table of setups, unless the workbook holds it.
    machines
        The table of machines, or their number. A number also replaces that of a JSON or benchmark
        file, if its machines are identical.
    table_options
        Those of `pmsched.tables.inspect`: further files, a saved `mapping`, what settles an ambiguous table, and
        `objective` and `plan_start` for due dates and calendars.
    """
    instance, notes = read_with_notes(path, setups=setups, machines=machines, **table_options)
    log_notes(notes)
    return instance


def log_notes(notes: list[str]) -> None:
    for note in notes:
        logging.getLogger("pmsched").log(logging.WARNING if note.startswith("Warning: ") else logging.INFO, "%s", note)


def read_with_notes(source: Source, **options: Any) -> tuple[Instance, list[str]]:
    """As `read`, with sentences that say how the input was understood."""
    loaded = load(source, **options)
    return loaded.instance, loaded.notes


def load(
    source: Source,
    *,
    setups: "Source | None" = None,
    machines: "Source | int | None" = None,
    used_elsewhere: Collection[str] = (),
    spell: Spelling | None = None,
    **table_options: Any,
) -> LoadedInput:
    """As `read`, with all else that is known of the input.

    An option that does not apply to the file is refused, unless it is `used_elsewhere`. `spell` writes options
    in messages, if not as arguments.
    """
    if (text := whole_text(source)) is not None:
        given = {key: value for key, value in table_options.items() if key not in (*used_elsewhere, *_DATES)}
        with naming(Path(source)):  # type: ignore[arg-type]
            instance, notes = _read_whole(Path(source), text, machines, {"setups": setups, **given}, spell)  # type: ignore[arg-type]
        if (start := table_options.get("plan_start")) is not None:
            from pmsched.tables.values.clock import parse_plan_start

            instance = instance.replace(plan_start=parse_plan_start(start, table_options.get("date_order")))
        return LoadedInput(instance, notes, OrderDetails())

    from pmsched.formats.schedules.handover import with_families
    from pmsched.tables import read_tables

    reading = read_tables(source, setups, machines, **table_options)
    issues = sorted(reading.issues, key=lambda issue: issue.severity != "note")
    notes = [issue.text(spell) for issue in issues] if spell else list(reading.notes)
    return LoadedInput(with_families(reading.instance, reading.details.setup_labels), notes, reading.details, reading)


def whole_text(source: Source) -> str | None:
    """The text of a file that holds a whole instance; None for tables."""
    if not isinstance(source, str | os.PathLike):
        return None
    with naming(Path(source)):
        return read_if(Path(source), _ANY_OPENING)


def _read_whole(
    path: Path, text: str, machines: object, options: dict[str, Any], spell: Spelling | None
) -> tuple[Instance, list[str]]:
    known = next((known for known in _FORMATS if known.opening.match(text)), _FORMATS[0])
    _refuse_table_options(known.name, machines, options, spell)
    instance, notes = known.parse(text)
    if known.machines_in_name:
        count = int(machines) if isinstance(machines, Integral) else known.machines_in_name(path.name)
        if count is None:
            option = spell({"machines": "N"}) if spell else "machines=N"
            raise InputError(f"Neither the file nor its name, as in wt40-2m-11.txt, tells the machines. Give {option}.")
        instance = with_machine_count(instance, count)
    counts = f"{counted(instance.num_jobs, 'job')}, {counted(instance.num_machines, 'machine')}"
    notes = [f"Read {path} as {known.name}: {counts}.", *notes]
    if isinstance(machines, Integral) and machines != instance.num_machines:
        instance = with_machine_count(instance, int(machines))
        notes.append(f"Using {counted(instance.num_machines, 'machine')} instead, as asked.")
    return instance, notes


def _refuse_table_options(format_name: str, machines: object, options: dict[str, Any], spell: Spelling | None) -> None:
    given = {key: "" for key, value in options.items() if value is not None}
    if machines is not None and not isinstance(machines, Integral):
        given["machines"] = " with a table"
    for key, rest in given.items():
        option = spell({key: ...}) if spell else key
        raise InputError(f"A {format_name} file holds the whole instance, so {option}{rest} does not apply to it.")
