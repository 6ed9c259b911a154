"""Additions to an input, and moves in a plan. Each is checked against the same thing written into the tables."""

import json

import pytest
from typer.testing import CliRunner

from pmsched.cli.main import build_app
from pmsched.problem import InputError

ORDERS = "Order,Product,Duration (min),Due date\nA,Red,300,2027-03-01\nB,Blue,200,2027-03-01 09:00\n"
PERIOD = "Line,From,To\n"


@pytest.fixture
def verify(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def verify(*flags, plan="A,L1\nB,L1\n", **others):
        tables = {
            "orders": ORDERS,
            "setups": "From / to (min),Red,Blue\nRed,0,10\nBlue,25,0\n",
            "machines": "Line\nL1\nL2\n",
            "shifts": "Days,From,To\ndaily,06:00,14:00\n",
            **others,
        }
        for name, text in (tables | {"plan": f"job,machine\n{plan}"}).items():
            (tmp_path / f"{name}.csv").write_text(text)
        files = [word for name in tables if name != "orders" for word in (f"--{name}", f"{name}.csv")]
        words = ["verify", "orders.csv", "plan.csv", *files, "--plan-start", "2027-03-01 06:00", "--json", *flags]
        return json.loads(CliRunner().invoke(build_app(words), words, catch_exceptions=False).stdout)

    return verify


@pytest.mark.parametrize(
    ("flag", "table", "row"),
    [
        ("--add-stop", "downtime", "L1,2027-02-28 08:00,2027-03-01 09:00"),
        ("--add-overtime", "overtime", "L1,2027-03-01 14:00,2027-03-01 16:00"),
    ],
)
def test_a_period_counts_as_in_a_table(verify, flag, table, row):
    assert verify(flag, row) == verify(**{table: PERIOD + row}) != verify()


@pytest.mark.parametrize(("given", "duration"), [("", 200), (",45", 45)])
@pytest.mark.parametrize("more", ["", "C,Red,50,2027-03-02\n"])  # with it, the instance has families
def test_an_order_counts_as_in_the_table(verify, given, duration, more):
    plan = 'B,L1\n"R, 1",L1\nA,L1\n' + "C,L2\n" * bool(more)
    added = verify("--add-order", f'"R, 1",B,2027-03-01 07:00{given}', plan=plan, orders=ORDERS + more)
    assert added == verify(plan=plan, orders=f'{ORDERS}{more}"R, 1",Blue,{duration},2027-03-01 07:00\n')


def test_moves_are_as_edited_rows(verify):
    assert verify("--move", "B,L1,1") == verify(plan="B,L1\nA,L1\n")
    assert verify("--move", "B,L2,1", "--move", "A,L2,9") == verify(plan="B,L2\nA,L2\n")
    only_first = "Line,Products\nL1,\nL2,Red\n"
    assert verify("--move", "B,L2,1", machines=only_first)["faults"] == ["Job 'B' cannot run on machine 'L2'."]


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--add-stop", "L1,2027-03-01 09:00", "needs LINE,FROM,TO"),
        ("--add-stop", "L9,2027-03-01 09:00,2027-03-01 10:00", "no line 'L9'"),
        ("--add-stop", "L1,2027-03-01 09:00,2027-03-01 08:00", "must end after"),
        ("--add-order", "R,A,2027-03-02", "date with its time"),
        ("--add-order", "B,A,2027-03-02 06:00", "that name already"),
        ("--add-order", "R,A,2027-03-02 06:00,nan", "above 0"),
        ("--move", "A,L1,0", "counted from 1"),
        ("--move", "Z,L1,1", "no order 'Z'"),
    ],
)
def test_faults_are_named(verify, flag, value, cause):
    with pytest.raises(InputError, match=cause):
        verify(flag, value)
