"""Every case under tests/cases gives its optimum or its refusal."""

import json
from pathlib import Path

import pytest

import pmsched

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/case.json"))


def read_case(folder, args):
    given = zip(args[1::2], args[2::2], strict=True)
    return pmsched.read(folder / args[0], **{flag[2:]: int(v) if v.isdigit() else folder / v for flag, v in given})


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_case(path):
    case = json.loads(path.read_text())
    if "makespan" in case:
        result = pmsched.solve(read_case(path.parent, case["args"]), time_limit=60)
        assert (result.status, result.makespan) == ("optimal", pytest.approx(case["makespan"], rel=1e-9))
        return
    try:
        result = pmsched.solve(read_case(path.parent, case["args"]), time_limit=60)
        assert result.status == "infeasible"
        message = result.reason
    except pmsched.InputError as error:
        message = str(error)
    assert [word for word in case["error_mentions"] if word.lower() not in message.lower()] == []
