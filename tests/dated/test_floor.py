"""The workbook's sheets for the floor, read by another library than the one that writes them."""

import csv
import random
from collections import Counter
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from pmsched import InputError, Instance, check, read
from pmsched.cli.plan import measures
from pmsched.formats import read_schedule, write_schedule
from pmsched.formats.schedules.comparison import compare
from pmsched.formats.schedules.floor.names import sheet_names
from pmsched.plots.gantt import draw_gantt
from pmsched.tables.details import OrderDetails

MONDAY = {"unit": "h", "plan_start": "2027-03-01 06:00"}
TWO_SHIFTS = {"period": 24, "work": [[0, 16]]}
AT_TWO = [timedelta(days=day, hours=14) for day in range(7)]


@pytest.fixture
def book_of(tmp_path):
    def write(schedule, **options):
        write_schedule(schedule, tmp_path / "plan.xlsx", **options)
        assert read_schedule(tmp_path / "plan.xlsx", schedule.instance).sequences == schedule.sequences
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return write


def table(sheet):
    """The rows under the headers, each by header and with its group's `heading`."""
    header, *rows = list(sheet.values)[int(sheet.freeze_panes[1:]) - 2 :]
    found, heading = [], None
    for row in rows:
        if any(cell is not None for cell in row[1:]):
            found.append({"heading": heading, **dict(zip(header, row, strict=True))})
        else:
            heading = row[0]
    return found


def brief(sheet):
    return [
        (
            row["heading"],
            f"{row['From']:%H:%M}-{row['To']:%H:%M}",
            row["Order"],
            row["Time (h:mm)"] / timedelta(hours=1),
        )
        for row in table(sheet)
    ]


@pytest.fixture
def plan():
    """A changeover runs into the second shift, B waits for its release and then for the morning, and C meets a stop."""
    plant = Instance(
        2, [7.5, 4, 3, 0], [[0, 1], [1, 0]], final_setup=[0, 0, 0, 0.5], family=[0, 1, 1, 1], release=[0, 13, 0, 0],
        due=[18, 25.5, 29, None], shifts=[TWO_SHIFTS] * 2, downtime=[[[26, 28]], []], job_names=list("ABCD"),
        family_names=["Mild", "Hot"], machine_names=["Jars", "Tubs"], **MONDAY,
    )  # fmt: skip
    return check(plant, [range(4), []])


def test_a_line_by_day_and_shift(book_of, plan):
    book = book_of(plan, details=OrderDetails(handovers={"Jars": AT_TWO}))
    assert book.sheetnames == ["Schedule", "Summary", "Jars", "Tubs", "Load"]
    early, late = "Monday 1 March, 06:00 to 14:00", "Monday 1 March, 14:00 to 22:00"
    tuesday = "Tuesday 2 March, 06:00 to 14:00"
    assert brief(book["Jars"]) == [
        (early, "06:00-13:30", "A", 7.5),
        (early, "13:30-14:00", "Changeover from Mild to Hot", 0.5),
        (late, "14:00-14:30", "Changeover from Mild to Hot, continued", 0.5),
        (late, "14:30-19:00", "Wait for the release of B", 4.5),
        (late, "19:00-22:00", "B", 3),
        (tuesday, "06:00-07:00", "B", 1),
        (tuesday, "07:00-12:00", "C", 3),
        (tuesday, "08:00-10:00", "Stop", 2),
        (tuesday, "12:00-12:00", "D", 0),
        (tuesday, "12:00-12:30", "Final changeover", 0.5),
    ]
    assert [row["Note"] for row in table(book["Jars"])[4:7]] == [
        "TIGHT: 30 min to spare. Goes on Tue 02 Mar 06:00.",
        "TIGHT: 30 min to spare. Continued.",
        "LATE by 1 h. Waits for B: on time without that order, or without the stop from Tue 02 Mar 08:00 until "
        "Tue 02 Mar 10:00.",
    ]
    assert "no orders" in book["Tubs"]["A3"].value


def test_load_by_line_and_day(book_of, plan):
    rows = table(book_of(plan)["Load"])
    hours = ("Work (h)", "Setup (h)", "Idle (h)", "Stopped (h)")
    assert [(row["Line"], row["Day"].day, *map(row.get, hours)) for row in rows] == [
        ("Jars", 1, 10.5, 1, 4.5, 0), ("Jars", 2, 4, 0.5, 0, 2), ("Tubs", 1, 0, 0, 16, 0), ("Tubs", 2, 0, 0, 6.5, 0),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("work", "headings"),
    [
        ([[0, 4], [4.5, 8]], ["Monday 1 March, 06:00 to 14:00", "Tuesday 2 March, 06:00 to 14:00"]),
        ([[0, 7.75], [8, 16]], ["Monday 1 March, 06:00 to 13:45", "Monday 1 March, 14:00 to 22:00"]),
        ([[16, 24]], ["Monday 1 March, 22:00 to 06:00", "Tuesday 2 March, 22:00 to 06:00"]),
        ([[10, 18]], ["Monday 1 March, 16:00 to 24:00", "Tuesday 2 March, 16:00 to 24:00"]),
        ([[0, 24]], ["Monday 1 March, 06:00 to 24:00"]),
    ],
)
def test_breaks_nights_and_work_around_the_clock(book_of, work, headings):
    plant = Instance(1, [10], shifts=[{"period": 24, "work": work}], **MONDAY)
    assert [row[0] for row in brief(book_of(check(plant, [[0]]))["M1"])] == headings


@pytest.mark.parametrize("seed", range(12))
def test_the_parts_add_up_and_the_load_is_what_a_count_of_minutes_gives(book_of, seed):
    rng = random.Random(seed)
    edges = [20 * edge for edge in sorted(rng.sample(range(54), 4))]  # minutes; all before midnight
    work, stop = [edges[:2], edges[2:]], sorted(rng.sample(range(3000), 2))
    times = {
        "processing": [rng.choice([0, 7, 20, 200]) for _ in range(6)],
        "release": [rng.randrange(2000) for _ in range(6)],
    }
    times["setup"] = [[rng.choice([0, 20, 45]) for _ in range(6)] for _ in range(6)]
    hours = {
        key: [[t / 60 for t in own] if isinstance(own, list) else own / 60 for own in values]
        for key, values in (*times.items(), ("work", work), ("stop", [stop]))
    }
    shifts, downtime = [{"period": 24, "work": hours.pop("work")}], [hours.pop("stop")]
    schedule = check(Instance(1, **hours, shifts=shifts, downtime=downtime, **MONDAY), [range(6)])
    counted = Counter()
    for minute in range(round(60 * schedule.makespan)):
        if any(begin <= minute % 1440 < end for begin, end in work):
            now = (minute + 0.5) / 60
            kind = "Work" if any(slot.start < now < slot.end for slot in schedule.slots) else "Idle"
            kind = "Setup" if any(begin < now < end for begin, end in schedule.setup_spans) else kind
            counted[
                date(2027, 3, 1) + timedelta(minute // 1440), "Stopped" if stop[0] <= minute < stop[1] else kind
            ] += 1
    book, written = book_of(schedule), Counter()
    for row in table(book["Load"]):
        for kind in ("Work", "Setup", "Idle", "Stopped"):
            written[row["Day"].date(), kind] = round(60 * row.get(f"{kind} (h)", 0))
    assert +written == counted
    by_order = Counter()
    for *_, order, length in brief(book["M1"]):
        by_order[order] += round(60 * length)
    assert [dict(by_order)[f"J{job + 1}"] for job in range(6)] == times["processing"]


def test_a_due_day_is_shown_as_that_day_and_times_are_rounded(book_of):
    plant = Instance(1, [27.92272727273 / 10] * 3, due=[18, 42, 30], **MONDAY)
    sheet = book_of(check(plant, [range(3)]), details=OrderDetails(due_by_day=frozenset({"J1"})))["M1"]
    assert [(cell.value, cell.number_format) for cell in sheet["E"][5:]] == [
        (datetime(2027, 3, 1), "ddd d mmm"),
        (datetime(2027, 3, 2), 'ddd d mmm "24:00"'),
        (datetime(2027, 3, 2, 12), "ddd d mmm hh:mm"),
    ]
    assert brief(sheet)[0][1:] == ("06:00-08:48", "J1", 2.8)


def test_columns_that_would_make_the_print_too_small_are_only_on_the_screen(book_of):
    cells = {
        "Plant": ["North works"] * 2,
        **{f"Text {n}": [f"{n} " + "words " * 9, ""] for n in range(30)},
        "Empty": ["", ""],
    }
    sheet = book_of(check(Instance(1, [1, 2]), [[0, 1]]), details=OrderDetails(cells))["M1"]
    headers = [cell.value for cell in sheet[4]]
    assert headers[:10] == ["From", "To", "Order", "Text 0", "Text 1", "Text 2", "Time", "Note", "Sign-off", "Plant"]
    assert (len(headers), sheet.print_area) == (37, "'M1'!$A$2:$I$6")


def test_details_of_other_orders_are_refused(tmp_path, plan):
    with pytest.raises(InputError, match="details are of 1 orders"):
        write_schedule(plan, tmp_path / "plan.xlsx", details=OrderDetails({"Customer": ["Acme"]}))


def test_page_setup_and_breaks_between_shifts(book_of):
    plant = Instance(1, [1] * 64, shifts=[{"period": 24, "work": [[0, 8]]}], machine_names=["R&D &P"], **MONDAY)
    sheet = book_of(check(plant, [range(64)]))["R&D &P"]
    assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)
    assert (sheet.print_title_rows, sheet["A2"].value, sheet.oddFooter.left.text) == ("$2:$4", "R&D &P", "&A")
    tops = [sheet.cell(page_end.id + 1, 1).value for page_end in sheet.row_breaks.brk]
    assert [top.split(",")[0] for top in tops] == ["Wednesday 3 March", "Friday 5 March", "Sunday 7 March"]


def test_a_shift_longer_than_a_page_has_its_heading_on_each(book_of):
    sheet = book_of(check(Instance(1, [0.2] * 60, **MONDAY), [range(60)]))["M1"]
    tops = [sheet.cell(page_end.id + 1, 1).value for page_end in sheet.row_breaks.brk]
    assert tops == ["Monday 1 March, 06:00 to 24:00 (continued)"] * 2
    assert len(table(sheet)) == 60


def test_a_plan_without_dates_has_numbers_and_no_days(book_of):
    book = book_of(check(Instance(2, [10 / 3, 2, 1], [[0, 1, 1]] * 3, unit="kg"), [[0, 1], [2]]))
    assert [tuple(row.values())[1:5] for row in table(book["M1"])] == [
        (0, 3.33, "J1", 3.33),
        (3.33, 4.33, "Changeover", 1),
        (4.33, 6.33, "J2", 2),
    ]
    assert [(row["Line"], row["Work (kg)"], row["Idle (kg)"]) for row in table(book["Load"])] == [
        ("M1", 5.33, 0),
        ("M2", 1, 5.33),
    ]


def test_a_plan_of_centuries_is_not_divided(book_of):
    book = book_of(check(Instance(1, [1e6, 24], **MONDAY), [[0, 1]]))
    assert [(row["heading"], row["To"].year) for row in table(book["M1"])] == [(None, 2141)] * 2
    assert len(table(book["Load"])) == 1


def test_a_plan_of_no_length(book_of):
    plant = Instance(1, [0], shifts=[{"period": 2400, "work": [[2000, 2008]]}], **MONDAY)
    assert [row["Order"] for row in table(book_of(check(plant, [[0]]))["M1"])] == ["J1"]


def test_changes(book_of):
    before = check(Instance(2, [2, 2, 2, 2], due=[9, 9, 4, 9], job_names=list("abcd"), **MONDAY), [[0, 1, 2], [3]])
    after = check(Instance(2, [2, 2, 2, 3], due=[9, 4, 4, 9], job_names=list("abce"), **MONDAY), [[0, 2], [3, 1]])
    book = book_of(after, comparison=compare(before, after))
    assert book.sheetnames[-2:] == ["Load", "Changes"]
    keys = ("Order", "Change", "Line", "Follows", "Was on", "Followed")
    rows, ends = table(book["Changes"]), ("Ends", "Was to end")
    assert [(*map(row.get, keys), *(row[key] and row[key].hour for key in ends)) for row in rows] == [
        ("c", "moved, no longer late", "M1", "a", "M1", "b", 10, 12),
        ("e", "new", "M2", "(first)", None, None, 9, None),
        ("b", "moved, newly late", "M2", "e", "M1", "a", 11, 10),
        ("d", "gone", None, None, "M2", None, None, 8),
    ]  # fmt: skip
    assert "Tardiness: 1 h, was 2 h." in book["Changes"]["A4"].value
    new, moved = (row["Note"] for row in table(book["M2"]))
    assert (new, moved.endswith("MOVED from M1.")) == ("NEW.", True)


AWKWARD = [
    "=1+1",
    "{=A1}",
    "+A1",
    "@x",
    "007",
    "http://example.org",
    "<r><t>x</t></r>",
    "<b>&amp;",
    "1e3",
    "TRUE",
    "#N/A",
]


def test_users_text_stays_text_in_every_sheet(book_of):
    count = len(AWKWARD)
    names = {"job_names": AWKWARD, "machine_names": AWKWARD, "family_names": AWKWARD[::-1]}
    plant = Instance(count, [2] * count, [[1] * count] * count, family=range(count), due=[1] * count, **names, **MONDAY)
    before, after = (
        check(plant, [range(count), *[[]] * (count - 1)]),
        check(plant, [[job] for job in range(count)][::-1]),
    )
    details = OrderDetails(dict.fromkeys(AWKWARD, AWKWARD))
    book = book_of(after, details=details, comparison=compare(before, after))
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} <= {"s", "n", "d"}
    assert not any(cell.hyperlink for sheet in book for row in sheet.rows for cell in row)
    for name, sheet, job in zip(AWKWARD, book.worksheets[2:], AWKWARD[::-1], strict=False):
        (row,) = table(sheet)
        assert (sheet["A2"].value, row["Order"], row["Family"]) == (name, job, name)
        assert [row[header] for header in AWKWARD] == [job] * count
    for sheet in "Load", "Changes":
        assert {row["Line"] for row in table(book[sheet])} == set(AWKWARD)


LINES = {
    "A/B": "A-B (2)", "A-B": "A-B", "[1]: *?\\": "(1)- ---", "'quoted'": "quoted", "it's, a!": "it's, a!", "???": "---",
    "load": "load (2)", "Schedule": "Schedule (2)", "SUMMARY": "SUMMARY (2)", "Changes": "Changes (2)",
    "history": "history (2)", "Öl": "Öl", "öL": "öL (3)", "Öl (2)": "Öl (2)", "''": "Line", "a\nb\x07": "a b",
    "_x0041_": "-x0041_", "A1": "A1", "Orders": "Orders", "🙂" * 16: "🙂" * 8 + "…" + "🙂" * 7,
    "Filling line in the north hall, number 1": "Filling line in… hall, number 1",
    "Filling line in the south hall, number 1": "Filling line …all, number 1 (2)",
}  # fmt: skip


def test_lines_whose_names_excel_forbids_or_confuses(book_of):
    plant = Instance(len(LINES), [1] * len(LINES), machine_names=list(LINES))
    book = book_of(check(plant, [[job] for job in range(len(LINES))]))
    assert book.sheetnames[2:-1] == list(LINES.values())
    assert [table(sheet)[0]["Order"] for sheet in book.worksheets[2:-1]] == list(plant.job_names)


def test_a_thousand_names_that_are_cut_alike():
    names = sheet_names([f"{'x' * 20}{number}{'y' * 20}" for number in range(1000)], [])
    assert (len(set(names)), max(map(len, names))) == (1000, 31)


def test_no_reader_takes_the_printed_sheets_for_a_plan_or_for_orders(book_of, tmp_path):
    plant = Instance(2, [1, 2], machine_names=["Orders", "Setups"], **MONDAY)
    before, after = check(plant, [[0, 1], []]), check(plant, [[1], [0]])
    book, path = book_of(after, comparison=compare(before, after)), tmp_path / "edited.xlsx"
    book["Schedule"].title = "My plan"
    book.save(path)
    assert read_schedule(path, plant).sequences == after.sequences
    del book["My plan"], book["Summary"]
    book.save(path)
    with (tmp_path / "line.csv").open("w", newline="") as file:
        csv.writer(file).writerows(book["Orders"].values)
    for printed in path, tmp_path / "line.csv":
        with pytest.raises(InputError, match="only a plan's sheets for printing"):
            read(printed, machines=2)
    orders = book.create_sheet("Sheet1")
    for row in ("Order", "Hours"), ("x", 5):
        orders.append(row)
    book.save(path)
    assert read(path, machines=2).job_names == ("x",)


def test_the_measure_of_changes_is_shown_wherever_the_others_are(book_of):
    schedule = check(Instance(1, [1, 2], previous=[[0, 1]]), [[1, 0]])
    assert dict(book_of(schedule)["Summary"].values)["changes"] == 2
    assert "Changes: 2" in measures(schedule, all_four=False)
    assert draw_gantt(schedule).texts[0].get_text().endswith(", 2 moved")


def test_the_inputs_own_columns_come_from_the_command_line(pmsched):
    Path("orders.csv").write_text("Order,Customer,Minutes,Due date\na,=Acme,30,2027-03-01\nb,007,40,2027-03-02\n")
    Path("order.csv").write_text("job,machine\nb,M1\na,M1\n")
    options = ("--machines", 1, "--plan-start", "2027-03-01 06:00", "--output", "plan.xlsx")
    for command in ("verify", "orders.csv", "order.csv"), ("solve", "orders.csv", "--method", "lepst"):
        assert pmsched(*command, *options).status == 0
        rows = table(openpyxl.load_workbook("plan.xlsx")["M1"])
        assert {row["Order"]: (row["Customer"], row["Due"].day) for row in rows} == {"a": ("=Acme", 1), "b": ("007", 2)}


def test_a_replan_says_what_changed_in_the_workbook_and_in_the_chart(pmsched):
    start = ("--machines", 1, "--plan-start", "2027-03-01 06:00", "--method", "lepst")
    Path("orders.csv").write_text("Order,Minutes\na,30\nb,40\n")
    assert pmsched("solve", "orders.csv", *start, "--output", "old.xlsx").status == 0
    Path("orders.csv").write_text("Order,Minutes\na,30\nb,40\nc,5\n")
    Path("order.csv").write_text("job,machine\nb,M1\nc,M1\na,M1\n")
    files = ("--previous", "old.xlsx", "--output", "new.xlsx", "--gantt", "new.svg")
    assert pmsched("verify", "orders.csv", "order.csv", *start[:4], *files).status == 0
    changes = {row["Order"]: row["Change"] for row in table(openpyxl.load_workbook("new.xlsx")["Changes"])}
    assert (changes["a"], changes["c"]) == ("moved", "new")
    assert all(f">{mark}<" in Path("new.svg").read_text() for mark in ("Moved", "New"))


def test_shifts_that_end_within_a_second_hold_their_work(book_of):
    plant = Instance(1, [1.5], shifts=[{"period": 86_400, "work": [[0.3, 0.8]]}], unit="s", plan_start="2027-03-01")
    assert [row["Busy"] for row in table(book_of(check(plant, [[0]]))["Load"])] == [1, 1, 1]


def test_a_changeovers_text_has_room(book_of):
    names = ["Sweet chilli and lime sauce", "Vegan mayonnaise with garlic"]
    plant = Instance(1, [1, 1], [[0, 1], [1, 0]], family=[0, 1], family_names=names, **MONDAY)
    sheet = book_of(check(plant, [[0, 1]]))["M1"]
    assert sheet.column_dimensions["C"].width + sheet.column_dimensions["D"].width > 0.9 * len(sheet["C7"].value) > 60


def test_the_quantity_is_printed_however_many_columns_come_before_it(book_of):
    cells = {**{f"Text {n}": [f"{n} " + "words " * 9, ""] for n in range(9)}, "Hours": [1.0, 2.0], "Qty": [5.0, 7.5]}
    details = OrderDetails(cells, roles={"Hours": "duration", "Qty": "quantity"})
    headers = [cell.value for cell in book_of(check(Instance(1, [1, 2]), [[0, 1]]), details=details)["M1"][4]]
    assert headers.index("Qty") < headers.index("Sign-off") < headers.index("Hours")
