"""What all commands have in common."""

import platform
from pathlib import Path

import pytest


@pytest.mark.parametrize("command", [[], ["solve"], ["status"]])
def test_help_shows_no_type_beside_a_switch(pmsched, command):
    status, out, _ = pmsched(*command, "--help")
    assert (status, "--help" in out, "bool" in out.lower()) == (0, True, False)


def test_a_lack_of_memory_is_an_error_message(pmsched):
    Path("greedy_for_memory.py").write_text("import numpy\ndef solve(instance, run):\n    numpy.empty(2**58)\n")
    status, _, err = pmsched("solve", "three-jobs.json", "--method", "greedy_for_memory:solve")
    assert (status, "not enough memory" in err) == (2, True)


def test_on_windows_a_study_points_to_wsl(pmsched, monkeypatch):
    monkeypatch.setattr(platform, "system", lambda: "Windows")
    monkeypatch.delattr("os.execv")  # it would replace the process of the tests
    status, _, err = pmsched("study", "--cores", "1")
    assert (status, "use WSL" in err) == (2, True)
