"""Published values, from a table of `file` and `value` or a benchmark file, matched to a study's instances."""

import logging
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from pmsched.problem import InputError, generator
from pmsched.study.configuration.config import StudyConfig
from pmsched.study.planning.instances import StudyInstance

Rows = list[tuple[int, list[str]]]  # each with its number in the file


def match_best_known(
    table: str, instances: Sequence[StudyInstance], config: StudyConfig | None = None
) -> dict[str, float]:
    """Each instance's value, by its name. A benchmark file is taken only with the study's `config`."""
    path = Path(table).expanduser()
    rows = _cells(path)
    if config and rows and {"format", "schedule", "makespan"} <= {name.lower() for name in rows[0][1]}:
        found = _from_benchmark(path, instances, config)
    else:
        found = _by_file(path, _read_values(path, rows), instances)
    if lacking := len(instances) - len(found):
        logging.getLogger(__name__).warning("%s has no value for %d of the study's instances.", table, lacking)
    return found


def _from_benchmark(path: Path, instances: Sequence[StudyInstance], config: StudyConfig) -> dict[str, float]:
    """A row is matched by all that generates its instance, and never by its name."""
    from pmsched.analysis.benchmark.file import Key, read_benchmark

    if config.ranked.first != "makespan":
        raise InputError(f"{path}: A benchmark holds makespans, and the study's objective is {config.ranked.first}.")
    values: dict[Key, int] = {}
    for number, row in read_benchmark(path).items():
        if row.makespan is not None and row.makespan <= 0:
            raise InputError(f"{path}, row {number}: The makespan must be positive, got {row.makespan}.")
        if row.makespan is not None and values.setdefault(row.key, row.makespan) != row.makespan:
            raise InputError(
                f"{path}, row {number}: Its instance has two values, {values[row.key]} and {row.makespan}."
            )
    found = {}
    for instance in (instance for instance in instances if instance.source is None):
        own = instance.identity
        drawn = instance.machines, instance.jobs, own["low"], own["high"], config.seed, own["replication"]
        key = *drawn, *own.get("processing", generator.PROCESSING), own.get("rounding", generator.ROUNDING)
        if key in values:
            found[instance.name] = float(values[key])
    if not found:
        raise InputError(
            f"{path}: No row has a makespan for an instance of the study, such as {instances[0].name!r}. It must be a "
            "generated one, with the same size, range of setups, seed, replication, processing and rounding."
        )
    return found


def _by_file(path: Path, values: dict[str, float], instances: Sequence[StudyInstance]) -> dict[str, float]:
    """A row that could be about two instances is refused."""
    by_place = {str((path.parent / file).resolve()): file for file in values}
    exact = {instance.name: _exact_row(instance, values, by_place) for instance in instances}
    unclaimed = values.keys() - exact.values()
    owners: dict[str, str] = {}
    for instance in instances:
        file = exact[instance.name] or next((end for end in _path_ends(instance) if end in unclaimed), None)
        if file is not None and owners.setdefault(file, instance.name) != instance.name:
            raise InputError(
                f"{path}: {file!r} could be {owners[file]!r} or {instance.name!r}. Give each its name in the study."
            )
    if not owners:
        raise InputError(f"{path}: No row names an instance of the study, such as {instances[0].name!r}.")
    return {name: values[file] for file, name in owners.items()}


def _exact_row(instance: StudyInstance, values: dict[str, float], by_place: dict[str, str]) -> str | None:
    """The row with the instance's name, else with its path from the table's folder."""
    if instance.name in values:
        return instance.name
    return None if instance.source is None else by_place.get(str(Path(instance.source["path"]).resolve()))


def _path_ends(instance: StudyInstance) -> list[str]:
    """The longest first."""
    path = Path(f"{instance.name}.json" if instance.source is None else instance.source["path"])
    return [*(Path(*path.parts[first:]).as_posix() for first in range(len(path.parts))), path.stem]


def _read_values(path: Path, rows: Rows) -> dict[str, float]:
    values: dict[str, float] = {}
    for place, file, text in _rows(path, rows):
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise InputError(f"{place}: The value must be a number from 0 up, with a decimal point; got {text!r}.")
        if not file or "\0" in file:
            raise InputError(f"{place}: The value {text} has no file.")
        if values.setdefault(file, value) != value:
            raise InputError(f"{place}: {file!r} has two values, {values[file]:g} and {value:g}.")
    return values


def _cells(path: Path) -> Rows:
    from pmsched.tables.cells.grid import as_text
    from pmsched.tables.cells.sources import load_grids

    grids = load_grids(path)
    return [(number, [*map(as_text, row)]) for number, row in enumerate(grids[0].rows if grids else (), 1) if row]


def _rows(path: Path, rows: Rows) -> Iterator[tuple[str, str, str]]:
    """The place, the file and the value of each row that has a value."""
    header = [name.lower() for name in rows[0][1]] if rows else []
    if header.count("file") != 1 or header.count("value") != 1:
        raise InputError(f"{path}: Its first row must name the columns file and value, once each.")
    for number, cells in rows[1:]:
        if len(cells) > len(header):  # as after a decimal comma
            raise InputError(f"{path}, row {number}: It has more cells than the first row.")
        row = dict(zip(header, cells, strict=False))
        if row.get("value"):
            yield f"{path}, row {number}", row.get("file", ""), row["value"]
