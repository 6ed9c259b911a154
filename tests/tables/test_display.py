"""A workbook is read as a spreadsheet displays it."""

import datetime as dt
import re
import zipfile
from contextlib import contextmanager
from math import inf

import pytest
import xlsxwriter
from tables.small_plan import JOBS, LIST, TIMES, assert_minutes

from pmsched import InputError
from pmsched.tables.cells.sources import load_grids


@pytest.fixture
def sheet(tmp_path):
    """Writes rows to the one sheet of a workbook, whose `path` it has."""

    @contextmanager
    def write(rows):
        with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
            own = book.add_worksheet()
            own.path, own.style = path, lambda code: book.add_format({"num_format": code})
            for number, row in enumerate(rows):
                own.write_row(number, 0, row)
            yield own

    return write


def test_cells_merged_across_and_down(read, sheet):
    rows = [[], ["job", "family", "M1 (min)", "M2 (min)", "M3 (min)"], ["a", "Red"], ["b"], ["c", "Red", 120]]
    with sheet(rows) as own:
        own.merge_range("A1:E1", "Week 14")
        own.merge_range("B3:B4", "Red")
        own.merge_range("C3:E4", 30)
        own.merge_range("D5:E5", "x")
    assert read(own.path).instance.processing.tolist() == [[30, 30, 120], [30, 30, inf], [30, 30, inf]]


def test_a_header_of_two_rows(read, sheet):
    rows = [[], ["", "", "Line 1", "Line 2"], ["a", "Red", 30, 30], ["b", "Blue", 90, 90], ["c", "Red", 120, 120]]
    with sheet(rows) as own:
        own.merge_range("A1:A2", "Job")
        own.merge_range("B1:B2", "Family")
        own.merge_range("C1:D1", "Duration (min)")
    assert_minutes(read(own.path, LIST).instance)


def test_columns_merged_only_for_their_width(read, sheet):
    with sheet([]) as own:
        for row, cells in enumerate(
            [["job", "family", "minutes"], *zip("abc", ["Red", "Blue", "Red"], TIMES, strict=True)]
        ):
            for column, cell in enumerate(cells):
                own.merge_range(row, 2 * column, row, 2 * column + 1, cell)
    assert_minutes(read(own.path, LIST, 2).instance)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("time", [(0.5, '0.0 "h"'), (1.5, '0.0 "h"'), (2, '0.0 "h"')]),
        ("time", [(30, r"0\ \m\i\n"), (1.5, 'General" Std."'), (7200, '#,##0 "s";[Red]-0')]),
        ("minutes", [(30, "0"), (1.5, '0.0"h"'), (120, '0 "min"')]),
    ],
)
def test_units_of_time_in_number_formats(read, sheet, header, cells):
    with sheet([["job", "family", header], ["a", "Red"], ["b", "Blue"], ["c", "Red"]]) as own:
        for row, (value, code) in enumerate(cells, 1):
            own.write(row, 2, value, own.style(code))
    assert_minutes(read(own.path, LIST, 2).instance)


@pytest.mark.parametrize("last", ["t", "kg"])
def test_measures_in_number_formats(read, sheet, last):
    with sheet([["job", "family", "quantity", "rate"], ["a", "Red"], ["b", "Blue"], ["c", "Red"]]) as own:
        for row, (tonnes, unit) in enumerate([(1, "t"), (3, "t"), (4, last)], 1):
            own.write(row, 2, tonnes, own.style(f'0 "{unit}"'))
            own.write(row, 3, 2000, own.style('0 "kg/h"'))
    if last == "t":
        assert_minutes(read(own.path, LIST, 2).instance)
    else:
        with pytest.raises(InputError, match="'kg', 't'"):
            read(own.path, LIST, 2)


def test_percentages_are_speeds_but_no_setups(read, sheet):
    with sheet([["machine", "speed"], ["A"], ["B"]]) as own:
        own.write_column("B2", [1, 2], own.style("0%"))
    assert_minutes(read(JOBS, LIST, own.path).instance, (TIMES, [15, 45, 60]))
    with sheet([["", "Red", "Blue"], ["Red", 0], ["Blue", "", 0]]) as own:
        own.write("C2", 0.25, own.style("0%"))
        own.write("B3", 0.5, own.style("0%"))
    with pytest.raises(InputError, match=r"C2.*a share"):
        read(JOBS, own.path, 2)


def test_midnight_is_kept_where_the_format_shows_it(sheet):
    with sheet([]) as own:
        for column, code in enumerate(["yyyy-mm-dd", "yyyy-mm-dd hh:mm", 22]):
            own.write_datetime(0, column, dt.datetime(2027, 3, 2), own.style(code))
    assert load_grids(own.path)[0].texts(0) == ["2027-03-02", "2027-03-02 00:00", "2027-03-02 00:00"]


def without_references(path, tags):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, re.sub(rb'<(%b) r="\w+"' % tags, rb"<\1", content))
    return path


@pytest.mark.parametrize("tags", [b"c", b"c|row"])
@pytest.mark.parametrize(("result", "mention"), [(90, None), (0, "C3.*formula"), ("#REF!", "C3.*#REF!")])
def test_formulas_in_cells_without_a_reference(read, sheet, tags, result, mention):
    with sheet([["job", "M1", "M2"], ["a", 30], ["b", 1]]) as own:
        own.write_formula("C2", "=B2", None, 30)
        own.write_formula("C3", "=B2*3", None, result)
    path = without_references(own.path, tags)
    if mention is None:
        assert read(path).instance.processing.tolist() == [[30, 1], [30, 90]]
    else:
        with pytest.raises(InputError, match=mention):
            read(path)
