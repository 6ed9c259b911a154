"""The instances of a study: the generated grid, or the user's files."""

import glob
import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from pmsched.formats import read
from pmsched.formats.text import naming
from pmsched.problem import InputError, Instance, content_digest, generator
from pmsched.study.configuration.config import InstancesConfig, StudyConfig
from pmsched.study.layout import INSTANCES


@dataclass(frozen=True)
class StudyInstance:
    """An instance's place in the tables. `identity` and `source` are as in `Task`."""

    name: str
    machines: int
    jobs: int
    group: str
    replication: int
    identity: dict[str, Any]
    source: dict[str, Any] | None = None


_OTHER_FILES = ("products", "plant", "mapping", "shifts", "downtime", "overtime")  # of one instance


def study_instances(config: StudyConfig) -> list[StudyInstance]:
    return _from_files(config) if config.instances else list(_from_grid(config))


def _from_grid(config: StudyConfig) -> Iterator[StudyInstance]:
    _require_support(config, Instance(1, [1]))  # a drawn instance has no constraints, whatever its size
    drawing = config.drawing
    replications = range(1, config.replications + 1)
    for machines, jobs, group, number in itertools.product(config.machines, config.jobs, config.groups, replications):
        identity = {"generator": generator.REVISION, "low": group.low, "high": group.high, "replication": number}
        identity |= drawing
        yield StudyInstance(f"{machines}x{jobs}-{group.name}-{number}", machines, jobs, group.name, number, identity)


def _from_files(config: StudyConfig) -> list[StudyInstance]:
    """Files of one size and group form a cell, and are its replications."""
    files = [(entry, path) for entry in config.instances for path in _matches(entry, config)]
    config.check_size(len(files))
    instances: dict[str, StudyInstance] = {}
    cells: Counter[tuple[int, int, str]] = Counter()
    for entry, path in files:
        source = _read_arguments(entry, path) | ({"objective": config.objective} if config.objective else {})
        name = entry.name or path.as_posix()
        if name in instances:
            if instances[name].source == source:
                continue  # two patterns overlap
            raise InputError(f"instances: two different entries are called {name!r}; give each a name of its own.")
        instance = read(**source)
        with naming(path):
            _require_support(config, instance)
        cell = (instance.num_machines, instance.num_jobs, entry.group or path.parent.name or "own")
        cells[cell] += 1
        instances[name] = StudyInstance(name, *cell, cells[cell], {"content": content_digest(instance)}, source)
    return sorted(instances.values(), key=lambda instance: (instance.machines, instance.jobs))


def _require_support(config: StudyConfig, instance: Instance) -> None:
    for method in config.variants:
        method.require_support(instance, config.ranked)


def _matches(entry: InstancesConfig, config: StudyConfig) -> list[Path]:
    named = Path(entry.path).expanduser()
    own = Path(INSTANCES.format(study=config.name))
    paths = [named] if named.is_file() else _matches_of_pattern(entry, named, config.best_known)
    if any(path.resolve().is_relative_to(own.resolve()) for path in paths):
        raise InputError(f"instances: {entry.path!r} reaches into {own}, which this study replaces. Rename the study.")
    return paths


def _matches_of_pattern(entry: InstancesConfig, named: Path, best_known: str | None) -> list[Path]:
    pattern = f"{glob.escape(str(named))}/*" if named.is_dir() else str(named)
    found = map(Path, glob.glob(pattern, recursive=True))  # noqa: PTH207 (Path.glob takes no absolute pattern)
    calendars = [value for key, value in (entry.model_extra or {}).items() if key in _OTHER_FILES]
    others = (entry.setups, entry.machines, best_known, *calendars)
    companions = [Path(file).expanduser().resolve() for file in others if isinstance(file, str)]
    # Excel keeps a file "~$name" beside each open workbook.
    paths = [path for path in found if path.is_file() and path.resolve() not in companions and path.name[:2] != "~$"]
    if not paths:
        raise InputError(f"instances: no file matches {entry.path!r} in {Path.cwd()}.")
    return sorted(paths)


def _read_arguments(entry: InstancesConfig, path: Path) -> dict[str, Any]:
    arguments: dict[str, Any] = {key.replace("-", "_"): value for key, value in (entry.model_extra or {}).items()}
    if arguments:
        from pmsched.tables.options import TableOptions

        options = [option.name for option in fields(TableOptions) if option.name != "objective"]  # the study's key
        known = [*options, *_OTHER_FILES]
        if unknown := [key for key in arguments if key not in known]:
            keys = ", ".join([*InstancesConfig.model_fields, *known])
            raise InputError(f"instances: {entry.path!r} has the unknown key {unknown[0]!r}; use {keys}.")
    if entry.setups is not None:
        arguments["setups"] = str(Path(entry.setups).expanduser())
    if (machines := entry.machines) is not None:
        arguments["machines"] = int(machines) if machines.isdecimal() else str(Path(machines).expanduser())
    return {"path": str(path), **arguments}
