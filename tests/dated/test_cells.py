"""Cells that are not what they seem. The plan starts on Monday, 1 March 2027 at 06:00, and times are in hours."""

import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from pmsched import InputError
from pmsched.tables import read_tables
from pmsched.tables.cells.sources import load_grids

START = "2027-03-01 06:00"


@pytest.fixture
def book(tmp_path):
    """Writes rows of values, of (value, format), or of (formula, format, result)."""

    def write(*rows, asks_to_be_calculated=False):
        with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
            book.calc_on_load = asks_to_be_calculated
            sheet = book.add_worksheet()
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, code, *result = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(row, column, value, code and book.add_format({"num_format": code}), *result)
        return path

    return write


@pytest.fixture
def text(tmp_path):
    def write(*lines):
        (path := tmp_path / "jobs.csv").write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def warnings(reading):
    return " ".join(note for note in reading.notes if note.startswith("Warning") and "no setups" not in note)


@pytest.mark.parametrize("code", ["h:mm", 20, "hh:mm:ss", "h:mm AM/PM", "[h]:mm", "d h:mm", "mm:ss"])
def test_a_time_cell_is_the_length_that_it_stores(book, code):
    lengths = [1 - 1e-16, 2 - 1e-13, 0.125, 70.5]
    path = book(["Job", "Duration"], *([f"J{at}", (days, code)] for at, days in enumerate(lengths)))
    assert read_tables(path, machines=1).instance.processing.tolist() == [[24, 48, 3, 1692]]
    with pytest.raises(InputError, match=r"B2.*'-3:00:00' is negative"):
        read_tables(book(["Job", "Duration"], ["A", (-0.125, code)]), machines=1)


def test_a_duration_may_be_shown_as_a_date(book):
    path = book(["Job", "Duration"], ["A", (1.5, "yyyy-mm-dd hh:mm:ss")], ["B", (0.25, "yyyy-mm-dd hh:mm:ss")])
    assert read_tables(path, machines=1).instance.processing.tolist() == [[36, 6]]


@pytest.mark.parametrize("code", ["dd/mm/yyyy", 14, 22, "d-mmm hh:mm"])
@pytest.mark.parametrize("number", [0, 0.5, 2, -1, 100, 400, 25569])
def test_a_date_near_zero_is_no_due_date(book, code, number):
    path = book(["Job", "Duration (h)", "Due (h)"], ["A", 1, (number, code)])
    with pytest.raises(InputError, match="C2"):
        read_tables(path, machines=1, plan_start="2027-03-01 00:00")


@pytest.mark.parametrize(
    ("code", "due"), [("yyyy-mm-dd hh:mm", 18), (22, 18), ("ddd hh:mm", 18), ("yyyy-mm-dd hh:mm:ss", 42)]
)
def test_date_cells_that_show_midnight(book, code, due):
    path = book(["Job", "Duration (h)", "Due"], ["A", 1, (datetime(2027, 3, 2), code)])
    reading = read_tables(path, machines=1, plan_start=START)
    assert reading.instance.due.tolist() == [due]
    assert ("without seconds" in warnings(reading)) == (due == 42)


@pytest.mark.parametrize(
    ("time", "due"),
    [(time, 354) for time in (" 12:00:00 AM", " 12:00 am", " 12:00:00 a. m.", " 0:00:00", " 0:00", "T00:00:00.000")]
    + [(" 00:00", 330), (" 12:00:00 PM", 342), (" 10:00:00", 340), (" 24:00:00", 354)],
)
def test_days_that_an_export_pads_with_midnight(text, time, due):
    reading = read_tables(text("Job;Duration (h);Due", f"A;1;3/15/2027{time}"), machines=1, plan_start=START)
    assert reading.instance.due.tolist() == [due]


@pytest.mark.parametrize("cells", [("12.3", "2.4"), ("12,03", "15,03"), ("3.12", "3.28"), ("1203", "0204")])
def test_day_and_month_are_no_hours(text, cells):
    def read(header, **options):
        path = text(f"Job;Duration (h);{header}", *(f"J{at};1;{cell}" for at, cell in enumerate(cells)))
        return read_tables(path, machines=1, **{"plan_start": START, **options})

    with pytest.raises(InputError, match=r"C2.*a day and a month"):
        read("Due date")
    assert "a day and a month" in warnings(read("Deadline"))
    assert "a day and a month" in warnings(read("Due date", plan_start=None, objective="tardiness"))
    assert not warnings(read("Due date", units={"due": "h"}))


def test_leading_zeros_of_a_format(book):
    path = book(["Job", "Duration (h)"], [(7, "000"), (5, "00")], [(1234, "000"), (1.5, "00")])
    instance = read_tables(path, machines=1).instance
    assert (instance.job_names, instance.processing.tolist()) == (("007", "1234"), [[5, 1.5]])


def test_an_error_is_not_a_piece_of_its_formula(book):
    path = book([('=VLOOKUP("#12",#REF!,2)', None, "#N/A")])
    assert load_grids(path)[0].texts(0) == ["#N/A"]


def test_formulas_that_all_store_zero(book):
    def read(*formulas):
        rows = ([f"J{at}", (formula, None, result)] for at, (formula, result) in enumerate(formulas))
        return read_tables(book(["Job", "Duration (h)"], ["A", 2], *rows), machines=1)

    with pytest.raises(InputError, match=r"B3.*formula.*Ctrl\+Shift\+F9"):
        read(("=B2*2", 0), ("=15*2", 0))
    assert re.search("every formula, from cell B3", warnings(read(("=B2*2", 0), ("=B2*3", 0))))
    assert not warnings(read(("=15*0", 0), ("=B2*3", 6)))


def test_numpy_times_in_a_column_of_objects():
    def objects(*values):
        return pd.Series(list(values), dtype=object)

    frame = pd.DataFrame(
        {
            "job": ["a", "b"],
            "duration": objects(np.timedelta64(90, "m"), np.timedelta64(3600 * 10**9, "ns")),
            "due": objects(np.datetime64("2027-03-01"), np.datetime64("2027-03-01T08:00:00", "ns")),
        }
    )
    instance = read_tables(frame, machines=1, plan_start=START).instance
    assert (instance.processing.tolist(), instance.due.tolist()) == ([[1.5, 1]], [18, 2])
    with pytest.raises(InputError, match="'1 months' is not"):
        read_tables(frame.assign(duration=objects(np.timedelta64(1, "M"), 1)), machines=1)


@pytest.mark.parametrize("piece", ["1", "0", "1 ", "[1,"])
@pytest.mark.parametrize("row", ["A;{};1", "A;1;{}", "{};x;1"])
def test_a_huge_cell_is_refused(text, piece, row):
    """In quadratic time this would take most of an hour."""
    path = text("Job;Duration (h);Due", "B;1.500;1", row.format(piece * (300_000 // len(piece)) + "x"))
    with pytest.raises(InputError):
        read_tables(path, machines=1, plan_start=START)


@pytest.mark.parametrize(
    ("unit", "cells", "first"),
    [
        ("min", ["120 145", "95", "210"], None),
        ("min", ["120 145", "90 100"], None),
        ("s", ["5 120 145", "95"], None),
        ("s", ["120 145", "7 200", "950"], 120145),
        ("s", ["120 145", "90 100"], 120145),
        ("min", ["1 200", "30"], 1200),
        ("min", ["12 000", "30"], 12000),
    ],
)
def test_a_space_between_digits(text, unit, cells, first):
    path = text(f"Job;Duration ({unit})", *(f"J{at};{cell}" for at, cell in enumerate(cells)))
    if first is None:
        with pytest.raises(InputError, match=r"B2.*one number or several"):
            read_tables(path, machines=1)
    else:
        assert read_tables(path, machines=1).instance.processing[0, 0] == first
