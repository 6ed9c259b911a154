"""The user's files that a study needs, and its configuration with their places in the archive."""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Any

from pmsched.study.archive import CHECKSUMS, MANIFEST, REQUIREMENTS
from pmsched.study.configuration.method_config import MethodConfig
from pmsched.study.layout import CONFIG, STORE
from pmsched.study.planning.own_method import find_module, imported_names, method_sources
from pmsched.study.planning.plan import Plan, PlannedRun
from pmsched.study.running.program import SYSTEM_FOLDERS
from pmsched.study.store.task import PROGRAM, Task

EXTERNAL = Path("external")

_FILES_OF_AN_INSTANCE = ("path", "setups", "machines", "products", "plant", "mapping", "shifts", "downtime", "overtime")
_LONGEST_LABEL = 80
_INTERPRETER = re.compile(r"(python|pypy|java|julia|Rscript|node|perl|ruby|dotnet|mono|octave|matlab|bash|sh)[\d.]*")


class Inputs:
    """`config` is the study's configuration in the archive, and `files` has the source of each file that it needs.

    `launchers` has, by its place, each installed program that a short script is to call by name.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._taken = (CONFIG, STORE, plan.output, Path(MANIFEST), Path(REQUIREMENTS), Path(CHECKSUMS))
        self._tasks = {run.label: run.task for run in plan.runs}
        self.files: dict[Path, Path] = {}
        self.launchers: dict[Path, Path] = {}

        self.config = deepcopy(plan.config)
        if "instances" in self.config:
            self.config["instances"] = [self._instance_entry(run) for run in plan.instances.values()]
        if "best_known" in self.config:
            self.config["best_known"] = self._take(Path(self.config["best_known"]).expanduser())
        entries = [self._method_entry(entry) for entry in self.config.pop("methods")]
        if "baseline" in self.config:  # a swept file is part of its variant's label
            labels = [variant.name for entry in entries for variant in MethodConfig.model_validate(entry).variants]
            renamed = dict(zip(self._tasks, labels, strict=True))
            self.config["baseline"] = renamed.get(self.config["baseline"], self.config["baseline"])
        self.config["methods"] = entries  # last, where one is easily added

    def _place(self, path: str | Path) -> Path:
        """A path in the study's folder stays as it is. Any other goes under external/, whole, beside its neighbours."""
        absolute = _absolute(path)
        if absolute.is_relative_to(Path.cwd()):
            inside = absolute.relative_to(Path.cwd())
            if not any(inside.is_relative_to(taken) for taken in self._taken):
                return inside
        return EXTERNAL / absolute.relative_to(absolute.anchor)

    def _take(self, file: str | Path) -> str:
        self.files[self._place(file)] = _absolute(file)
        return str(self._place(file))

    def _instance_entry(self, run: PlannedRun) -> dict[str, Any]:
        """An entry for each file, since a pattern could match other files in the archive."""
        entry = {key: value for key, value in (run.task.source or {}).items() if key != "objective"}
        entry |= {key: self._take(entry[key]) for key in _FILES_OF_AN_INSTANCE if isinstance(entry.get(key), str)}
        if run.instance != entry["path"] and len(run.instance) <= _LONGEST_LABEL:
            entry["name"] = run.instance
        if run.group != (Path(entry["path"]).parent.name or "own"):
            entry["group"] = run.group
        return entry

    def _method_entry(self, entry: dict[str, Any]) -> dict[str, Any]:
        tasks = [self._tasks[label] for label in self._plan.sweeps.get(entry["name"], [entry["name"]])]
        for reference in {reference for task in tasks for reference in task.own_functions.values()}:
            self._take_modules(reference)
        if not tasks[0].is_own_method:
            return entry
        options, sweep = dict(tasks[0].options), entry["sweep"] if entry["name"] in self._plan.sweeps else {}
        move: Callable[[Any], Any] = self._take_if_file
        if entry["method"] == PROGRAM:
            move = self._take_program(entry, tasks)
            del options["command"]
        # From the task, since the saved configuration leaves out an option that is null.
        entry |= {key: move(value) for key, value in options.items() if key not in sweep}
        for key in sweep.keys() & options.keys():
            sweep[key] = [*map(move, sweep[key])]
        return entry

    def _take_modules(self, reference: str) -> None:
        """Wherever they were found, they go to the top of the archive, where Python looks first."""
        for module in method_sources(reference):
            if module.partition(".")[0] != "pmsched" and (file := find_module(module)) is not None:
                depth = len(module.split(".")) + (file.stem == "__init__")
                self.files[Path(*file.parts[-depth:])] = file

    def _take_if_file(self, value: Any) -> Any:
        if isinstance(value, list):
            return [*map(self._take_if_file, value)]
        if isinstance(value, dict):
            return {key: self._take_if_file(item) for key, item in value.items()}
        if isinstance(value, str) and os.path.isfile(value):  # noqa: PTH113 (Path.is_file raises for a long text)
            self._take(value)
            return self._moved(value)
        return value

    def _take_program(self, entry: dict[str, Any], tasks: list[Task]) -> Callable[[Any], Any]:
        """Take its files and rewrite its command. Return what rewrites one of its options."""
        programs = {word: self._take_executable(word) for word in map(program_of, tasks)}
        files = {_absolute(name) for task in tasks for name in task.revision["files"] if name != program_of(task)}
        for file in files:
            for needed in _with_imports(file):
                self._take(needed)
        files |= {_absolute(word) for word in programs if "/" in word}
        compiled = {folder for file in files if file.suffix in (".class", ".jar") for folder in file.parents}
        folders = {folder for file in files for folder in file.parents}

        def in_word(word: str, known: set[Path]) -> str:
            """As for a run's key, a path may be the whole word, follow an "=", or be one of a list."""
            parts = [word] if _absolute(word) in known else re.split("([=:])", word)
            return "".join(in_part(part, known) for part in parts)

        def in_part(part: str, known: set[Path]) -> str:
            folder, slash, name = part.rpartition("/")
            if part.strip("/") and _absolute(part) in known:
                return self._moved(part)
            if folder and ("{" in name or name == "*") and _absolute(folder) in folders:
                return self._moved(folder) + slash + name
            return part

        def in_option(value: Any) -> Any:
            return (programs.get(value) or in_word(value, files | folders)) if isinstance(value, str) else value

        first, *arguments = words = tasks[0].options["command"]
        moved = [programs.get(first) or in_word(first, files), *(in_word(word, files | compiled) for word in arguments)]
        if moved != words:
            entry["command"] = moved
        return in_option

    def _take_executable(self, word: str) -> str:
        """Return the word that starts the program in the archive."""
        file = _absolute(shutil.which(word) or word)
        if _is_installed(file):
            place = EXTERNAL / "launchers" / file.name
            while self.launchers.setdefault(place, file) != file:  # another program of the same name
                place = place.with_name(f"{place.name}_")
            return f"./{place}"
        for needed in _with_imports(file):
            self._take(needed)
        return word if "/" in word and self._moved(word) == word else f"./{self._place(file)}"

    def _moved(self, path: str) -> str:
        """The path as it was typed if that holds in the archive too, so that its runs keep their keys."""
        return path if self._place(path) == Path(path) else str(self._place(path))


def program_of(task: Task) -> str:
    """The first word of a program's command, with its options filled in."""
    return str(task.options["command"][0].format_map(defaultdict(str, task.options)))


def _absolute(path: str | Path) -> Path:
    """Links are kept, unless ".." leads back out of one."""
    path = Path(path).absolute()
    return path.parent.resolve() / path.name if ".." in path.parts[:-1] else Path(os.path.normpath(path))


def _is_installed(program: Path) -> bool:
    """Whether the program belongs to the system, an environment or a language, so that a copy would not run."""
    in_environment = any((program.parent.parent / mark).exists() for mark in ("pyvenv.cfg", "conda-meta"))
    is_interpreter = _INTERPRETER.fullmatch(program.name) is not None and not program.is_relative_to(Path.cwd())
    return program.parent in SYSTEM_FOLDERS or in_environment or is_interpreter


def _with_imports(file: Path) -> set[Path]:
    """The file, and for a Python script the modules beside it that it imports."""
    found, waiting = {file}, [(file.stem, file)] if file.suffix == ".py" else []
    while waiting:
        module, path = waiting.pop()
        for imported in imported_names(module, path, path.read_bytes()):
            base = file.parent.joinpath(*imported.split("."))
            for candidate in (base / "__init__.py", base.with_name(f"{base.name}.py")):
                if candidate not in found and candidate.is_file():
                    found.add(candidate)
                    waiting.append((imported, candidate))
    return found
