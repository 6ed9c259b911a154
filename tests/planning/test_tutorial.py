"""The commands of docs/replanning.md run in turn, and each prints the lines that the page shows after it."""

import re
import shlex
import shutil
from pathlib import Path

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def test_the_tutorial_runs_and_prints_what_it_shows(pmsched):
    shutil.copytree(ROOT / "examples", "examples")
    printed, shown = [], 0
    for language, text in BLOCK.findall((ROOT / "docs" / "replanning.md").read_text(encoding="utf-8")):
        if language == "sh":
            printed = []
            for command in text.replace("\\\n", " ").splitlines():
                status, out, err = pmsched(*shlex.split(command)[1:])
                assert status == 0, err
                assert "Warning" not in err
                printed += (err + out).splitlines()
        elif not language:
            assert [line for line in text.splitlines() if line not in printed] == []
            shown += 1
    assert shown >= 4
