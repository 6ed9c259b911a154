"""What is taken to be done, under way and new, on the morning of the case replan-for-a-rush-order.

Line 1 runs A (Red) from 06:00 to 08:00, changes over until 09:30, then B (100 min), C and D.
Line 2 runs E (Blue) from 06:00 to 09:20, then F until 11:30, G and H. X is new.
"""

import json
import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from planning.shop import read_table, write_table

from pmsched import InputError, Instance, check
from pmsched.planning import read_plan, read_replanning, replan, replanning_notes, roll_forward
from pmsched.planning.rolling import as_freeze
from pmsched.plots.gantt.colours import family_looks

CASE = Path(__file__).parents[1] / "dated" / "cases" / "replan-for-a-rush-order"
RELEASED = Path(__file__).parents[1] / "released" / "files"
FILES = ("jobs.csv", "--setups", "setups.csv", "--machines", "lines.csv")
B, C, D, E, F, G, H = range(2, 9)  # rows of monday.csv


@pytest.fixture(autouse=True)
def morning(pmsched):
    shutil.copytree(CASE, Path.cwd(), dirs_exist_ok=True)


def roll(time="08:40", previous="monday.csv", **options):
    return read_replanning(
        "jobs.csv", previous, setups="setups.csv", machines="lines.csv", plan_start=f"2027-03-01 {time}", **options
    )


def edit(path, change):
    rows = read_table(path)
    write_table(path, change(rows) or rows)


def finish(*names):
    edit("jobs.csv", lambda rows: [row for row in rows if row[0] not in names])


def add_column(header, cells, default=""):
    edit("jobs.csv", lambda rows: [[*rows[0], header], *([*row, cells.get(row[0], default)] for row in rows[1:])])


def set_cell(path, row, column, text):
    edit(path, lambda rows: rows[row].__setitem__(column, text))


def left(replanning):
    return {order.name: (order.line, order.setup_left, order.work_left) for order in replanning.under_way}


def first_setups(replanning, line):
    return dict(zip(replanning.instance.job_names, replanning.instance.initial_setup[line].tolist(), strict=True))


def warnings(replanning):
    return " ".join(note for note in replanning_notes(replanning) if note.startswith("Warning"))


def test_the_command_says_what_it_took_to_have_happened(pmsched):
    arguments = ("solve", *FILES, "--previous", "monday.csv", "--plan-start", "2027-03-01 08:40")
    status, out, err = pmsched(*arguments, "--objective", "tardiness")
    assert status == 0
    assert "1 done, 2 under way, 1 new.\n  Done: A\n" in err
    assert "Under way on Line 1: B, with 50 min of setup and 100 min of work left\n" in err
    assert "Moved: 1\n  F: on Line 2 after X; it was on Line 2 after E\n" in out
    _, out, err = pmsched(*arguments, "--json")
    assert json.loads(out)["previous"]["under_way"]["E"] == {"line": "Line 2", "setup_left": 0, "work_left": 40}
    assert "add --objective changes,tardiness" in err


def test_a_changed_duration_says_what_is_left_once(pmsched):
    set_cell("jobs.csv", 4, 2, "70")
    arguments = ("solve", *FILES, "--objective", "changes", "--previous", "monday.csv", "--output", "second.csv")
    assert "E, with 70 min of work left, as its duration" in pmsched(*arguments, "--plan-start", "2027-03-01 08:40").err
    assert left(roll("09:00", "second.csv"))["E"] == ("Line 2", 0, 50)


def test_a_column_of_progress_says_what_is_left_and_what_is_done():
    rows = [("A", "Red", 120, 120), ("B", "White", 100, 0), ("E", "Blue", 200, 30), ("F", "Blue", 130, 0)]
    header = ("Order", "Product", "Quantity", "Quantity done", "Rate (per min)")
    write_table("jobs.csv", [header, *((*row, 1) for row in rows)])
    replanning = roll(columns={"done": "Quantity done"})
    assert left(replanning) == {"B": ("Line 1", 50, 100), "E": ("Line 2", 0, 170)}
    assert left(late := roll("09:25", columns={"done": "Quantity done"}))["E"] == ("Line 2", 0, 170)
    assert "A" in late.done
    assert not warnings(late)


def test_an_order_that_the_plan_had_finished_is_planned_whole_with_a_warning():
    replanning = roll("11:35")
    assert left(replanning) == {"B": ("Line 1", 0, 100), "E": ("Line 2", 0, 200)}
    assert "planned whole, though monday.csv had finished by now: B, E, F." in warnings(replanning)


def test_at_the_very_end_of_an_order_the_line_is_free_and_set_up_for_it_though_its_product_has_gone():
    finish("D", "G")  # the last Red ones: cancelled, since the plan has others before them
    replanning = roll("08:00")
    assert left(replanning).keys() == {"E"}
    assert [first_setups(replanning, 0)[name] for name in "BX"] == [90, 40]
    assert replanning.done_early == ("D", "G")
    assert not warnings(replanning)


def test_a_line_with_no_orders_stays_set_up_from_plan_to_plan(pmsched):
    finish("B", "C", "E", "F", "G", "D")
    add_column("Allowed lines", {}, "Line 2")
    for form in ("csv", "xlsx", "json"):
        arguments = ("--previous", "monday.csv", "--plan-start", "2027-03-01 16:00", "--output", f"second.{form}")
        assert pmsched("solve", *FILES, *arguments, "--objective", "changes").status == 0
    edit("jobs.csv", lambda rows: [*rows, ["Y", "White", 10, "", "Line 1"]])
    for form in ("csv", "xlsx", "json"):
        assert first_setups(roll("16:10", f"second.{form}"), 0)["Y"] == 90  # from Red


def test_a_plan_names_the_product_though_every_order_has_its_own(pmsched):
    finish("C", "F", "G", "H", "X")
    assert pmsched("solve", *FILES, "--plan-start", "2027-03-01 06:00", "--output", "first.csv").status == 0
    assert {name: order.family for name, order in read_plan("first.csv").orders.items()} == {
        "B": "White",
        "D": "Red",
        "E": "Blue",
    }


def test_a_product_keeps_its_colour_when_it_is_down_to_one_order():
    before = family_looks(roll().instance)
    finish("C", "F", "G", "H", "X")
    assert family_looks(roll().instance) == before


def test_a_current_product_that_disagrees_gets_a_warning_whose_advice_works(pmsched):
    write_table("lines.csv", [("Line", "Current product"), ("Line 1", "Blue"), ("Line 2", "White")])
    assert first_setups(replanning := roll("08:00"), 0)["B"] == 90
    assert "Line 1 last ran Red, not Blue. To follow the input, add --prefer-current" in warnings(replanning)
    assert "Line 2" not in warnings(replanning)  # it has an order under way
    assert not warnings(roll("08:00", columns={"current": ""}))
    arguments = ("--previous", "monday.csv", "--plan-start", "2027-03-01 08:00", "--objective", "changes")
    _, out, err = pmsched("solve", *FILES, *arguments, "--prefer-current")
    assert "Warning" not in err
    assert "B    White      70" in out


def test_without_the_changeovers_from_the_last_order_the_plan_s_own_and_the_longest_stand_in():
    setup = [[0, 5, 6, 7], [1, 0, 2, 3], [4, 8, 0, 9], [1, 2, 20, 0]]
    monday = Instance(1, [10] * 4, setup, job_names=list("abcd"), unit="min", plan_start="2027-03-01 06:00")
    rest = [row[1:] for row in setup[1:]]
    today = Instance(1, [10] * 3, rest, job_names=list("bcd"), unit="min", plan_start="2027-03-01 06:10")
    replanning = roll_forward(today, check(monday, [[0, 1, 2, 3]]))
    assert first_setups(replanning, 0) == {"b": 5, "c": 20, "d": 9}
    assert "no changeovers from a" in warnings(replanning)


def test_a_plant_without_setups_has_lines_set_up_for_nothing():
    monday = Instance(1, [10, 10], job_names=list("ab"), unit="min", plan_start="2027-03-01 06:00")
    today = Instance(1, [10], job_names=["b"], unit="min", plan_start="2027-03-01 06:10")
    assert not roll_forward(today, check(monday, [[0, 1]])).states


def test_a_breakdown_does_not_shorten_the_order_under_way():
    write_table("stop.csv", [("Line", "From", "To"), ("Line 2", "2027-03-01 08:30", "2027-03-01 12:00")])
    replanning = roll(downtime="stop.csv", freeze="2h")
    assert replanning_notes(replanning)[-1].endswith("would free the orders behind it: F.")
    assert left(replanning)["E"] == ("Line 2", 0, 40)
    assert any(
        "E waits on Line 2, which stands still until Mon 01 Mar 12:00" in n for n in replanning_notes(replanning)
    )


@pytest.mark.parametrize(
    ("change", "cause", "changes"),
    [
        (lambda: write_table("lines.csv", [("Line",), ("Line 1",)]), "line gone", 4),
        (lambda: add_column("Allowed lines", {"E": "Line 1"}, "Line 1; Line 2"), "not allowed", 2),
        (lambda: add_column("Frozen on", {"E": "Line 1"}), "locked elsewhere", 3),
    ],
)
def test_an_order_that_must_leave_its_line_is_planned_whole_elsewhere(change, cause, changes):
    """E's follower changes too, and so does the order that E is frozen before."""
    change()
    replanning = roll(freeze="2h")
    assert (replanning.displaced[0].name, replanning.displaced[0].cause) == ("E", cause)
    assert "planned whole on another line, though begun: E." in warnings(replanning)
    plan = replan(replanning, "changes,tardiness", time_limit=600).schedule
    slot = next(slot for slot in plan.slots if slot.job == 3)
    assert (slot.machine, slot.end - slot.start, plan.measures["changes"]) == (0, 200, changes)


def test_a_cancelled_order_is_no_change_and_no_forbidden_changeover_is_left_behind():
    finish("F")
    assert replan(roll(), "changes", time_limit=600).value == 0
    set_cell("setups.csv", 2, 1, "forbidden")  # Blue to Red: E, then G
    replanning = roll(freeze="1d")
    assert replanning.held["Line 2"] == ("H",)
    check(replanning.instance, replanning.first_plan("changes"))


@pytest.mark.parametrize(
    ("freeze", "held"),
    [("40min", {}), ("41 min", {"Line 2": ("F",)}), ("2h 31min", {"Line 1": ("C",), "Line 2": ("F",)})],
)
def test_freeze_goes_by_when_the_work_starts(freeze, held):
    assert roll(freeze=freeze).held == held


def test_freeze_needs_a_unit():
    assert as_freeze("1,5 Std") == as_freeze("1h30min") == timedelta(minutes=90)
    for text in ("8", "-1h", "8 shifts", "", "99999d"):
        with pytest.raises(InputError, match="--freeze"):
            as_freeze(text)


def test_rows_that_were_moved_by_hand_are_timed_again():
    """With D before B, Line 1 stays on Red at 08:00, and D has run for 40 of its 110 minutes."""
    edit("monday.csv", lambda rows: rows.insert(B, rows.pop(D)))
    replanning = roll()
    assert left(replanning) == {"D": ("Line 1", 0, 70), "E": ("Line 2", 0, 40)}
    assert replanning.retimed == ("Line 1",)


def test_an_order_that_was_given_another_line_by_hand_is_timed_again_on_both():
    """E follows A after 40 minutes of changeover, and F is first on Line 2: done at 08:10, and G begins at 08:40."""
    set_cell("monday.csv", E, 1, "line 1")
    finish("F")
    assert left(roll("08:50")) == {"E": ("Line 1", 0, 190), "G": ("Line 2", 0, 130)}


@pytest.mark.parametrize(("column", "text"), [(3, "100"), (7, "2027-03-01 07:40")])
def test_a_start_that_was_typed_gives_the_order(column, text):
    set_cell("monday.csv", D, column, text)
    assert left(roll())["D"] == ("Line 1", 0, 70)


def test_rows_that_were_sorted_deleted_or_added_by_hand():
    edit("monday.csv", lambda rows: [rows[0], *sorted(rows[2:], reverse=True)])
    assert left(roll()) == {"B": ("Line 1", 50, 100), "E": ("Line 2", 0, 40)}
    shutil.copy(CASE / "monday.csv", "monday.csv")
    edit("monday.csv", lambda rows: rows.insert(B, ["X", "Line 1"]))
    assert left(replanning := roll("08:50"))["X"] == ("Line 1", 0, 70)  # after 40 minutes from Red to Blue
    assert not replanning.new


def test_a_plan_in_another_unit_or_with_a_spreadsheet_s_dates():
    def respell(rows):
        rows[0] = [header.replace("_", " ").title() for header in rows[0]]
        for row in rows[1:]:
            row[2:5] = [float(cell) / 60 for cell in row[2:5]]
            row[6:9] = [f"01.03.2027 {cell[11:]}" for cell in row[6:9]]

    edit("monday.csv", respell)
    assert left(roll(date_order="dmy")) == {"B": ("Line 1", 50, 100), "E": ("Line 2", 0, 40)}


def test_a_plan_whose_pauses_were_deleted_goes_by_the_calendar(pmsched):
    pmsched("verify", "week.xlsx", "week-by-hand.csv", "--plan-start", "2027-03-01 06:00", "--output", "old.csv")
    edit("old.csv", lambda rows: [[*row[: rows[0].index("pauses")], row[-1]] for row in rows])
    replanning = read_replanning("week.xlsx", "old.csv", plan_start="2027-03-01 13:00")
    assert left(replanning)["O-202"] == ("Line 3", 0, 120)


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_plan_of_release_9c3bb5b_rolls_forward(form):
    """On Tuesday at 06:30, in orders that have paused overnight. The sheet still has Monday's orders."""
    plan = read_plan(Path(__file__).parent / "9c3bb5b" / f"week.{form}")
    done = "Order!=A-201,L-210,C-207,C-211"
    replanning = read_replanning("week.xlsx", plan, plan_start="2027-03-02 06:30", where=[done])
    assert left(replanning) == {"L-205": ("Line 1", 0, 390), "M-212": ("Line 2", 0, 85), "O-202": ("Line 3", 0, 30)}


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_plan_without_dates_is_refused(form):
    with pytest.raises(InputError, match=rf"schedule\.{form} has no dates"):
        roll(previous=RELEASED / f"schedule.{form}")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: [rows[0], *([row[0], "Press", *row[2:]] for row in rows[1:])], "another plant: its lines are"),
        (lambda rows: [rows[0], *([f"Z{row[0]}", *row[1:]] for row in rows[1:])], "has none of its orders"),
        (lambda rows: [*rows, rows[B]], "Row 10: the plan has 'B' 2 times"),
        (lambda rows: rows[C].__setitem__(1, ""), "Row 4 has no machine"),
        (lambda rows: rows[C].__setitem__(7, "soon"), "cell H4: 'soon'"),
        (lambda rows: [rows[0], *([*row[:7], "46447.25", row[8]] for row in rows[1:])], "cell H2: '46447.25'"),
    ],
)
def test_a_faulty_or_foreign_plan_gets_a_clear_error(change, message):
    edit("monday.csv", change)
    with pytest.raises(InputError, match=message):
        roll()


def test_a_plan_that_has_run_out_is_ours_if_its_products_are():
    finish(*"BCDEFGH")
    assert [state.family for state in roll("18:00").states] == ["Red", "Blue"]
    edit("monday.csv", lambda rows: [rows[0], *([*row[:5], "Steel", *row[6:]] for row in rows[1:])])
    with pytest.raises(InputError, match="another plant"):
        roll("18:00")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "week.xlsx", "--freeze", "8h"), "--freeze is about the plan of --previous"),
        (("solve", "plant.xlsx", "--previous", "monday.csv"), "say when the new plan begins"),
        (("solve", *FILES, "--previous", "monday.csv", "--output", "monday.csv"), "would overwrite the input"),
        (("verify", "plant.xlsx", "current-plan.csv", "--objective", "changes"), "Give the previous plan"),
    ],
)
def test_flags_that_do_not_fit_are_refused(pmsched, arguments, message):
    status, _, err = pmsched(*arguments)
    assert status == 2
    assert message in err


def test_verify_counts_the_changes_and_takes_the_previous_plan_itself(pmsched):
    finish("X")
    arguments = ("verify", *FILES, "--previous", "monday.csv", "--plan-start", "2027-03-01 08:40", "--json")
    assert json.loads(pmsched(*arguments, "monday.csv").out)["measures"]["changes"] == 0
    write_table("mine.csv", [("job", "machine"), *((n, "Line 1") for n in "CBD"), *((n, "Line 2") for n in "EFGH")])
    assert json.loads(pmsched(*arguments, "mine.csv").out)["faults"] == [
        "Job 'B' is frozen in place 1 on machine 'Line 1'."
    ]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_start_leaves_out_what_is_done(pmsched, form):
    pmsched("verify", "week.xlsx", "week-by-hand.csv", "--plan-start", "2027-03-01 06:00", "--output", f"old.{form}")
    arguments = ("--plan-start", "2027-03-02 06:00", "--start", f"old.{form}", "--objective", "tardiness")
    status, out, err = pmsched("solve", "week.xlsx", *arguments, "--where", "Order!=A-201,L-210,C-207,C-211")
    assert status == 0
    assert "Left out as done, since the input no longer has them: 'A-201', 'L-210', 'C-207', 'C-211'." in err
    assert "on the starting plan" in out


def test_start_points_to_previous_for_new_orders(pmsched):
    status, _, err = pmsched("solve", *FILES, "--plan-start", "2027-03-01 08:40", "--start", "monday.csv")
    assert status == 2
    assert "Job 'X' is not scheduled. To put new orders into yesterday's plan, use --previous." in err


def test_a_frozen_order_that_idles_its_line_gets_a_warning(pmsched):
    add_column("Locked to", {"H": "Line 2", "B": "Line 1"})
    add_column("Release", {"H": "2027-03-04 06:00"})
    _, _, err = pmsched("solve", *FILES, "--plan-start", "2027-03-01 06:00", "--objective", "tardiness")
    assert "Warning: H is frozen, so it runs before all free orders, and Line 2 idles for 4320 min" in err
    assert err.count("Warning") == 1


def test_a_plan_is_not_called_optimal_without_a_word_while_a_warning_stands(pmsched):
    assert "as it was read" not in pmsched("solve", "three-jobs.json").out
    _, out, err = pmsched("solve", *FILES)  # its due dates are not used
    assert "Warning" in err
    assert out.endswith("This holds for the input as it was read: check the warning above first.\n")
    assert len(json.loads(pmsched("solve", *FILES, "--json").out)["warnings"]) == 1
