"""Values vote beside headers, nothing is dropped without a word, and each refusal's advice leads to the right plan."""

import pytest
from tables.small_plan import JOBS, LIST, MATRIX, ORDERS, assert_minutes, warnings

from pmsched import InputError


def beside(table, *cells):
    rows = table.split(" / ")
    return " / ".join(f"{row},{cell}" if cell else row for row, cell in zip(rows, [*cells, "", "", ""], strict=False))


@pytest.mark.parametrize(
    "jobs",
    [
        beside(JOBS, "processing", "wet", "dry", "wet"),
        beside(JOBS, "run time", "0", "1", "1"),
        beside(JOBS, "duration code", "4", "5", "6"),
        "job,family,processing,minutes / a,Red,wet,30 / b,Blue,dry,90 / c,Red,wet,120",
        "job,family,,minutes / a,Red,,30 / b,Blue,,90 / c,Red,,120 / Total,,,240",
        "job,family,duration / a,Red,PT30M / b,Blue,PT1H30M / c,Red,P0DT7200S",
        "job,family,Duration (min), / ,,Line 1,Line 2 / a,Red,30,30 / b,Blue,90,90 / c,Red,120,120",
        "job,family,High speed line (min),Line 2 (min) / a,Red,30,30 / b,Blue,90,90 / c,Red,120,120",
    ],
)
def test_values_vote(read, jobs):
    machines = "machine / High speed line / Line 2" if "High" in jobs else 2
    assert_minutes(read(jobs, LIST, machines).instance)


@pytest.mark.parametrize(
    "machines",
    [
        "work centre,machine / Cut,Saw 1 / Cut,Saw 2",
        "line,equipment / Cut,Saw 1 / Cut,Saw 2",
        "work centre,name / Cut,Saw 1 / Cut,Saw 2",
        "work centre,machine,products / Cut,Saw 1,Red / Cut,Saw 1,Blue / Cut,Saw 2,all",
    ],
)
def test_a_column_that_repeats_is_no_name(read, machines):
    instance = read(JOBS, LIST, machines).instance
    assert instance.machine_names == ("Saw 1", "Saw 2")
    assert_minutes(instance)


@pytest.mark.parametrize(
    ("tables", "named"),
    [
        ((beside(JOBS, ",machines:,2", ",jobs:,3"), LIST), "F1: 2"),
        ((beside(JOBS, ",product,duration", ",Red,7"), LIST), "F2: 7"),
        ((beside(JOBS, ",M1", ",5"), LIST), "E2: 5"),
        ((beside(JOBS, "", "Line 2 only"), LIST), "Line 2 only"),
        ((beside(JOBS, "drying (h)", "1", "2", "3"), LIST), "'drying (h)'"),
        ((beside(JOBS, "x", "1:30", "2:00", "0:10"), LIST), "'x'"),
        ((beside(JOBS, "remark", "", "must run first"), LIST), "'remark'"),
        ((beside(JOBS, "setup", "5", "5", "5"), LIST), "'setup'"),
        ((beside(JOBS, "predecessor", "", "a"), LIST), "'predecessor'"),
        (("Setup time,30 /  / " + JOBS, LIST), "B1: 30"),
        ((JOBS + " /  / Note: cleaning takes 20 min more on Fridays", LIST), "cleaning takes 20"),
        ((JOBS, beside("min" + MATRIX, ",,Red,Blue", ",Red,0,1", ",Blue,2,0")), "G2: 1"),
        ((JOBS, "First job,25 / min" + MATRIX), "25"),
        ((JOBS, beside(LIST, "valid until", "2027-01-01", "2027-01-01")), "'valid until'"),
        (({"Jobs": JOBS, "Extra": "what,why / a,must be first"}, LIST), "'Extra'"),
    ],
)
def test_what_is_left_over_and_looks_important_is_warned_of(read, tables, named):
    reading = read(*tables, 2)
    assert_minutes(reading.instance)
    assert named in warnings(reading)


def test_what_looks_harmless_is_only_listed(read):
    reading = read("Week,14 / " + beside(JOBS, "customer,,checked", "x", "y", "z"), LIST, 2, default_setup=5)
    assert not warnings(reading)
    assert [word for word in ("'customer'", "checked") if word not in " ".join(reading.notes)] == []


BY_JOB = "min,a,b,c / a,0,6,0 / b,15,0,15 / c,0,6,0"
FROM_ZERO = "min,0,1 / 0,0,6 / 1,15,0"
TYPED = "job,type,minutes / a,1,30 / b,2,90 / c,1,120"
SHUFFLED = "type,minutes / 3,30 / 1,90 / 2,120"
NUMBERED = "min,0,1,2 / 0,0,15,15 / 1,6,0,0 / 2,6,0,0"
WITH_SETUP = "job,family,minutes,setup / a,Red,30,15 / b,Blue,90,6 / c,Red,120,15"
SHARES = ",Red,Blue / Red,0,0.1 / Blue,0.25,0"
DUMMY = "min,0,a,b,c / 0,0,0,0,1 / a,0,0,6,0 / b,0,15,0,15 / c,0,0,6,0"


@pytest.mark.parametrize(
    ("given", "advice", "followed"),
    [
        ({"setups": BY_JOB, "columns": {"family": "family"}}, "leave that option out", {"columns": {}}),
        (
            {"setups": "0,6,0 / 15,0,15 / 0,6,0", "columns": {"family": "family"}},
            "name no column as the family",
            {"columns": {}},
        ),
        (
            {"jobs": WITH_SETUP, "columns": {"setup": "setup"}, "setups": "min" + MATRIX},
            "Leave the option out",
            {"columns": {}},
        ),
        (
            {"jobs": beside(JOBS, "q", "1", "2", "3"), "columns": {"quantity": "q"}},
            "Leave the option out",
            {"columns": {}},
        ),
        ({"columns": {"from": "columns"}}, "Leave it out", {"columns": {}}),
        ({"sheets": {"setups": "Changeovers"}}, "Leave the option out", {"sheets": {}}),
        ({"jobs": {"Plan": JOBS}, "sheets": {"jobs": "Week 2"}}, "only 'Plan'", {"sheets": {"jobs": "Plan"}}),
        ({"jobs": TYPED, "setups": FROM_ZERO}, "own numbers", {"setups": "min,1,2 / 1,0,6 / 2,15,0"}),
        (
            {"jobs": TYPED, "setups": FROM_ZERO, "default_setup": 5},
            "own numbers",
            {"setups": "min,1,2 / 1,0,6 / 2,15,0"},
        ),
        (
            {"jobs": SHUFFLED, "setups": NUMBERED},
            "with those values",
            {"setups": "min,1,2,3 / 1,0,15,15 / 2,6,0,0 / 3,6,0,0"},
        ),
        ({"jobs": SHUFFLED, "setups": NUMBERED}, "no labels", {"setups": "0,6,0 / 15,0,15 / 0,6,0"}),
        ({"jobs": WITH_SETUP, "setups": SHARES}, "--unit setup=h", {"units": {"setup": "h"}}),
        ({"jobs": WITH_SETUP, "setups": SHARES}, "the times that they stand for", {"setups": MATRIX}),
        (
            {"jobs": {"Jobs": WITH_SETUP, "Matrix": SHARES}, "setups": None, "columns": {"family": "family"}},
            "--sheet setups=",
            {"sheets": {"setups": ""}},
        ),
        ({"setups": f"{LIST} / Red,Pink,-1"}, "or x", {"setups": f"{LIST} / Red,Pink,x"}),
        (
            {"jobs": "job,family,Aufwand,M1,M2 / a,Red,30,1,1 / b,Blue,90,1,1 / c,Red,120,1,1"},
            "--column duration=",
            {"columns": {"duration": "Aufwand"}},
        ),
        (
            {
                "jobs": "job,family,Aufwand,Saw,Mill / a,Red,30,x,1 / b,Blue,90,1,1 / c,Red,120,1,1",
                "machines": "name / Saw / Mill",
            },
            "--column duration=",
            {"columns": {"duration": "Aufwand"}},
        ),
        (
            {"jobs": "job,family,minutes / a,Red,30|30 / b,Blue,90|90 / c,Red,120|120"},
            "a column for each machine",
            {"jobs": "job,family,M1 (min),M2 (min) / a,Red,30,30 / b,Blue,90,90 / c,Red,120,120"},
        ),
        (
            {"jobs": ORDERS, "machines": "line,product,minutes / A,Red,0.1 / A,Blue,0.1 / B,Red,0.1 / B,Blue,0.1"},
            "--column cycle=",
            {"columns": {"cycle": "minutes"}},
        ),
        (
            {"setups": "from,to,minutes / Red,*,6 / *,Blue,9 / Blue,Red,15"},
            "'priority'",
            {"setups": "from,to,minutes,priority / Red,*,6,1 / *,Blue,9,2 / Blue,Red,15,"},
        ),
        (
            {"setups": "from,to,minutes / Red,,6 / Blue,Red,15", "default_setup": 0},
            "write *",
            {"setups": "from,to,minutes / Red,*,6 / Blue,Red,15"},
        ),
        (
            {"jobs": "job,minutes / 0,0 / a,30 / b,90 / c,120", "setups": DUMMY},
            "delete its row",
            {"jobs": JOBS, "setups": DUMMY.replace("0,0,0,0,1", "start,0,0,0,0")},
        ),
        (
            {"jobs": "job,article,minutes / a,1,30 / b,2,90 / c,3,120"},
            "--products FILE",
            {"products": "article,family / 1,Red / 2,Blue / 3,Red"},
        ),
        (
            {"jobs": "job,family,Work,Time M1,Time M2 / a,Red,30,1,0 / b,Blue,90,1,1 / c,Red,120,1,1"},
            "--column duration=Work",
            {
                "jobs": "job,family,Work,Time M1,Time M2 / a,Red,30,1,1 / b,Blue,90,1,1 / c,Red,120,1,1",
                "columns": {"duration": "Work"},
            },
        ),
        ({"jobs": ORDERS}, "--products FILE", {"products": "family,pcs/min / Red,10 / Blue,10"}),
    ],
)
def test_following_the_advice_gives_the_right_plan(read, save, given, advice, followed):
    arguments = {"jobs": JOBS, "setups": LIST, "machines": 2} | given
    with pytest.raises(InputError) as refusal:
        read(**arguments)
    assert advice in str(refusal.value)
    products = save("products", followed.get("products"))
    assert_minutes(read(**arguments | followed | {"products": products}).instance)


def test_a_column_with_a_role_may_stand_apart_and_stop_short(read):
    assert_minutes(read(beside(JOBS, ",initial setup", ",5", ",4"), LIST, 2).instance, initial=[[5, 4, 0]] * 2)


def test_a_bare_matrix_can_be_turned_by_option(read):
    assert_minutes(read(JOBS, "0,15,0 / 6,0,6 / 0,15,0", 2, columns={"from": "columns"}).instance)


def test_a_bare_matrix_beside_shuffled_numbers_is_warned_of(read):
    assert "'type'" in warnings(read(SHUFFLED, "0,6,0 / 15,0,15 / 0,6,0", 2))


def test_a_long_file_is_refused_before_its_end_is_read(read):
    rows = "".join(f"j{at},1\n" for at in range(70_000))
    with pytest.raises(InputError, match="limit of 50,000"):
        read(f'job,time\n{rows}"never closed,1\n', None, 1)


def test_yes_and_no_are_warned_of_below_any_header(read):
    assert "In Betrieb" in warnings(read(JOBS, LIST, "Linie;In Betrieb / L1;ja / L2;nein"))


def test_rulings_of_a_printed_report_are_skipped(read):
    report = "-------- / | Auftrag | Dauer (h) | / |--------| / | 1001 | 1,5 | / | 1002 | 2,0 | / --------"
    assert read(report, None, 1).instance.processing.tolist() == [[1.5, 2]]


def test_full_width_brackets_are_no_part_of_a_machines_name(read):
    assert read("job,Line 1（min）,Line 2（min） / a,1,2").instance.machine_names == ("Line 1", "Line 2")


def test_a_row_of_units_may_have_dashes(read):
    assert read("job,duration,pieces / ,min,- / a,30,4", None, 1).instance.unit == "min"
