import json
from pathlib import Path

import pytest

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/case.json"))


def test_the_cases_are_there():
    assert len(CASES) >= 45


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_case_gives_its_value_or_its_refusal(path, pmsched, tmp_path, monkeypatch):
    case = json.loads(path.read_text(encoding="utf-8"))
    monkeypatch.chdir(path.parent)
    plan = tmp_path / "plan.csv"
    status, out, err = pmsched("solve", *case["args"], "--json", "--output", plan, "--time-limit", 600)
    doubts = [line.casefold() for line in err.splitlines() if line.startswith(("Warning", "Error"))]
    if "or_mentions" in case and any(all(word.casefold() in line for word in case["or_mentions"]) for line in doubts):
        assert status == 2 or json.loads(out)["makespan"] == pytest.approx(case["makespan"], rel=1e-6)
    elif "makespan" in case:
        assert (status, json.loads(out)["status"]) == (0, "optimal")
        assert json.loads(out)["makespan"] == pytest.approx(case["makespan"], rel=1e-6)
        status, out, err = pmsched("verify", *case["args"], plan)
        assert status == 0
        assert float(out.split("Makespan: ")[1].split()[0]) == pytest.approx(case["makespan"], rel=1e-6)
        assert "recomputed" not in err
    else:
        assert status in (1, 2)
        assert not plan.exists()
        for word in case["error_mentions"]:
            assert word.casefold() in err.casefold()
