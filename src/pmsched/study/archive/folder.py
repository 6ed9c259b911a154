"""Laying a study out in an empty folder, as it will be when its archive is unpacked."""

import csv
import re
import shlex
import shutil
from collections.abc import Iterator
from contextlib import chdir, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from pmsched import analysis
from pmsched.analysis.targets import INPUTS
from pmsched.problem import InputError
from pmsched.study.archive.inputs import EXTERNAL, Inputs, program_of
from pmsched.study.configuration.config_file import load_config, validate_config
from pmsched.study.layout import CONFIG, SOLVE_LOG
from pmsched.study.planning.plan import Plan
from pmsched.study.planning.planner import make_plan
from pmsched.study.planning.progress import StudyProgress
from pmsched.study.store.checksummed import read_checksummed, write_checksummed
from pmsched.study.store.runs import StoredRun
from pmsched.study.store.task import PROGRAM, Task

_BEST_KNOWN = EXTERNAL / "best-known.csv"


def lay_out(plan: Plan, inputs: Inputs, folder: Path) -> dict[str, str]:
    """Fill `folder`, and check that the study has all its runs there. Return the runs' new keys, by their old ones.

    A key changes where a method's entry names a file that has moved.
    """
    home = Path.cwd()
    for place, file in inputs.files.items():
        _copy(file, folder / place)
    for place, program in inputs.launchers.items():
        _write(folder / place, f'#!/bin/sh\nexec {shlex.quote(program.name)} "$@"\n')
        (folder / place).chmod(0o755)
    for file in [*_outputs(plan), *_stage_logs(plan)]:
        _copy(file, folder / file)

    with chdir(folder):
        moved = _plan_here(plan, inputs.config)
        keys = {}
        for old, new in zip(plan.runs, moved.runs, strict=True):
            _check_same(old.label, old.task, new.task)
            if not StoredRun(new.task.key).folder.exists():
                _copy_run(home / StoredRun(old.task.key).folder, new.task)
                with suppress(FileNotFoundError):  # another study may have made the run
                    _copy(home / _log(plan, old.task), _log(moved, new.task))
            keys[old.task.key] = new.task.key
        if len(set(keys.values())) < len(keys):
            raise InputError("Two methods would be the same in the archive. Give one of them a revision.")
        if missing := StudyProgress(moved).missing:
            raise InputError(f"{len(missing):,} runs have no result. Start the study again.")
        moved.save()
    return {old: new for old, new in keys.items() if old != new}


def _outputs(plan: Plan) -> Iterator[Path]:
    """The stages' files, and the targets that were made from them; an older one is of another configuration."""

    def dates(files: tuple[str, ...]) -> list[float]:
        return [path.stat().st_mtime if (path := plan.output / file).exists() else 0 for file in files]

    yield from (plan.bounds_file, *map(plan.instance_file, plan.instances))
    for target, files in analysis.OUTPUTS.items():
        if target in plan.usual_targets or min(dates(files)) >= max(dates(INPUTS[target])) > 0:
            yield from (plan.output / file for file in (*files, *INPUTS[target]) if (plan.output / file).exists())
    yield from sorted(plan.output.glob("*.parquet"))


def _stage_logs(plan: Plan) -> list[Path]:
    return [log for log in Path("logs").glob(f"*/{plan.name}.log") if log.parent.name != "archive" and log.is_file()]


def _log(plan: Plan, task: Task) -> Path:
    return Path(plan.job_names[task.key].path(SOLVE_LOG))


def _plan_here(plan: Plan, config: dict[str, Any]) -> Plan:
    """Write the configuration into the present folder, and plan it as `pmsched study` will."""
    _write_config(config)
    if not plan.best_known:
        return make_plan(load_config([CONFIG]))
    with suppress(InputError):
        if _best_known(moved := make_plan(load_config([CONFIG]))) == _best_known(plan):
            return moved

    # The table's rows name the instances by paths that no longer hold, so list its values by the instances' names.
    without = {key: value for key, value in config.items() if key != "best_known"}
    names = make_plan(validate_config(without, str(CONFIG))).instances
    _BEST_KNOWN.parent.mkdir(exist_ok=True)
    with _BEST_KNOWN.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("file", "value"), *zip(names, _best_known(plan), strict=True)])
    _write_config(config | {"best_known": str(_BEST_KNOWN)})
    if _best_known(moved := make_plan(load_config([CONFIG]))) != _best_known(plan):
        raise InputError(f"The rows of {plan.config['best_known']} would match other instances. Give each a name.")
    return moved


def _best_known(plan: Plan) -> list[float | None]:
    return [plan.best_known.get(name) for name in plan.instances]


def _write_config(config: dict[str, Any]) -> None:
    class QuotingDumper(yaml.SafeDumper):
        """Quotes what a study would read as a number, and YAML 1.1 as text: 1e3."""

    QuotingDumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+]?[\d.]+[eE][-+]?\d+$"), None)
    _write(CONFIG, yaml.dump(config, Dumper=QuotingDumper, sort_keys=False, allow_unicode=True, width=120))


def _check_same(label: str, old: Task, new: Task) -> None:
    """A result may go under a new key only if nothing but paths has changed, and these are all in the archive."""
    if old.instance != new.instance:
        raise InputError(f"{(old.source or {}).get('path')} has changed since the study started. Start it again.")
    if new.method == PROGRAM:
        if outside := [name for name in new.revision["files"] if Path(name).is_absolute() or ".." in Path(name).parts]:
            raise InputError(f"The command of {label} puts {outside[0]} together from parts. Give it as one path.")
        old, new = _without_paths(old, new), _without_paths(new, new)
    if new.is_own_method:
        new = replace(new, options=old.options)
    if old.key != new.key:
        raise InputError(f"The files of {label} have changed since the study started. Start it again.")


def _without_paths(task: Task, archived: Task) -> Task:
    """A program's task with only the content of its files. A launcher stands for an installed program."""
    is_launched = Path(program_of(archived)).parent == EXTERNAL / "launchers"
    files = {sha for name, sha in task.revision["files"].items() if not (is_launched and name == program_of(task))}
    return replace(task, revision=task.revision | {"files": sorted(files)})


def _copy_run(source: Path, task: Task) -> None:
    stored = StoredRun(task.key)
    shutil.copytree(source, stored.folder, ignore=shutil.ignore_patterns("lock", "lease-*", ".*", "damaged-*"))
    if source.name != task.key:
        for file in stored.folder.glob("*.json"):
            if (content := read_checksummed(file)) is not None and content.get("key") == source.name:
                write_checksummed(file, content | {"key": task.key})
    stored.save_task(task)


def _copy(source: Path, target: Path) -> None:
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(source, target)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
