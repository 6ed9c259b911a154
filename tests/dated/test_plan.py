"""The plan as the shop floor gets it, for examples/week.xlsx and the plan made by hand beside it.

There C-207 takes 390 min and is due after 360. O-208 follows O-202 on a line with one shift of 480 min, so that
30 of their 990 min are left for Wednesday, which is 390 min after its due date.
"""

import csv
import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from pmsched import Instance, Objective, Result, Status, check
from pmsched.cli import summary
from pmsched.formats import native, read_schedule, write_schedule
from pmsched.plots.gantt import bars, draw_gantt

WEEK = ("week.xlsx", "--plan-start", "2027-03-01 06:00")


def test_verify_gives_dates_all_measures_and_the_late_orders(pmsched):
    status, out, _ = pmsched("verify", *WEEK, "week-by-hand.csv")
    assert status == 0
    assert "O-208 Orange 0 Tue 02 Mar 07:00 Wed 03 Mar 06:30 Tue 02 Mar 24:00 390" in " ".join(out.split())
    assert out.splitlines()[-7:-1] == [
        "Makespan: 3175 min (until Wed 03 Mar 2027 10:55)",
        "Total setup: 170 min",
        "Tardiness: 420 min (weighted)",
        "Late jobs: 2 of 12",
        "  Late: O-208 by 390 min",
        "  Late even if run first: C-207 by 30 min",
    ]


def test_without_the_options_the_plan_has_no_dates(pmsched):
    status, out, err = pmsched("verify", "week.xlsx", "week-by-hand.csv", "--output", "plan.csv")
    assert (status, out.splitlines()[-3:-1]) == (0, ["Makespan: 2215 min", "Total setup: 170 min"])
    assert err.count("Warning") == 1
    assert "with --objective tardiness --plan-start" in err
    assert Path("plan.csv").read_text().splitlines()[0] == "job,machine,setup,start,end"


def test_start_says_what_was_saved_in_each_measure(pmsched):
    _, out, _ = pmsched(
        "solve", *WEEK, "--objective", "tardiness,setup", "--start", "week-by-hand.csv", "--time-limit", 600
    )
    assert "none has less tardiness. Among those as good, it is proved best in total setup too." in out
    assert "Saved 390 min (92.9%) of tardiness on the starting plan: tardiness 420 min -> 30 min, " in out
    assert "late jobs 2 -> 1" in out


def test_workbook_has_date_cells_after_the_five_columns(pmsched):
    pmsched("verify", *WEEK, "week-by-hand.csv", "--output", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    header, *rows = book["Schedule"].values
    assert header[-3:] == ("duration", "pauses", "weight")  # for the next plan
    assert list(zip(header, rows[-1], strict=True))[:-3] == [
        *(("job", "O-208"), ("machine", "Line 3"), ("setup", 0), ("start", 1500), ("end", 2910), ("family", "Orange")),
        *(("setup_at", datetime(2027, 3, 2, 7)), ("start_at", datetime(2027, 3, 2, 7))),
        *(("end_at", datetime(2027, 3, 3, 6, 30)), ("due_at", datetime(2027, 3, 3))),
        *(("due", 2520), ("lateness", 390), ("late", "late"), ("slack", 0)),
        ("reason", "Waits for O-202: on time without that order."),
    ]
    assert [row[0].value for row in book["Schedule"].rows if row[0].fill.fill_type] == ["C-207", "O-208"]
    assert dict(book["Summary"].values)["tardiness"] == 420


@pytest.fixture
def edit(pmsched):
    """Changes the rows of the plan's CSV file, and returns the order of Line 3 that `verify` finds in it."""
    pmsched("verify", *WEEK, "week-by-hand.csv", "--output", "plan.csv")
    rows = {row["job"]: row for row in csv.DictReader(Path("plan.csv").read_text().splitlines())}

    def run(change, start=WEEK[-1]):
        changed = list(change(rows) or rows.values())
        with Path("plan.csv").open("w", newline="") as file:
            csv.writer(file).writerows([changed[0], *(row.values() for row in changed)])
        status, out, err = pmsched("verify", *WEEK[:-1], start, "plan.csv", "--json")
        return [list(rows)[[1, 7].index(job) - 2] for job in json.loads(out)["sequences"][2]] if status == 0 else err

    return run


KEPT, SWAPPED = ["O-202", "O-208"], ["O-208", "O-202"]


@pytest.mark.parametrize(
    "typed", [{"start": "2000"}, {"start_at": "2027-03-02 12:00"}, {"start_at": "2 Mar 2027 1 PM"}]
)
def test_a_start_can_be_typed_as_a_number_or_as_a_date(edit, typed):
    assert edit(lambda rows: rows["O-202"].update(typed)) == SWAPPED


def test_a_typed_start_that_is_no_date_is_refused(edit):
    assert "cell H12: 'tomorrow'" in edit(lambda rows: rows["O-202"].update(start_at="tomorrow"))


@pytest.mark.parametrize("without", [(), ("start", "end", "setup")])
def test_a_start_can_be_typed_as_a_date_in_json_too(pmsched, without):
    pmsched("verify", *WEEK, "week-by-hand.csv", "--output", "plan.json")
    document = json.loads(Path("plan.json").read_text())
    document["schedule"] = [{key: row[key] for key in row if key not in without} for row in document["schedule"]]

    def verify(start_at):
        document["schedule"][-2]["start_at"] = start_at
        Path("plan.json").write_text(json.dumps(document))
        return pmsched("verify", *WEEK, "plan.json", "--json")

    assert "Remove the one that is out of date" in verify("2027-03-02 12:00").err
    before = document.pop("sequences")
    assert json.loads(verify("2027-03-02 12:00").out)["sequences"] == [*before[:2], before[2][::-1]]
    assert "schedule[10]" in verify("tomorrow").err


def test_moved_rows_change_the_order_and_sorted_ones_do_not(edit):
    assert edit(lambda rows: [rows[job] for job in [*list(rows)[:-2], *SWAPPED]]) == SWAPPED
    assert edit(lambda rows: sorted(rows.values(), key=lambda row: row["job"], reverse=True)) == KEPT


def test_dates_in_a_spreadsheets_own_form_or_from_last_weeks_start_change_nothing(edit):
    def saved_in_america(rows):
        for row in rows.values():
            for key in ("setup_at", "start_at"):
                row[key] = f"{datetime.fromisoformat(row[key]):%m/%d/%Y %H:%M}"

    assert edit(saved_in_america) == KEPT
    assert edit(lambda rows: None, start="2027-03-08 06:00") == KEPT


def test_hand_made_plan_is_ordered_by_its_dates(pmsched):
    native.write(Instance(1, [1, 2]), "two.json")
    Path("plan.csv").write_text(
        "job;machine;início\nJ1;M1;02/03/2027 06:00\nJ2;M1;01/04/2027 06:00\n", encoding="utf-8"
    )
    assert "--date-order" in pmsched("verify", "two.json", "plan.csv").err
    for order, sequence in (("dmy", [0, 1]), ("mdy", [1, 0])):
        out = pmsched("verify", "two.json", "plan.csv", "--date-order", order, "--json").out
        assert json.loads(out)["sequences"] == [sequence]


def test_calendars_are_inputs_that_no_output_overwrites(pmsched):
    Path("stops.csv").write_text("Date\n2027-03-02\n")
    assert "overwrite the input" in pmsched("solve", *WEEK, "--downtime", "stops.csv", "--output", "stops.csv").err


PAUSING = check(
    Instance(
        1, [6, 5], [[0, 3], [3, 0]], final_setup=[0, 3], family=[0, 1], due=[5, 40], family_names=["=1+1", "_b"],
        shifts=[{"period": 24, "work": [[0, 8]]}], unit="h", plan_start="2027-03-01 06:00",
    ),
    [[0, 1]],
)  # fmt: skip


def test_bars_break_at_pauses():
    (row,) = bars.machine_bars(PAUSING)
    assert row.work == [(0, 0, 6), (1, 25, 30)]
    assert row.setups == [(1, 6, 8), (1, 24, 25), (1, 30, 32), (1, 48, 49)]
    assert row.pauses == [(8, 24), (32, 48)]


def test_picture_has_a_calendar_families_and_late_marks():
    figure = draw_gantt(PAUSING)
    ticks = {tick.get_text(): tick.get_position()[0] for tick in figure.axes[0].get_xticklabels()}
    assert ticks["00:00\nTue 2 Mar"] == 18
    assert [text.get_text() for text in figure.legends[0].texts] == ["=1+1", "_b", "Setup", "Late", "No shift", "End"]
    *_, work, late = figure.axes[0].collections
    assert len({tuple(colour) for colour in work.get_facecolor()}) == 2
    assert [tuple(bar.get_extents().intervalx) for bar in late.get_paths()] == [(0, 6)]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_dated_files_come_back(tmp_path, suffix):
    write_schedule(PAUSING, path := tmp_path / f"plan{suffix}")
    assert read_schedule(path, PAUSING.instance).sequences == PAUSING.sequences
    if suffix == ".csv":
        assert ",'=1+1," in path.read_text()


def test_families_are_never_expanded_to_jobs(tmp_path, pmsched):
    """By job, these setups would be over the limit."""
    jobs = 15_000
    native.write(Instance(2, [1] * jobs, [[0, 1], [1, 0]], family=[0, 1] * (jobs // 2), due=[7499] * jobs), "big.json")
    Path("plan.json").write_text(json.dumps({"sequences": [list(range(first, jobs, 2)) for first in (0, 1)]}))
    assert (
        "Late jobs: 2 of 15,000"
        in pmsched("verify", "big.json", "plan.json", "--output", "plan.csv", "--gantt", "a.html").out
    )


@pytest.mark.parametrize(
    ("status", "bound", "proved", "words"),
    [
        (Status.OPTIMAL, 1, ("tardiness",), "less tardiness. It is not proved best in total setup."),
        (Status.FEASIBLE, 0.5, (), "at most 0.5 h (100%) above optimal: none has less than 0.5 h. Nothing is proved"),
        (Status.FEASIBLE, 0, (), "is not known"),
    ],
)
def test_summary_claims_only_what_is_proved(status, bound, proved, words):
    result = Result(status, PAUSING, bound, 0, (), (), objective=Objective("tardiness,setup"), proved=proved)
    assert words in summary.quality(result, PAUSING)
