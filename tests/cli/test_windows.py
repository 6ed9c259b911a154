"""What planners run needs nothing that Windows lacks, as far as Linux can show. CI also type-checks it for Windows."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

# Our own modules see none of what is missing on Windows. Libraries have their own branches for it, and keep theirs.
AS_ON_WINDOWS = """
import builtins, os, signal, sys, types

MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "termios", "tty"}
LACKING = {
    "os": "fork getpgid getuid killpg mkfifo sched_getaffinity sched_setaffinity setsid sysconf uname wait4 O_NONBLOCK",
    "signal": "SIGALRM SIGHUP SIGKILL SIGPIPE SIGUSR1 alarm pthread_kill pthread_sigmask setitimer",
}
usual_import = builtins.__import__

class Reduced(types.ModuleType):
    def __getattr__(self, name):
        if name in LACKING[self.__name__].split():
            raise AttributeError(f"Windows has no {self.__name__}.{name}")
        return getattr(sys.modules[self.__name__], name)

def import_as_on_windows(name, globals=None, *rest, **keywords):
    if (globals or {}).get("__name__", "").startswith("pmsched"):
        if name in MODULES:
            raise ModuleNotFoundError(f"Windows has no {name}")
        if name in LACKING:
            return Reduced(name)
    return usual_import(name, globals, *rest, **keywords)

builtins.__import__ = import_as_on_windows
from pmsched.cli.main import main

for line in sys.argv[1:]:
    sys.argv = ["pmsched", *line.split()]
    try:
        main()
    except SystemExit as stop:
        assert not stop.code, line
"""


def test_a_planners_commands_on_a_cp1252_console_without_posix(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,minutes,注文\nPão,30,x\n鋼 → 2,40,y\nc,5,z\n", encoding="utf-8")
    commands = [
        "template week.xlsx",
        "solve week.xlsx --objective tardiness --plan-start 2027-03-01T06:00 --output dated.csv",
        "convert jobs.csv plant.xlsx --machines 2",
        "convert plant.xlsx plant.json",
        "solve plant.xlsx --output plan.csv --threads 2",
        "verify plant.json plan.csv --output plan.xlsx",
        "convert --help",
    ]
    # Files that are opened without an encoding would get the code page on Windows, so that is an error here.
    python = [sys.executable, "-X", "warn_default_encoding", "-W", "always::EncodingWarning"]
    done = subprocess.run(
        [*python, "-c", AS_ON_WINDOWS, *commands],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
    )
    assert done.returncode == 0, done.stderr
    assert "Pão" in done.stdout
    assert [line for line in done.stderr.splitlines() if "EncodingWarning" in line and "src/pmsched" in line] == []
    assert "鋼 → 2" in (tmp_path / "plan.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("when", ["before the work", "during it"])
@pytest.mark.parametrize(
    "command",
    [
        "solve three-jobs.json --output open.xlsx",
        "verify plant.xlsx current-plan.csv --output open.xlsx",
        "convert three-jobs.json open.xlsx",
    ],
)
def test_an_output_that_is_open_in_excel(pmsched, monkeypatch, command, when):
    """Windows then lets the file be neither opened for writing nor replaced."""
    Path("open.xlsx").write_bytes(b"older")
    before = set(Path().iterdir())

    def locked(function, position):
        def call(*arguments, **keywords):
            if str(arguments[position]).endswith("open.xlsx"):
                raise PermissionError(13, "Permission denied")
            return function(*arguments, **keywords)

        return call

    monkeypatch.setattr(os, "replace", locked(os.replace, 1))
    if when == "before the work":
        monkeypatch.setattr(os, "open", locked(os.open, 0))
    status, _, err = pmsched(*command.split())
    assert (status, Path("open.xlsx").read_bytes(), set(Path().iterdir())) == (2, b"older", before)
    assert "open in Excel" in err
