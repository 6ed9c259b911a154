import json
import os
import re
from pathlib import Path

import pytest

from pmsched import Instance, Result, Status, check, generate
from pmsched.cli import summary
from pmsched.formats import native

QUICK = ("--method", "lepst")


def test_json_is_one_object_with_the_promised_keys(pmsched):
    """Job 3 takes 5 alone, while jobs 1 and 2 take 4 + 1 + 3; any other pair takes at least 9."""
    status, out, err = pmsched("solve", "three-jobs.json", "--json")
    result = json.loads(out)
    assert list(result) == [
        "makespan",
        "lower_bound",
        "status",
        "sequences",
        "runtime",
        "trace",
        "measures",
        "objective",
        "proved",
        "metrics",
        "workers",
    ]
    assert (status, result["makespan"], result["lower_bound"], result["status"]) == (0, 8, 8, "optimal")
    assert sorted(result["sequences"]) == [[0, 1], [2]]
    assert "3 jobs, 2 machines" in err


def test_plan_has_the_users_names_and_the_notes_go_apart(pmsched):
    status, out, err = pmsched("solve", "plant.xlsx", *QUICK)
    assert status == 0
    assert all(words in out for words in ("Line 2:", "N-113", "Makespan: ", "Total setup: ", "longer than optimal"))
    assert "Customer" in err


def test_start_says_what_was_saved_and_is_never_worse(pmsched):
    _, out, _ = pmsched("solve", "plant.xlsx", "--start", "current-plan.csv", "--output", "best.xlsx")
    assert re.search(r"Saved \d+ min .* makespan \d+ min -> 750 min", out)
    assert "is optimal" in out
    _, again, _ = pmsched("solve", "plant.xlsx", "--start", "best.xlsx", *QUICK)
    assert "Nothing saved" in again
    assert again.split("Total setup")[0] == out.split("Total setup")[0]


def test_invalid_start_is_bad_input(pmsched):
    Path("plan.csv").write_text("job,machine\nJ1,M1\nJ2,M2\n")
    status, out, err = pmsched("solve", "three-jobs.json", "--start", "plan.csv")
    assert (status, out) == (2, "")
    assert "plan.csv" in err
    assert "'J3' is not scheduled" in err


def test_infeasible_names_the_job_and_keeps_an_older_output(pmsched):
    native.write(Instance(2, [1, None], job_names=["fine", "orphan"]), "none.json")
    Path("old.csv").write_text("old")
    status, out, err = pmsched("solve", "none.json", "--json", "--output", "old.csv", *QUICK)
    assert (status, json.loads(out)["status"], json.loads(out)["makespan"]) == (1, "infeasible", None)
    assert "orphan" in err
    assert "old.csv was not written" in err
    assert Path("old.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("makespan", "bound", "words"),
    [
        (100_001, 100_000, "at most 1 (0.001%)"),
        (1_011_001, 1_000_000, "at most 11001 (1.2%)"),  # 1.1001%
        (10.3, 10.1, "at most 0.2 (2%)"),
        (2, 1.99999999, "before 1.999999."),
        (5, 0, "is not known"),
    ],
)
def test_distance_from_optimal_is_never_rounded_down(makespan, bound, words):
    schedule = check(Instance(1, [makespan]), [[0]])
    assert words in summary.quality(Result(Status.FEASIBLE, schedule, bound, 0, (), ()), schedule)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--setups current-plan.csv", "--setups does not apply"),
        ("--machines current-plan.csv", "--machines with a table does not apply"),
        ("--default-setup 0", "--default-setup does not apply"),
        ("--machines 0", "machines must be from 1"),
        ("--machines -2", "machines must be from 1"),
        ("--machines 2.5", "whole number"),
        ("--backend highs", "uses no back end"),
        ("--method milp --backend cplex", "Unknown back end"),
        ("--method best", "Unknown method"),
        ("--method lepst --work-limit 1", "no option 'work_limit'"),
        ("--method lepst --option alpha=2", "Option 'alpha'"),
        ("--option k", "KEY=VALUE"),
        ("--option seed=1", "own parameters"),
        ("--order rows", "--start"),
        ("--time-limit nan", "time limit"),
        ("--threads 0", "threads"),
    ],
)
def test_what_does_not_apply_is_refused(pmsched, arguments, message):
    status, out, err = pmsched("solve", "three-jobs.json", *arguments.split())
    assert (status, out) == (2, "")
    assert message in err


def test_own_method_gets_its_options_and_its_log_is_shown(pmsched):
    Path("cli_own_method.py").write_text(
        "import logging\n"
        "def solve(instance, run, **options):\n"
        "    logging.getLogger('pmsched.own').info('got %s', options)\n"
        "    logging.getLogger('pmsched.own').warning('take care')\n"
        "    return [[0, 1], [2]]\n"
    )
    command = ("solve", "three-jobs.json", "--method", "cli_own_method:solve", "--option", "k=10", "--option", "a-b=c")
    quiet, verbose = pmsched(*command).err, pmsched(*command, "--verbose").err
    assert "take care" in quiet
    assert "got" not in quiet
    assert "got {'k': 10, 'a_b': 'c'}" in verbose


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--output three-jobs.json", "overwrite the input"),
        ("--output soft.json", "overwrite the input"),
        ("--gantt hard.png", "overwrite the input"),
        ("--output current-plan.csv --start ./current-plan.csv", "overwrite the input"),
        ("--output current-plan.csv --machines current-plan.csv", "overwrite the input"),
        ("--output missing/plan.csv", "does not exist"),
        ("--output folder.csv", "is a folder"),
        ("--output plan.txt", "must end in .csv"),
        ("--gantt plan.jpg", "must end in .png"),
        (f"--output {'x' * 300}.csv", "Cannot write it"),
    ],
)
def test_outputs_are_checked_before_anything_is_read(pmsched, arguments, message):
    Path("soft.json").symlink_to("three-jobs.json")
    os.link("three-jobs.json", "hard.png")
    Path("folder.csv").mkdir()
    status, out, err = pmsched("solve", "three-jobs.json", *arguments.split())
    assert (status, out) == (2, "")
    assert err.startswith("Error: ")
    assert message in err


def test_names_cannot_steer_the_terminal(pmsched):
    native.write(Instance(1, [1], job_names=["\x1b[2J[bold]"]), "odd.json")
    assert "\\x1b[2J[bold]" in pmsched("solve", "odd.json", *QUICK).out


def test_generate_prints_the_studys_instance(pmsched):
    status, out, _ = pmsched("generate", "--jobs", 6, "--machines", 2, "--group", "G3", "--seed", 4, "--replication", 2)
    assert (status, out) == (0, native.dumps(generate(jobs=6, machines=2, group="G3", seed=4, replication=2)))
    assert pmsched("generate", "--jobs", 6, "--machines", 2, "--group", "G9").status == 2


@pytest.mark.parametrize("processing", [["50,60"], ["50", "60"], ["[50, 60]"]])
def test_generate_takes_the_open_choices(pmsched, processing):
    cell = ["--jobs", 5, "--machines", 2, "--group", "G4"]
    printed = json.loads(pmsched("generate", *cell, "--processing", *processing, "--rounding", "up").out)
    instance = generate(jobs=5, machines=2, group="G4", processing=(50, 60), rounding="up")
    assert (printed["processing"], printed["setup"]) == (instance.processing[0].tolist(), instance.setup[0].tolist())
    assert "two whole numbers" in pmsched("generate", *cell, "--processing", "50").err
