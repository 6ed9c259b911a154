"""The arguments that `solve` and `verify` share, and the reading of their files."""

import contextlib
import functools
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pmsched.cli import terminal
from pmsched.cli.flags import BY_ROLE, as_flags, flag, shell_word
from pmsched.formats import reader
from pmsched.problem import InputError, Instance

if TYPE_CHECKING:
    from pmsched.tables import Reading

_table = functools.partial(typer.Option, rich_help_panel="Ambiguous tables")
_SCHEDULE_OPTIONS = ("columns", "decimal", "encoding", "date_order")

Source = Annotated[
    Path, typer.Argument(metavar="INPUT", help="A workbook, a table of jobs, native JSON or a benchmark file.")
]
Setups = Annotated[Path | None, typer.Option(metavar="FILE", help="The table of setup times.")]
Machines = Annotated[str | None, typer.Option(metavar="N|FILE", help="How many machines, or their table.")]
Order = Annotated[
    str | None, _table(metavar="rows|start", help="What gives a schedule's order, where rows and start times disagree.")
]

_TABLE_OPTIONS = {
    "columns": (
        list[str],
        "ROLE=HEADER",
        "Which column plays a role, as in duration=Hours; ROLE= for none. Repeatable.",
    ),
    "sheets": (list[str], "ROLE=NAME", "Which sheet holds the jobs, setups, machines, shifts and so on. Repeatable."),
    "units": (
        list[str],
        "ROLE=UNIT",
        "Unit of duration, setup, rate, due or release: s, min, h, d, h:mm, h.mm, m:ss. Repeatable.",
    ),
    "ignore": (list[str], "NAME", "A column or a sheet that does not matter. Repeatable."),
    "default_setup": (str, "TIME", "For pairs without a setup: a time, forbidden, or reverse."),
    "decimal": (str, "MARK", "The decimal mark, a point or a comma."),
    "encoding": (str, "NAME", "The encoding of text files, such as cp1252."),
}
_FILE_OPTIONS = {
    "products": (Path, "FILE", "The table of products: their families, rates or times."),
    "plant": (Path, "WORKBOOK", "One workbook with all the tables but the orders."),
    "where": (list[str], "HEADER=A,B", "Plan only these orders; or with HEADER!=A, not those. Repeatable."),
    "mapping": (Path, "FILE", "Read the tables as this saved mapping says. A flag beside it wins."),
    "save_mapping": (Path, "FILE", "Keep how the tables are read, for the next export."),
}
_DATE_OPTIONS = {
    "objective": (str, "A,B", "Rank makespan, tardiness, late-jobs, setup, changes; else makespan."),
    "plan_start": (str, "'DATE TIME'", "When the plan begins, as in '2027-03-01 06:00'."),
    "date_order": (str, "dmy|mdy", "Whether the day or the month comes first in 03/04/2027."),
    "shifts": (Path, "FILE", "The table of shifts."),
    "downtime": (Path, "FILE", "The table of maintenance and holidays."),
    "overtime": (Path, "FILE", "The table of work beyond the shifts."),
}
OPTIONS = _FILE_OPTIONS | _DATE_OPTIONS | _TABLE_OPTIONS
_WHAT_IF_OPTIONS = {
    "add_stop": (list[str], "LINE,FROM,TO", "A stop beside those of the input. Repeatable."),
    "add_overtime": (list[str], "LINE,FROM,TO", "Overtime beside that of the input. Repeatable."),
    "add_order": (list[str], "NAME,LIKE,DUE", "One more order like another; then perhaps its ,DURATION. Repeatable."),
}


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the table options in place of the command's ``**table_options``."""
    signature = inspect.signature(command)
    parameters = list(signature.parameters.values())[:-1]
    for name, (kind, metavar, text) in (OPTIONS | _WHAT_IF_OPTIONS).items():
        panel = "Due dates and calendars" if name in _DATE_OPTIONS else "Ambiguous tables" * (name in _TABLE_OPTIONS)
        panel = "What if" if name in _WHAT_IF_OPTIONS else panel
        option = typer.Option(flag(name), metavar=metavar, help=text, rich_help_panel=panel or None)
        annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def split_pairs(flag: str, form: str, pairs: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        key = key.strip().replace("-", "_")
        if not key or not equals:
            raise InputError(f"{flag} needs {form}, got {pair!r}.")
        if key in found:
            raise InputError(f"{flag} {key} is given twice.")
        found[key] = value
    return found


def count_or_path(machines: str | None) -> int | Path | None:
    if machines is None:
        return None
    if re.fullmatch(r"\s*[-+]?\d{1,18}\s*", machines):
        return int(machines)
    if not machines or re.fullmatch(r"[\d.,]*\d", machines):
        raise InputError(f"--machines needs a whole number or a file, got {machines!r}.")
    return Path(machines)


def load_instance(
    source: Path, setups: Path | None, machines: str | None, schedule: Path | None, table_options: dict[str, Any]
) -> Instance:
    return load_input(source, setups, machines, schedule, table_options).instance


def load_input(
    source: Path, setups: Path | None, machines: str | None, schedule: Path | None, table_options: dict[str, Any]
) -> reader.LoadedInput:
    """Read the input, tell how it was understood, and save that if it is asked for."""
    check_mapping_target(table_options)
    loaded = read_input(source, setups, machines, schedule, table_options)
    terminal.tell(*loaded.notes)
    save_mapping(loaded.reading, table_options)
    return loaded


def read_input(
    source: Path, setups: Path | None, machines: str | None, schedule: Path | None, table_options: dict[str, Any]
) -> reader.LoadedInput:
    """Read the input, and do nothing else: planning again may read it a second time, from another plan start."""
    loaded = reader.load(
        Path("/dev/stdin") if source == Path("-") else source,
        setups=setups,
        machines=count_or_path(machines),
        used_elsewhere=() if schedule is None or schedule.suffix.lower() == ".json" else _SCHEDULE_OPTIONS,
        spell=as_flags,
        **_given(table_options),
    )
    additions = [
        (name.removeprefix("add_"), text) for name in _WHAT_IF_OPTIONS for text in table_options.get(name) or ()
    ]
    if not additions:
        return loaded
    from pmsched.planning.what_if import Addition, with_additions

    return with_additions(loaded, [Addition.parse(kind, text) for kind, text in additions])


def inspect_input(
    source: Path, setups: Path | None, machines: str | None, table_options: dict[str, Any]
) -> "Reading | None":
    """The reading of the tables, whatever its issues; None for a file that holds a whole instance."""
    if source == Path("-") or reader.whole_text(source) is not None:
        return None
    from pmsched import tables

    return tables.inspect(source, setups, count_or_path(machines), **_given(table_options))


def check_mapping_target(table_options: dict[str, Any]) -> None:
    """A mapping may replace another, even the one that is read, but no other file."""
    if (target := table_options.get("save_mapping")) is None or not target.is_file() or not target.stat().st_size:
        return
    with contextlib.suppress(OSError), target.open("rb") as file:
        if b'"tables"' not in file.read(4096):
            raise InputError(f"--save-mapping would replace {target}, which is no mapping. Choose another name.")


def save_mapping(reading: "Reading | None", table_options: dict[str, Any]) -> None:
    if (target := table_options.get("save_mapping")) is None:
        return
    if reading is None:
        raise InputError("The input holds the whole instance and no tables, so --save-mapping does not apply to it.")
    from pmsched.tables import write_mapping

    try:
        write_mapping(reading.mapping, target)
    except OSError as error:
        raise InputError(f"--save-mapping {target} cannot be written: {error.strerror or error}.") from None
    unsettled = " Its open questions will be asked again." if reading.mapping.undecided else ""
    terminal.tell(f"Wrote {target}. Next time, give the files and --mapping {shell_word(str(target))}.{unsettled}")


def schedule_options(table_options: dict[str, Any]) -> dict[str, Any]:
    """Those that are about a schedule's table too."""
    return {name: value for name, value in _given(table_options).items() if name in _SCHEDULE_OPTIONS}


def _given(table_options: dict[str, Any]) -> dict[str, Any]:
    return {
        name: split_pairs(flag(name), _TABLE_OPTIONS[name][1], value) if name in BY_ROLE else value
        for name, value in table_options.items()
        if value not in (None, []) and name not in ("save_mapping", *_WHAT_IF_OPTIONS)
    }
