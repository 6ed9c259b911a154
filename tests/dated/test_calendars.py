"""Calendars as plants keep them. The plan starts on Monday, 1 March 2027 at 00:00, and times are in hours."""

import random
import re
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter

from pmsched import InputError
from pmsched.tables import read_tables
from pmsched.tables.template.workbook import write_workbook

MONDAY = datetime(2027, 3, 1)
WEEKLY = "Days;From;To / Mon-Fri;06:00;14:00"
_FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm"}


@pytest.fixture
def read(tmp_path):
    """Reads a workbook with the lines Left and Right and these sheets: rows, or a text with " / " between them."""

    def run(start=MONDAY, options=None, **sheets):
        sheets = {"Orders": "Order;Duration (h) / A;1", "Lines": "Line / Left / Right", **sheets}
        with xlsxwriter.Workbook(path := tmp_path / "plant.xlsx", {"in_memory": True}) as book:
            styles = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name.replace("_", " "))
                rows = [row.split(";") for row in rows.split(" / ")] if isinstance(rows, str) else rows
                for number, row in enumerate(rows):
                    for column, cell in enumerate(row):
                        sheet.write(number, column, cell, styles.get(type(cell)))
        return read_tables(path, plan_start=start, **(options or {}))

    return run


def spells(reading, until=72):
    return [[tuple(spell) for spell in calendar.spells(until).tolist()] for calendar in reading.instance.calendars]


def warnings(reading):
    return " ".join(note for note in reading.notes if note.startswith("Warning") and "no setups" not in note)


# Left works on Monday from 6 to 14 and on Wednesday from 6 to 22; Right in the night from Tuesday to Wednesday.
LEFT, RIGHT = [(6, 14), (54, 70)], [(46, 54)]
LEGEND = "Shift;From;To / E;06:00;14:00 / L;14:00;22:00 / N;22:00;06:00"
SAME_HOURS = [
    "Line;Mon;Tue;Wed / Left;06:00-14:00;off;06:00-22:00 / Right;;22:00-06:00;-",
    "Week 9 / ;Mo;Di;Mi;Total / Left;6-14;frei;6–14, 14–22;24 / Right;0;22.00 - 06.00 Uhr;;8",
    "Linha;Seg;Ter;Qua / Left;6h às 14h;folga;6h-14h e 14h-22h / Right;folga;22h às 6h;Feriado",
    "Day;Left;Right / Monday;6am-2pm;closed / Tuesday;;10 PM to 6 AM / Wednesday;0600-2200;",
    "Line;Monday start;Monday end;Tuesday start;Tuesday end;Wed from;Wed to / Left;6;14;;;6;22 / Right;;;22;6;off;off",
    "Line;Week of;Mon;Tue;Wed / Left;2027-03-01;Early (6-14);;6-22 / Right;2027-03-01;;22-6; / Left;2027-03-08;;6-14;",
    "Week starting;Day;Line;From;To / 2027-03-01;Mon, Wed;Left;6;14 / 2027-03-01;Wed;Left;14;22 / "
    "2027-02-24;Tue;Right;22;6 / 2027-03-08;Tue;Left;6;14",
    "Date;From;Left (h);Right hours / 2027-03-01;06:00;8;0 / 2027-03-02;22:00;0;8 / 2027-03-03;06:00;16;0",
    "Line;Days;Hours / Left;Mon, Wed;06:00-14:00 / Left;Wed;14:00-22:00 / Right;Tue;22:00-06:00",
    "Days;From;To;Left;Right / Mon, Wed;06:00;14:00;x; / Wed;14:00;22:00;x; / Tue;22:00;06:00;;x",
    "Line;Start;Mon;Tue;Wed / Left;06:00;8;0;16 / Right;22:00;;8 h;",
    "Line;Mon;Tue;Wed / Left;E;;E+L / Right;off;N;",
    "Line;2027-03-01;2027-03-02;2027-03-03 / Left;E;;E L / Right;;22:00-06:00;",
    "Line;Mon;Tue;Wed / ;01/03/2027;02/03/2027;03/03/2027 / Left;6-14;;6-22 / Right;;22-6;",
    [["Line", *(date(2027, 3, day) for day in (1, 2, 3))], ["Left", "6-14", "", "6-22"], ["Right", "", "22-6"]],
    ";Left;Right / 1 March;06:00-14:00; / 2 March;;22:00-06:00 / 3 March;06:00-22:00;off",
    "Date;Weekday;Line;Shift / 2027-03-01;Mon;Left;E / 2027-03-02;Tue;Right;N / 2027-03-03;Wed;Left;E, L",
    "Datum;Linie;Schichtbeginn;Schichtende / 1.3.2027;Left;6;14 / 2.3.2027;Right;22;6 / 3.3.2027;Left;6;22 / "
    "28.2.2027;;frei;frei",
    "Date;Line;Start;Hours / 2027-03-01;Left;06:00;8 / 2027-03-02;Right;22:00;8:00 / 2027-03-03;Left;06:00;16",
    "Line;Date;Shift 1 start;Shift 1 end;Shift 2 start;Shift 2 end / Left;2027-03-01;06:00;14:00;; / "
    "Right;2027-03-02;;;22:00;06:00 / Left;2027-03-03;06:00;14:00;14:00;22:00",
    "Line;Start;End / Left;2027-03-01 06:00;2027-03-01 14:00 / Right;2027-03-02 22:00;2027-03-03 06:00 / "
    "Left;2027-03-03 06:00;2027-03-03 22:00",
    "Line;Start date;Start time;End date;End time / Left;2027-03-01;06:00;2027-03-01;14:00 / "
    "Right;2027-03-02;22:00;2027-03-03;06:00 / Left;2027-03-03;06:00;2027-03-03;22:00",
    "Line;Valid from;Valid to;Days;From;To / Left;2027-03-01;2027-03-31;Mon, Wed;06:00;14:00 / "
    "Left;2027-03-02;2027-03-31;Mon, Wed;14:00;22:00 / Right;;;Tue;22:00;06:00",
    "Date;Line;From;To;Working / 2027-03-01;Left;6;14;yes / 2027-03-02;Left;6;14;no / 2027-03-02;Right;22;6;yes / "
    "2027-03-03;Left;6;22;yes",
    "Date;Line;From;To;Type / 2027-03-01;Left;6;22;Shift / 2027-03-01;Left;14;22;Maintenance / "
    "2027-03-02;Right;22;6;Shift / 2027-03-03;Left;6;14;Shift / 2027-03-03;Left;14;22;Overtime",
    "date;line;shift_start;shift_end;maintenance_start;maintenance_end / 2027-03-01;Left;06:00;16:00;14:00;16:00 / "
    "2027-03-02;Right;22:00;08:00;06:00;08:00 / 2027-03-03;Left;06:00;22:00;;",
]


@pytest.mark.parametrize("shifts", SAME_HOURS, ids=range(len(SAME_HOURS)))
def test_layouts_of_shifts(read, shifts):
    legend = {"Shift_times": LEGEND} if re.search(";[EN][; ]", str(shifts)) else {}
    reading = read(Shifts=shifts, **legend)
    assert spells(reading) == [LEFT, RIGHT]
    assert not warnings(reading)


@pytest.mark.parametrize(
    "overtime",
    [
        "Line;From;To / Left;2027-03-02 14:00;2027-03-02 16:00",
        "Line;Date;From;To;Reason / Left;2027-03-02;14:00;16:00;Maintenance backlog",
        "Line;Date;Hours / Left;2 March 2027;14:00-16:00",
        "Line;Start;Duration (min) / Left;2027-03-02 14:00;120",
        "Line;Date;Start;Hours / Left;2027-03-02;14:00;2",
        "Line;From (h);To (h) / Left;38;40",
        "Line;From;To / ;(min);(min) / Left;2280;2400",
        "Date;Left;Right / 2027-03-01;; / 2027-03-02;14-16;",
        "Line;Date;Shift start;Shift end;Overtime start;Overtime end / Left;2027-03-02;;;14:00;16:00 / "
        "Right;2027-03-02;;;;",
    ],
)
def test_layouts_of_overtime(read, overtime):
    reading = read(Shifts=WEEKLY, Overtime=overtime)
    assert spells(reading, 48) == [[(6, 14), (30, 40)], [(6, 14), (30, 38)]]
    assert not warnings(reading)


@pytest.mark.parametrize(
    "downtime",
    [
        "Date;Line;Shift start;Shift end;Maintenance start;Maintenance end / 2027-03-02;Left;6;14;08:00;09:00 / "
        "2027-03-02;Right;6;14;;",
        "Date;Line;Start;End;Stop from;Stop to / 2027-03-02;Left;06:00;14:00;08:00;09:00 / 2027-03-01;;06:00;14:00;;",
        "Datum;Linie;Schichtbeginn;Schichtende;Wartungsbeginn;Wartungsende / 2027-03-02;Left;6;14;8;9",
        "date;line;shift_start;shift_end;pm_start;pm_end / 2027-03-02;Left;06:00;14:00;08:00;09:00",
        "Date;Line;Shift start;Shift end;Maintenance / 2027-03-02;Left;06:00;14:00;08:00-09:00 / 2027-03-01;;6;14;",
        "Line;Shift start;Shift end;Downtime start;Downtime end / Right;2027-03-02 06:00;2027-03-02 14:00;; / "
        "Left;2027-03-02 06:00;2027-03-02 14:00;2027-03-02 08:00;2027-03-02 09:00",
        "Date;Line;Maintenance start;Maintenance end / 2027-03-02;Left;08:00;09:00",
        "Date;Line;Time / 2027-03-02;Left;08:00-09:00",
        "Line;2027-03-01;2027-03-02 / Left;;08:00-09:00 / Right;none;",
    ],
)
def test_layouts_of_downtime(read, downtime):
    reading = read(Shifts=WEEKLY, Maintenance=downtime)
    assert spells(reading, 48) == [[(6, 14), (30, 32), (33, 38)], [(6, 14), (30, 38)]]


@pytest.mark.parametrize("shifts", [own for own in SAME_HOURS if isinstance(own, str) and "Week 9" not in own])
def test_a_saved_mapping_finds_the_columns_in_another_order(read, shifts):
    legend = {"Shift_times": LEGEND} if re.search(";[EN][; ]", shifts) else {}
    mapping = read(Shifts=shifts, **legend).to_dict()["mapping"]
    rows = [row.split(";") for row in shifts.split(" / ")]
    order = random.Random(0).sample(range(1, len(rows[0])), len(rows[0]) - 1)
    shuffled = [[row[at] for at in (0, *order)] for row in rows]
    assert spells(read(options={"mapping": mapping}, Shifts=shuffled, **legend)) == [LEFT, RIGHT]


def test_a_saved_mapping_of_a_grid_fits_the_dates_of_another_week(read):
    mapping = read(Shifts="Line;2027-02-22;2027-02-23 / Left;6-7; / Right;;6-7").to_dict()["mapping"]
    shifts = "Line;2027-03-01;2027-03-02;2027-03-03 / Left;6-14;;6-22 / Right;;22-6;"
    assert spells(read(options={"mapping": mapping}, Shifts=shifts)) == [LEFT, RIGHT]


def test_from_and_to_below_each_weekday(read):
    shifts = "Line;Mon;;Tue;;Wed; / ;From;To;From;To;From;To / Left;6;14;;;6;22 / Right;;;22;6;;"
    assert spells(read(Shifts=shifts)) == [LEFT, RIGHT]


def test_a_date_replaces_that_days_weekly_hours(read):
    shifts = "Line;Days;From;To / ;Mon-Fri;22:00;06:00 / Left;2027-03-02;off;off / Right;2027-03-02;12:00;23:00"
    reading = read(Shifts=shifts)
    assert spells(reading, 80) == [[(22, 30), (70, 78)], [(22, 30), (36, 47), (70, 78)]]
    assert not reading.instance.calendars[0].shifts.listed_until


def test_the_unit_of_the_orders_does_not_override_that_of_a_stop(read):
    reading = read(options={"units": {"duration": "h"}}, Downtime="Start;Duration (min) / 2027-03-01 08:00;90")
    assert reading.instance.calendars[0].downtime == ((8, 9.5),)


def test_a_machine_that_is_called_like_an_empty_cell_has_its_own_stops(read):
    reading = read(Lines="Line / NA / EU", Downtime="Line;From;To / NA;2027-03-01 08:00;2027-03-01 09:00")
    assert [calendar.downtime for calendar in reading.instance.calendars] == [((8, 9),), ()]


def test_the_last_week_listed_repeats(read):
    reading = read(Shifts="Date;Left;Right / 2027-03-01;6-8;0 / 2027-03-09;6-9;0 / 2027-03-10;0;0")
    later = [(366, 369), (534, 537)]
    assert spells(reading, 600) == [[(6, 8), (198, 201), *later], later]
    assert reading.instance.calendars[0].shifts.listed_until == 240


@pytest.mark.parametrize(
    ("sheets", "left", "warning"),
    [
        ({"Shifts": "Date;Left;Right / 2027-03-01;8;24 / 2027-03-02;20;24"}, [(0, 8), (22, 42)], "begin at 06:00"),
        ({"Shifts": "Line;Mon;Tue / Left;yes;no / Right;1;1"}, [(0, 18)], "whole day of work"),
        ({"Shifts": "Line;Mon;Tue / Left;8:00-4:30; / Right;6-14;"}, [(2, 22.5)], "add PM"),
        ({"Shifts": "Date;Left;Right;Middle / 2027-03-01;6-7;6-7;6-7"}, [(0, 1)], "'Middle' name no machine"),
        ({"Shifts": "Week;Days;From;To / 9;Mon;6;7 / 10;Mon;7;8"}, [(0, 2)], "'Week' is not read"),
        ({"Shifts": "Date;From;To / 2027-02-02;6;7"}, [(24, 25)], "before the plan begins"),
        ({"Shifts": "Date;From;To / 2027-04-02;6;7"}, [], "no work until then"),
        ({"Shifts": "From date;To date;From;To / 2027-03-01;2027-03-03;6;7"}, [(0, 1), (24, 25)], "on each day"),
        ({"Overtime": "From;To / 2027-03-02 14:00;2027-03-02 16:00"}, [(0, 48)], "adds nothing"),
        ({"Shifts": WEEKLY, "Overtime": "From;To / 2027-03-02;"}, [(0, 8), (18, 42)], "has no time of day"),
        (
            {"Shifts": WEEKLY, "Holidays": "Date / 2027-03-02", "Extra_shifts": "Date;From;To / 2027-03-02;8;9"},
            [(0, 8)],
            "both overtime and downtime at 2027-03-02 08:00",
        ),
        (
            {"Downtime": "Date;Shift start;Shift end / 2027-03-01;06:00;14:00"},
            [(8, 48)],
            "'Shift start', 'Shift end' are taken as the times of the stops",
        ),
    ],
)
def test_what_is_assumed_is_said(read, sheets, left, warning):
    reading = read("2027-03-01 06:00", **sheets)
    assert spells(reading, 48)[0] == left
    assert warning in warnings(reading)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Shifts": "Line;Mon;Tue / Left;2;3 / Right;1;0"}, "cell B2: '2' in 'Mon' can be a number of hours or of sh"),
        ({"Shifts": "Line;Mon;Tue / Left;E;L"}, "cell B2: 'E' in 'Mon' is neither hours"),
        ({"Shifts": "Line;Mon;Tue / Left;E;LN", "Shift_times": LEGEND}, "cell C2: 'LN' in 'Tue' is neither hours"),
        ({"Shifts": "Line;Mon;Tue / Left;06:00;14:00"}, "cell B2"),
        ({"Shifts": "Line;Mon;Tue / Left;480;480"}, "is no number of hours in a day"),
        ({"Shifts": "Line;Mon;Tue / Left;off;off / Right;6-14;"}, "'Left' never works"),
        ({"Shifts": "Line;03/04/2027;04/04/2027 / Left;6-14;6-14"}, "column B: '03/04/2027' in 'the header' can be"),
        ({"Shifts": "Line;Early start;Early end;Late start;Late end / Left;6;14;6;14"}, "could each be the from"),
        ({"Shifts": "Date;From;To / 2027-03-01;6;14 / soon;6;14"}, "cell A3: 'soon' in 'Date' is not a date"),
        ({"Shifts": "Date;From;To / 46447;6;14"}, "cell A2: '46447' in 'Date' is not a date"),
        ({"Shifts": "Date;Left;Right / 46447;24;0"}, "cell A2: '46447' in 'Date' is not a date"),
        ({"Shifts": "Valid from;Days;From;To / 2027-03-01;Mon-Fri;6;14"}, "needs both a first and a last day"),
        ({"Shifts": "Date;Kiln 1;Kiln 2 / 2027-03-01;24;0"}, "needs the headers"),
        ({"Shifts": WEEKLY, "Overtime": "Days;From;To / Sat;8;12"}, "has no date, which overtime needs"),
        ({"Shifts": WEEKLY, "Overtime": "Date;Hours / 2027-03-02;2"}, "does not say when the hours begin"),
        ({"Shifts": WEEKLY, "Overtime": "Date;From;To / 2027-03-06;;"}, "has no hours"),
    ],
)
def test_refused_calendars(read, sheets, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(**sheets)


def test_a_sheet_of_another_name_counts_only_if_it_surely_has_shifts(read):
    assert spells(read(Availability="Date;Left;Right / 2027-03-01;24;0 / 2027-03-02;0;24")) == [[(0, 24)], [(24, 48)]]
    assert spells(read(Roster=SAME_HOURS[0])) == [LEFT, RIGHT]
    assert not read(Calendar="Date;Start;End / 2027-03-01;08:00;09:00").instance.constraints
    assert not read(Overtime="Grade;Pay / Fitter;30").instance.constraints


def random_hours(rng):
    """For each line and each of ten days, its hours: none, or a beginning and a length that may pass midnight."""
    shifts = [None, (6, 8), (6, 16), (14, 8), (22, 8), (0, 24)]
    return {line: [(6, 8), *(rng.choice(shifts) for _ in range(9))] for line in ("Left", "Right")}


def as_sheet(hours, layout):
    days = [MONDAY.date() + timedelta(days=day) for day in range(10)]
    ends = {line: [own and (time(own[0]), time(sum(own) % 24)) for own in hours[line]] for line in hours}
    cells = {line: [f"{own[0]:%H:%M}-{own[1]:%H:%M}" if own else "off" for own in ends[line]] for line in hours}
    if layout == "rows":
        rows = ([day, line, *(ends[line][at] or ("off", "off"))] for at, day in enumerate(days) for line in hours)
        return [["Date", "Line", "From", "To"], *rows]
    grid = [["Line", *days], *([line, *own] for line, own in cells.items())]
    return grid if layout == "days across" else [["Date", *hours], *list(zip(*grid, strict=True))[1:]]


@pytest.mark.parametrize("seed", range(24))
def test_random_calendars_agree_with_the_clock_and_come_back_from_a_workbook(read, tmp_path, seed):
    rng = random.Random(seed)
    hours, start, is_weekly = random_hours(rng), rng.randrange(120), seed % 2
    listed = [day for day in range(10) if not is_weekly or day == 0 or rng.random() < 0.5]
    extra, stop = (sorted(rng.sample(range(240), 2)) for _ in range(2))
    sheet = as_sheet(hours, ("rows", "days across", "lines across")[seed % 3])
    if is_weekly:
        unlisted = {MONDAY.date() + timedelta(days=day) for day in range(10) if day not in listed}
        columns = [at for at, cell in enumerate(sheet[0]) if cell not in unlisted]
        sheet = [[row[at] for at in columns] for row in sheet if row[0] not in unlisted]
    reading = read(
        MONDAY + timedelta(hours=start),
        Shifts=sheet,
        Overtime=[["Line", "From", "To"], ["Left", *(MONDAY + timedelta(hours=hour) for hour in extra)]],
        Maintenance=[["From", "To"], [MONDAY + timedelta(hours=hour) for hour in stop]],
        **({"Weekly_shifts": "Days;From;To / Mon-Fri;20:00;07:00"} if is_weekly else {}),
    )

    def works(line, minute):
        hour = start + minute / 60
        usual = [(20, 11) if is_weekly and day % 7 < 5 else None for day in range(10)]
        shifts = [(day, hours[line][day] if day in listed else usual[day]) for day in range(10)]
        in_shift = any(own and 0 <= hour - 24 * day - own[0] < own[1] for day, own in shifts)
        return (in_shift or (line == "Left" and extra[0] <= hour < extra[1])) and not stop[0] <= hour < stop[1]

    for line, own in zip(hours, spells(reading, 240 - start), strict=True):
        minutes = range(0, 60 * (240 - start), 30)
        assert [any(a <= at / 60 < b for a, b in own) for at in minutes] == [works(line, at) for at in minutes]
    write_workbook(reading.instance, tmp_path / "again.xlsx", [])
    again = read_tables(tmp_path / "again.xlsx", plan_start=reading.instance.plan_start)
    assert again.instance.calendars == reading.instance.calendars


@pytest.mark.parametrize(("hours", "makespan", "warns"), [(16, 38, False), (17, 175, True)])
def test_a_plan_past_the_last_date_says_so(pmsched, tmp_path, monkeypatch, hours, makespan, warns):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text(f"Order,Duration (h)\nA,{hours}")
    (tmp_path / "shifts.csv").write_text("Date,From,To\n2027-03-01,06:00,14:00\n2027-03-02,06:00,14:00")
    options = ["--machines", 1, "--shifts", "shifts.csv", "--plan-start", MONDAY]
    assert pmsched("convert", "jobs.csv", "plant.json", *options).status == 0
    for command in (["solve", "jobs.csv", *options, "--output", "plan.csv"], ["verify", "plant.json", "plan.csv"]):
        _, out, err = pmsched(*command)
        assert f"Makespan: {makespan} h" in out
        assert bool(re.search("Warning: the plan runs past the last date.*02 Mar.*08 Mar", err)) == warns
    (tmp_path / "more.csv").write_text(f"Order,Duration (h)\nA,{hours}\nB,1")
    assert "runs past the last date" in pmsched("promise", "more.csv", *options, "--previous", "plan.csv").err
