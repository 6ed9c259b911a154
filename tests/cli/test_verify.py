"""Jobs a to f take 10 to 60. A setup takes 1 going forward in the alphabet, and 5 going back."""

import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from pmsched import Instance, check
from pmsched.formats import native, read_schedule, write_schedule

SETUP = [[1 if before < after else 5 for after in range(6)] for before in range(6)]
INSTANCE = Instance(2, [10, 20, 30, 40, 50, 60], SETUP, job_names=list("abcdef"))
SCHEDULE = check(INSTANCE, [[2, 0, 5], [3, 1, 4]])  # c a f: 106, and d b e: 116


@pytest.fixture
def rows(pmsched):
    native.write(INSTANCE, "instance.json")
    write_schedule(SCHEDULE, "plan.csv")
    return {row["job"]: row for row in csv.DictReader(Path("plan.csv").read_text().splitlines())}


@pytest.fixture
def verify(pmsched, rows):
    def run(order, *options, columns=("job", "machine", "setup", "start", "end")):
        lines = [columns, *([rows[job][column] for column in columns] for job in order)]
        Path("plan.csv").write_text("".join(",".join(line) + "\n" for line in lines))
        return pmsched("verify", "instance.json", "plan.csv", *options)

    return run


@pytest.mark.parametrize("order", ["cafdbe", "abcdef", "fedcba", "acfbde", "cdabfe", "dbecaf", "bfdace", "ebdfac"])
def test_sorting_the_rows_changes_nothing(verify, order):
    status, out, err = verify(order)
    assert status == 0
    assert "Makespan: 116\nTotal setup: 12\n" in out
    assert "recomputed" not in err


def test_moved_row_changes_the_order_and_stale_times_are_recomputed(verify):
    _, out, err = verify("cafbde")
    assert "Makespan: 112\n" in out
    assert "--order start: makespan 116" in err
    assert "the start of 'b' is 0, not 45" in err
    assert "Makespan: 116\n" in verify("cafbde", "--order", "start").out


def test_order_of_rows_can_be_asked_for(verify):
    assert "Total setup: 4\n" in verify("abcdef", "--order", "rows").out


def test_typed_start_changes_the_order(verify, rows):
    rows["d"]["start"] = "50"
    assert "Makespan: 112\n" in verify("cafdbe").out


def test_changed_machine(verify, rows):
    rows["a"]["machine"] = "m2 "
    assert "Makespan: 127\n" in verify("cafdbe").out  # d a b e: 120 + 5 + 1 + 1


def test_two_columns_and_the_planners_own_machine_names(verify, rows):
    for row in rows.values():
        row["machine"] = {"M1": "Left", "M2": "Right"}[row["machine"]]
    _, out, err = verify("acfbde", columns=("machine", "job"))
    assert "Makespan: 112\n" in out
    assert "'Right' as M2" in err


def test_position_column_in_another_language(pmsched, rows):
    text = "Wochenplan\n\nPosition;Auftrag;Maschine\n3;a;1\n2;b;1\n1;c;1\n1;d;2\n2;e;2\n3;f;2\n"
    Path("plan.csv").write_text(text, encoding="utf-16")
    assert "Total setup: 12\n" in pmsched("verify", "instance.json", "plan.csv").out


def test_each_fault_is_named(verify, rows):
    rows["z"] = rows["c"] | {"job": "z"}
    rows["b"]["machine"] = "M9"
    rows["d"]["machine"] = ""
    status, out, _ = verify("czaadbe")
    assert status == 1
    assert "5 faults" in out
    for fault in (
        "3: The input has no job 'z'",
        "'a' is scheduled 2",
        "'f' is not sch",
        "'b' is on 'M9'",
        "'d' has no",
    ):
        assert fault in out


def test_forbidden_transition_is_a_fault(pmsched):
    Path("plan.csv").write_text("job,machine\nJ1,M1\nJ2,M2\nJ3,M2\n")
    status, out, _ = pmsched("verify", "three-jobs.json", "plan.csv")
    assert status == 1
    assert "'J3' is forbidden to follow 'J2'" in out


def test_printed_json_is_a_schedule_whose_makespan_is_not_trusted(pmsched, rows):
    result = json.loads(pmsched("solve", "instance.json", "--json", "--method", "lepst").out)
    Path("plan.json").write_text(json.dumps(result | {"makespan": 1}))
    status, out, err = pmsched("verify", "instance.json", "plan.json")
    assert status == 0
    assert f"Makespan: {result['makespan']}\n" in out
    assert "states a makespan of 1" in err


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"sequences": [[0, 1, 2], [3, 4]]}, 1, "'f' is not scheduled"),
        ({"sequences": [[0, 1, 2], [3, 4, 5]]}, 2, "disagree"),
        ({"schedule": [7]}, 2, "schedule[0]"),
        ({"format": 2}, 2, "Upgrade"),
    ],
)
def test_edited_json(pmsched, rows, change, status, message):
    write_schedule(SCHEDULE, "plan.json")
    Path("plan.json").write_text(json.dumps(json.loads(Path("plan.json").read_text()) | change))
    outcome = pmsched("verify", "instance.json", "plan.json")
    assert outcome.status == status
    assert message in outcome.out + outcome.err


@pytest.mark.parametrize("file", ["three-jobs.json", "plant.xlsx", "missing.csv", "."])
def test_what_is_no_schedule_is_bad_input(pmsched, file):
    status, _, err = pmsched("verify", "three-jobs.json", file)
    assert status == 2
    assert file in err.partition("Error: ")[2]


AWKWARD = ["=1+1", "'=1+1", "+A1", "-5", "@x", "007", "7", "a,b", 'c;"d"', "NA", "Ação", "注文", "1.50", "Total", "job"]
AWKWARD += ["<r><t>x</t></r>", "<r>&</r>", "{=1+1}", "_x0041_"]


@pytest.mark.parametrize("suffix", [".csv", ".XLSX", ".json"])
def test_awkward_names_come_back(tmp_path, suffix):
    instance = Instance(2, [0.1] * len(AWKWARD), job_names=AWKWARD, machine_names=["=cmd", "01"])
    schedule = check(instance, [range(len(AWKWARD) - 1, 6, -1), range(7)])
    write_schedule(schedule, tmp_path / f"plan{suffix}")
    assert read_schedule(tmp_path / f"plan{suffix}", instance).sequences == schedule.sequences


def test_formulas_stay_text(tmp_path):
    schedule = check(Instance(1, [0.1, 0.2], job_names=["=1+1", "007"]), [[0, 1]])
    write_schedule(schedule, tmp_path / "plan.csv")
    write_schedule(schedule, tmp_path / "plan.xlsx")
    assert (tmp_path / "plan.csv").read_text().splitlines()[1:] == ["'=1+1,M1,0,0,0.1", "007,M1,0,0.1,0.3"]
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("007", "s")]


def test_data_frames_and_zeros_that_a_spreadsheet_dropped():
    assert read_schedule(SCHEDULE.to_frame(), INSTANCE).sequences == SCHEDULE.sequences
    frame = pd.DataFrame({"job": [8, 7], "machine": [1, 1]})
    assert read_schedule(frame, Instance(1, [1, 2], job_names=["007", "008"])).sequences == ((1, 0),)


def test_changes_need_a_previous_plan_and_have_no_unit(pmsched):
    plant = Instance(2, [1, 1], unit="min")
    native.write(plant, "new.json")
    native.write(plant.replace(previous=[[0], [1]]), "rolled.json")
    Path("swapped.json").write_text('{"sequences": [[1], [0]]}')
    status, _, err = pmsched("verify", "new.json", "swapped.json", "--objective", "changes")
    assert (status, "there is none" in err) == (2, True)
    assert "changes 2 -> 0," in pmsched("solve", "rolled.json", "--start", "swapped.json", "--objective", "changes").out
