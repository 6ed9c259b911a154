"""What leaves the board: the files to download, and the commands that make the same plan."""

import re
import shlex
import sys
import tempfile
from pathlib import Path

from pmsched.board.folder import WorkFolder
from pmsched.board.intake import keep_mapping
from pmsched.board.loading import reading_of, schedule_of, solved_of, task_of
from pmsched.board.state import BoardState, SavedPlan
from pmsched.formats.schedules.writing import write_schedule
from pmsched.plots.gantt import draw_gantt
from pmsched.problem import InputError
from pmsched.tables.template.example import write_template

DOWNLOADS = ("plan.xlsx", "plan.pdf", "mapping.json", "template.xlsx")


def download(folder: WorkFolder, state: BoardState, name: str) -> bytes:
    """One of `DOWNLOADS`."""
    if name == "template.xlsx":
        with tempfile.TemporaryDirectory() as scratch:
            write_template(path := Path(scratch, name))
            return path.read_bytes()
    if name == "mapping.json":
        if (reading := reading_of(folder, state.inputs)) is None:
            raise InputError("This file holds the whole problem, so it has no mapping.")
        return folder.path_of(keep_mapping(folder, reading.mapping)).read_bytes()
    if state.plan is None:
        raise InputError("There is no plan yet.")
    return exported(folder, state.plan, name)


def exported(folder: WorkFolder, plan: SavedPlan, name: str) -> bytes:
    """What `--output` or `--gantt` writes under that name."""
    task, solved = task_of(folder, plan.inputs), solved_of(folder, plan)
    comparison = task.comparison(schedule_of(folder, plan.inputs, plan.file))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name)
        if path.suffix == ".pdf":
            draw_gantt(solved, path, comparison=comparison)
        else:
            write_schedule(solved, path, details=task.details, comparison=comparison)
        return path.read_bytes()


def commands(folder: WorkFolder, plan: SavedPlan) -> dict[str, str]:
    """`verify` writes this very plan. `solve` repeats the search that found it, unless it was edited since."""
    inputs, files = plan.inputs, dict(plan.inputs.files)
    if (reading := reading_of(folder, inputs)) is not None:
        files["mapping"] = keep_mapping(folder, reading.mapping)
    paths = {role: str(folder.path_of(file)) for role, file in files.items()}
    source = paths.pop("jobs")
    settings = {"machines": inputs.options.get("machines"), **paths, "objective": inputs.objective}
    settings |= {"plan-start": inputs.plan_start, "freeze": inputs.freeze}
    flags = [word for name, value in settings.items() if value for word in (f"--{name}", str(value))]
    flags += ["--prefer-current"] * (inputs.prefer_current and "previous" in files)
    flags += [word for addition in inputs.additions for word in (f"--add-{addition.kind}", addition.text)]
    flags += ["--output", "plan.xlsx", "--gantt", "plan.pdf"]
    found = {"verify": ["verify", source, str(folder.path_of(plan.file)), *flags]}
    if (outcome := plan.outcome) is not None:
        start = ["--start", str(folder.path_of(outcome.start))] if outcome.start else []
        found["solve"] = ["solve", source, *start, "--time-limit", f"{outcome.seconds:g}", *flags]
    return {name: " ".join(["pmsched", *map(_quoted, words)]) for name, words in found.items()}


def _quoted(word: str) -> str:
    """For the shell of this computer. On Windows that is PowerShell, which takes curly quotes for straight ones."""
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:\\-]+", word) else "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"
