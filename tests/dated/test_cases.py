import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parent / "cases").glob("*/case.json"))


def warnings(text):
    """But for those on what a small case leaves out, or on the very thing that it shows."""
    expected = ("no setups", "is midnight", "'shift_start'")
    return [line for line in text.splitlines() if "Warning" in line and not any(words in line for words in expected)]


def test_the_cases_are_there():
    assert len(CASES) >= 8


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_case_gives_its_measures_or_its_refusal(path, pmsched, tmp_path, monkeypatch):
    case = json.loads(path.read_text(encoding="utf-8"))
    if "makespan" in case:
        case["measures"] = {"makespan": case["makespan"]}
    monkeypatch.chdir(path.parent)
    plan = tmp_path / "plan.xlsx"
    status, out, err = pmsched("solve", *case["args"], "--json", "--output", plan, "--time-limit", 600)
    if "measures" not in case or (status == 2 and "or_mentions" in case):
        assert status == 2
        assert all(words in err for words in case.get("error_mentions") or case["or_mentions"])
        return
    result = json.loads(out)
    assert (status, result["status"]) == (0, "optimal")
    assert set(result["proved"]) >= set(case["measures"])
    assert {name: result["measures"][name] for name in case["measures"]} == pytest.approx(case["measures"])
    assert warnings(err) == []
    status, out, err = pmsched("verify", *case["args"], plan, "--json")
    assert (status, json.loads(out)["measures"]) == (0, result["measures"])
    assert "recomputed" not in err
    assert warnings(err) == []
