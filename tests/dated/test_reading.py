"""Dated tables. The plan starts on Monday, 1 March 2027 at 06:00, and times are in hours."""

import math
import re
from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest
from tables.small_plan import read_with_flags, warnings

from pmsched import InputError
from pmsched.problem import content_digest
from pmsched.tables import read_tables

START = "2027-03-01 06:00"
PLAIN = "Order;Duration (h)\nA;1\nB;2"


@pytest.fixture
def read(tmp_path):
    def run(jobs=PLAIN, **options):
        options = {"machines": "Line\nLeft\nRight", "plan_start": START, **options}
        for role, text in {"jobs": jobs, **options}.items():
            if role in ("jobs", "machines", "shifts", "downtime") and isinstance(text, str):
                options[role] = tmp_path / f"{role}.csv"
                options[role].write_text(text, encoding="utf-8")
        return read_with_flags(**{"jobs": jobs, **options})

    return run


def orders(header, *cells):
    return "\n".join([f"Order;Duration (h);{header}", *(f"J{at};1;{cell}" for at, cell in enumerate(cells))])


@pytest.mark.parametrize(
    ("header", "cells", "due"),
    [
        ("Due date", ["2027-03-01", "2027-03-01 14:00", "", "2027-02-27", "2027-03-02 00:00"], [18, 8, None, -30, 18]),
        ("Data de entrega", ["02/03/2027", "27/02/2027"], [42, -30]),
        ("Data/hora de entrega", ["02/03/2027 06:00", "27/02/2027 06:00"], [24, -48]),
        ("Ship by", ["3/2/2027 6:00 PM", "2/27/2027 6:00 AM"], [36, -48]),
        ("Liefertermin", ["2. März 2027", "03.03.2027"], [42, 66]),
        ("Fecha límite", ["20270301", "20270302"], [18, 42]),
        ("Échéance", ["1er mars 2027", "-"], [18, None]),
        ("Due (dd/mm/yyyy)", ["02/03/2027"], [42]),
        ("Delivery time;Finish;Fixed time (min)", ["3;2027-03-05;1"], [None]),
        ("Deadline", ["4,5", "-2", "0"], [4.5, -2, 0]),
        ("Due (min)", ["90", "-30"], [1.5, -0.5]),
        ("Due in days", ["2", "0,5"], [48, 12]),
        ("due_time", ["2 d", "90 min", "-1h30"], [48, 1.5, -1.5]),
        ("Due (h:mm)", ["1:30", "26:00"], [1.5, 26]),
        ("Due date;Due time", ["2027-03-02;10:00", "2027-03-02;"], [28, 42]),
        ("Delivery;Due", ["Depot;3", "Store;4"], [3, 4]),
        ("Due date;Release", ["02/03/2027;27/02/2027", "03/03/2027;"], [42, 66]),
    ],
)
def test_due_dates(read, header, cells, due):
    assert read(orders(header, *cells)).instance.due.tolist() == [math.inf if at is None else at for at in due]


def test_release_is_the_beginning_of_its_day_and_never_before_the_start(read):
    instance = read(orders("Material available from", "2027-03-02", "2027-02-01", "")).instance
    assert instance.release.tolist() == [18, 0, 0]


@pytest.mark.parametrize(("order", "due"), [("dmy", 18 + 33 * 24), ("mdy", 18 + 3 * 24)])
def test_date_order(read, order, due):
    assert read(orders("Due", "03/04/2027"), date_order=order).instance.due[0] == due


def test_frame_of_bare_days_counts_their_ends(read):
    days = pd.to_datetime(["2027-03-01", None])
    reading = read(pd.DataFrame({"job": ["a", "b"], "hours": [1, 2], "due": days}))
    assert reading.instance.due.tolist() == [18, math.inf]
    assert "end of its day" in warnings(reading)


@pytest.mark.parametrize(
    ("header", "cells", "options", "message"),
    [
        ("Due", ["2027-03-02", "ASAP"], {}, "cell C3: 'ASAP' in 'Due' is neither a date"),
        ("Due", ["2027-03-02", "x"], {}, "cell C3: 'x'"),
        ("Due", ["2027-02-30"], {}, "cell C2: '2027-02-30' in 'Due' is not a day"),
        ("Due", ["04/04/2027", "03/04/2027"], {}, "cell C3: '03/04/2027' in 'Due' can be 3 April or 4 March"),
        ("Due", ["13/03/2027", "03/14/2027"], {}, "cell C3: '03/14/2027' in 'Due' has its month first, but '13/03"),
        ("Due", ["03/14/2027"], {"date_order": "dmy"}, "no date with the day first"),
        ("Due", ["27/02/2027", "2027-01-03", "2027-04-03"], {}, "swapped its day and month"),
        ("Due", ["46448", "46449"], {}, "lost its format"),
        ("Due", ["2027-03-02", "12"], {}, "cell C3"),
        ("Due", ["14:00"], {}, "can be a time of day"),
        ("Due", ["9999-12-31"], {}, "leave the cell empty"),
        ("Due (weeks)", ["9"], {}, "no unit that can be converted"),
        ("Due", ["2027-03-02"], {"plan_start": None, "objective": "setup"}, "--plan-start"),
        ("Due;Deadline", ["1;2"], {}, "--column due="),
        ("Due;Penalty", ["1;-2"], {}, "cell D2: '-2' is negative"),
        ("Frozen on", ["Middle"], {}, "cell C2: 'Middle' in 'Frozen on' must name the machine"),
        ("Frozen", ["1", ""], {"machines": 2}, "must name the machine"),
        ("Frozen", ["2", "1"], {"machines": 2}, "--column frozen=Frozen"),
        ("Frozen", ["yes"], {}, "--column frozen="),
        ("Eligible machines;Frozen on", ["Left;Right"], {}, "cannot run the job 'J0'"),
        ("Wanted", ["3"], {"objective": "late-jobs"}, "--column due="),
        ("Wanted", ["3"], {"plan_start": None, "columns": {"due": "Wanted"}}, "only with an objective or a plan start"),
        ("Due", ["3"], {"date_order": "ymd"}, "dmy or mdy"),
    ],
)
def test_refused_orders(read, header, cells, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(orders(header, *cells), **options)


def test_advice_can_be_followed(read):
    assert read(orders("Due", "46448"), units={"due": "min"}).instance.due[0] == 46448 / 60
    assert read(orders("Due", "14:00"), units={"due": "h"}).instance.due[0] == 14
    assert read(orders("Due;Deadline", "1;2"), columns={"due": "Deadline"}).instance.due[0] == 2
    assert not any(read(orders("Frozen", "yes"), columns={"frozen": ""}).instance.frozen)
    with pytest.raises(InputError, match="--unit duration="):
        read("job;duration;due\na;1;2027-03-01")
    assert read("job;duration;due\na;1;2027-03-01", units={"duration": "d"}).instance.due[0] == 0.75


@pytest.mark.parametrize(
    ("header", "cells", "weights", "warning"),
    [
        ("Penalty per hour", ["2,5", ""], [2.5, 1], None),
        ("Multa por atraso", ["R$ 20", "0"], [20, 0], None),
        ("Weight", ["3", "1"], [3, 1], "may be a mass"),
        ("Weight", ["1200", "80"], [1, 1], "may be the weight"),
        ("Weight (kg)", ["3", "1"], [1, 1], None),
        ("Priority", ["3", "1"], [1, 1], "--column weight=Priority"),
    ],
)
def test_weights(read, header, cells, weights, warning):
    reading = read(orders(f"Due;{header}", *(f"5;{cell}" for cell in cells)))
    assert reading.instance.weight.tolist() == weights
    assert warning in warnings(reading) if warning else "weight=" not in warnings(reading)


def test_priority_counts_when_named(read):
    assert read(orders("Due;Priority", "5;3"), columns={"weight": "Priority"}).instance.weight[0] == 3


def test_frozen_jobs(read):
    assert read(orders("Frozen on", "2", "1"), machines=2).instance.frozen == ((1,), (0,))
    planned = orders("Line;Frozen", "Right;x", "Left;")
    assert read(planned, columns={"eligible": ""}).instance.frozen == ((), (0,))
    assert read(orders("Frozen on", "Right", "no", "left", "Right", "")).instance.frozen == ((2,), (0, 3))
    assert read(orders("Frozen on;Frozen position", "Left;2", "Left;1")).instance.frozen == ((1, 0), ())
    assert read(orders("Eligible machines;Frozen", "Right;yes", "Left;no")).instance.frozen == ((), (0,))


WEEKDAYS = tuple((24 * day, 24 * day + 8) for day in range(5))


@pytest.mark.parametrize(
    ("shifts", "work"),
    [
        ("Days;From;To\nMon-Fri;06:00;14:00", WEEKDAYS),
        ("Plant hours\n\nShift;Day;Start time;End time\nEarly;Mon-Fri;6 AM;2 PM\n;Sat-Sun;off;off", WEEKDAYS),
        ("Turno;Dias da semana;Início;Fim\nA;Seg a Sex;6h;10h\nB;Seg a Sex;10h;14h", WEEKDAYS),
        ("Schicht;Wann;von;bis\nFrüh;Mo-Fr;6;14.00", WEEKDAYS),
        ("From;To;Mon;Tue;Wed;Thu;Fri;Sat\n0600;1400;x;x;x;x;x;", WEEKDAYS),
        ("From;To\n06:00;14:00", (*WEEKDAYS, (120, 128), (144, 152))),
        ("Days;From;To\nSun;22:00;08:00", ((0, 2), (160, 168))),  # the plan starts within it
        ("Days;From;To\nTue;00:00;24:00\nWed;00:00;00:00", ((18, 66),)),
        ("Days;From;To\ndaily;06:00;06:00", None),
    ],
)
def test_shifts(read, shifts, work):
    for calendar in read(shifts=shifts).instance.calendars:
        assert (calendar.shifts and (calendar.shifts.period, calendar.shifts.work)) == (work and (168, work))


def test_shifts_by_machine(read):
    reading = read(shifts="Line;Days;From;To;Break (min)\nLeft;Mon;06:00;08:00;30")
    assert [calendar.shifts and calendar.shifts.work for calendar in reading.instance.calendars] == [((0, 2),), None]
    assert all(words in warnings(reading) for words in ("no shift is given for 'Right'", "'Break (min)'"))
    left, right = read(shifts="Where;Days;From;To\nLeft;Mon;06:00;08:00\n;Tue;06:00;07:00").instance.calendars
    assert (left.shifts.work, right.shifts.work) == (((0, 2), (24, 25)), ((24, 25),))


@pytest.mark.parametrize(
    ("downtime", "stops"),
    [
        ("From;To\n2027-03-02 08:00;2027-03-02 12:00", ((26, 30),)),
        ("Von;Bis;Grund\n2027-03-02;2027-03-03;Umbau", ((18, 66),)),
        ("From;To\n26/02/2027;01/03/2027\n15/01/2027;16/01/2027", ((0, 18),)),
        ("Date;Holiday\n2027-03-02;Carnival", ((18, 42),)),
        ("2027-03-02\n2027-03-04", ((18, 42), (66, 90))),
        ("From;To\n2027-03-02;", ((18, 42),)),
        (
            "Date;Start;End\n2027-03-02;08:00;12:00\n2027-03-03;22:00;02:00\n2027-03-05;;",
            ((26, 30), (64, 68), (90, 114)),
        ),
        ("Start date;Start time;End date;End time\n2027-03-02;08:00;2027-03-03;08:00", ((26, 50),)),
        ("Start;Duration (min)\n2027-03-02 08:00;90", ((26, 27.5),)),
        ("From (min);To (min)\n60;90", ((1, 1.5),)),
    ],
)
def test_downtime(read, downtime, stops):
    assert [calendar.downtime for calendar in read(downtime=downtime).instance.calendars] == [stops, stops]


def test_available_from(read):
    calendars = read(machines="Line;Available from\nLeft;\nRight;2027-03-02").instance.calendars
    assert [calendar.downtime for calendar in calendars] == [(), ((0, 18),)]
    assert not read(machines="Line;Available (h)\nLeft;16\nRight;8").instance.constraints


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shifts": "Line;Days;From;To\nLeft;Mon;off;off"}, "cell B2: 'Left' never works"),
        ({"shifts": "Line;Days;From;To\nMiddle;Mon;6;14"}, "cell A2: 'Middle' in 'Line' is none of the machines"),
        ({"shifts": "Days;From;To\n1-5;6;14"}, "cell A2: '1-5' in 'Days' is not a list of weekdays"),
        ({"shifts": "Days;From;To\nMon;6;14\n;14;22"}, "cell A3: the shift has no days"),
        ({"shifts": "Days;From;To\nMon;0.25;14"}, "cell B2: '0.25' in 'From' is not a time of day"),
        ({"shifts": "Days;From;To\nTue;6;14\nMon;6;"}, "cell C3"),
        ({"shifts": "Days;Crew\nMon;A"}, "needs the headers"),
        ({"shifts": "From;To\n6;14", "plan_start": None, "objective": "setup"}, "when the plan begins"),
        ({"shifts": "From;To\n6;14", "plan_start": None}, "shifts is used only with"),
        ({"shifts": "Days;From;To\nMon;06:00;06:01", "jobs": "job;hours\na;1e6"}, "over the limit"),
        (
            {"downtime": "From;To\n2027-03-03;2027-03-01"},
            "cell A2: '2027-03-03' in 'From' begins a stop that ends before",
        ),
        ({"downtime": "From;To\n2027-03-03 08:00;"}, "has no end"),
        ({"downtime": "From;To\n;2027-03-03\n2027-03-03;2027-03-03"}, "cell A2: the stop has no beginning"),
        ({"downtime": "Date;From;To\n2027-03-02;8;12"}, "cell B2: '8' in 'From' stands beside the dates"),
        ({"downtime": "From;To\n08:00;12:00"}, "no column From or Date"),
    ],
)
def test_refused_calendars(read, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(**options)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook_is_dated_only_when_asked(tmp_path):
    jobs = [
        ("Order", "Duration (h)", "Due date", "Frozen on"),
        ("A", 1, date(2027, 3, 1), "Left"),
        ("B", 2, datetime(2027, 3, 1, 9)),
    ]
    lines = [("Line",), ("Left",), ("Right",)]
    plain = workbook(tmp_path / "plain.xlsx", Orders=[row[:2] for row in jobs], Lines=lines)
    dated = workbook(
        tmp_path / "dated.xlsx",
        Orders=jobs,
        Lines=lines,
        Shifts=[("Days", "From", "To"), ("Mon-Fri", time(6), time(14))],
        Holidays=[("Date",), (date(2027, 3, 5),)],
        Maintenance=[("Line", "From", "To"), ("Left", datetime(2027, 3, 2, 8), datetime(2027, 3, 3))],
    )
    reading = read_tables(dated)
    assert content_digest(reading.instance) == content_digest(read_tables(plain).instance)
    assert all(words in warnings(reading) for words in ("'Due date'", "'Holidays'", "--objective", "--plan-start"))
    instance = read_tables(dated, plan_start=START).instance
    assert (instance.due.tolist(), instance.frozen) == ([18, 3], ((0,), ()))
    assert instance.calendars[1].shifts.work == WEEKDAYS
    assert [calendar.downtime for calendar in instance.calendars] == [((26, 42), (90, 114)), ((90, 114),)]
    assert read_tables(dated, plan_start=START, sheets={"shifts": ""}).instance.calendars[0].shifts is None


@pytest.mark.parametrize(
    "shifts",
    [
        "Shift;Days;From;To\nNight;Sun;22:00;08:00\nMeal break;Mon;06:30;07:00",
        "Turno;Días;Inicio;Fin;Inicio de pausa;Fin de pausa\nNoche;Domingo;22:00;08:00;06:30;07:00",
        "Shift;Days;From;To\nBefore lunch;Sun;22:00;06:30\nAfter lunch;Mon;07:00;08:00",
    ],
)
def test_breaks_are_taken_out_of_the_shifts(read, shifts):
    reading = read(shifts=shifts)
    assert reading.instance.fields()["shifts"][0]["work"] == ((0, 0.5), (1, 2), (160, 168))
    assert "shifts.csv" not in warnings(reading)


def test_doubtful_hours_of_a_shift(read):
    assert "add PM" in warnings(read(shifts="Days;From;To\nMon;8:00;4:30"))
    assert "add PM" not in warnings(read(shifts="Days;From;To\nMon;6:00;2:00\nWed;8:00;4:30 PM"))
    with pytest.raises(InputError, match="within its shift"):
        read(shifts="Days;From;To;Break from;Break to\nMon;06:00;14:00;15:00;15:30")


@pytest.mark.parametrize(("header", "cells"), [("Delivery", ["80001234", "80001235"]), ("Released", ["1", "0"])])
def test_document_numbers_and_flags_are_no_dates(read, header, cells):
    reading = read(orders(header, *cells))
    assert not reading.instance.has_due_dates
    assert not reading.instance.release.any()
    assert header in warnings(reading)


def test_working_days_are_not_taken_for_days(read):
    with pytest.raises(InputError, match="counts working days"):
        read(orders("Due (working days)", "7"))
