"""The first plan of the manual's page on due dates prints what the page shows."""

import re
import shlex
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_first_plan_prints_what_the_page_shows(pmsched, tmp_path, monkeypatch):
    page = (ROOT / "docs" / "due-dates.md").read_text(encoding="utf-8")
    command, shown = re.findall(r"^```\w*\n(.*?)^```", page, re.DOTALL | re.MULTILINE)[:2]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    status, out, _ = pmsched(*shlex.split(command)[1:], "--time-limit", 600)
    assert status == 0
    assert out.endswith(shown)
