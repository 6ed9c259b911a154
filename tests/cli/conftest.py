import shutil
import signal
import sys
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest
from typer.main import get_command

from pmsched.cli.main import build_app, main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@cache
def _parser(*command):
    """Built once for each command, since Typer takes longer for that than most runs do."""
    return get_command(build_app(list(command)))


@pytest.fixture
def pmsched(tmp_path, monkeypatch, capsys):
    """Runs the program in this process, in a folder that holds the examples."""
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr("pmsched.cli.main.build_app", lambda arguments: _parser(*arguments[:1]))
    handler = signal.getsignal(signal.SIGINT)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pmsched", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    yield run
    signal.signal(signal.SIGINT, handler)
