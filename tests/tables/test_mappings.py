"""A saved mapping alone reads a case as its flags did, also next week; and every fix that an issue offers works."""

import csv
import io
import json
import random
import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from tables.random_plan import Plan
from tables.small_plan import JOBS, LIST, MATRIX, ORDERS, assert_minutes

from pmsched import InputError
from pmsched.problem import content_digest
from pmsched.tables import TableError, build, inspect, read_mapping, write_mapping
from pmsched.tables.files import FILES
from pmsched.tables.mapping_file import to_dict

TESTS = Path(__file__).parents[1]
IN_MAPPING = ("columns", "sheets", "units", "where", "decimal", "encoding", "default_setup", "date_order")


def arguments_of(case):
    """A case's flags as arguments of `inspect`."""
    source, *flags = json.loads((case / "case.json").read_text(encoding="utf-8"))["args"]
    arguments = {"jobs": case / source}
    for flag, value in zip(flags[::2], flags[1::2], strict=False):
        name = flag[2:].replace("-", "_")
        if f"{name}s" in IN_MAPPING:
            arguments.setdefault(f"{name}s", {}).update([value.split("=", 1)])
        elif name in FILES:
            arguments[name] = int(value) if value.isdigit() else case / value
        elif name in (*IN_MAPPING, "objective", "plan_start"):
            arguments[name] = value
    return arguments


CASES = [
    path.parent
    for path in sorted([*TESTS.glob("cases/*/case.json"), *TESTS.glob("dated/cases/*/case.json")])
    if arguments_of(path.parent)["jobs"].suffix != ".json"
]


# What the release of that commit made of the cases that it read rightly.
RELEASED = json.loads((TESTS / "tables" / "digests-9c3bb5b.json").read_text(encoding="utf-8"))


def settled(reading):
    """The reading once the first fix of each question is applied; None if an error has none."""
    while reading.errors:
        fixes = [fix for fix in reading.errors[0].fixes if not fix.asks]
        if not fixes:
            return None
        before, reading = reading.errors[0], reading.apply(fixes[0])
        assert before not in reading.issues
    return reading


def same(first, second):
    names = [(own.job_names, own.machine_names, own.unit) for own in (first, second)]
    return content_digest(first) == content_digest(second) and names[0] == names[1]


def next_week(path, reading):
    """Reverse the jobs' columns, and repeat their first row under a new name where the setups allow that."""
    table = reading.mapping.holding("jobs")[0]
    if (table.layout, table.header, table.shares_sheet) != ("rows", "one row", False):
        return None
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path, data_only=True)
        sheet = book[table.sheet]
        rows = [list(row) for row in sheet.values]
        if sheet.merged_cells.ranges:
            return None
    else:
        text = path.read_bytes().decode("latin-1").removeprefix("ï»¿")
        separator = max(",;\t", key=text.count)
        rows = list(csv.reader(io.StringIO(text), delimiter=separator))
    width = len(reading.previews[0].columns)
    if max(map(len, rows)) != width or any("#" in name for name in table.columns):
        return None  # it has notes at its side, or columns that only their place tells apart
    roles = [column.role for column in reading.previews[0].columns.values()]
    can_grow = "job" in roles and "family" in roles and not {"machine", "frozen"} & set(roles)
    can_grow &= not any(
        column.matches
        for own in reading.mapping.tables
        for column in own.columns.values()
        if column.matches not in [n for n, c in table.columns.items() if c.role != "job"]
    )
    at = next((at for at, row in enumerate(rows) if reading.instance.job_names[0] in map(str, row)), None)
    if can_grow := can_grow and at is not None:
        rows.insert(at + 1, ["NEW-1" if role == "job" else cell for role, cell in zip(roles, rows[at], strict=False)])
    rows = [[*row, *[None] * (width - len(row))][::-1] if sum(map(bool, row)) > 1 else row for row in rows]
    if path.suffix == ".xlsx":
        sheet.delete_rows(1, sheet.max_row)
        for row in rows:
            sheet.append(row)
        book.save(path)
    else:
        csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
        path.write_bytes(out.getvalue().encode("latin-1"))
    return can_grow


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_case_keeps_its_reading_and_its_fixes_work(case, tmp_path):
    arguments = arguments_of(Path(shutil.copytree(case, tmp_path / "case")))
    first = inspect(**arguments)
    if case.name in RELEASED:
        assert content_digest(first.instance) == RELEASED[case.name]
    assert not any(re.search(r"--[a-z]", issue.text()) for issue in first.issues)
    for issue in first.issues:
        for fix in (fix for fix in issue.fixes if not fix.asks):
            after = first.apply(fix)
            assert issue not in after.issues, fix
            assert not {"unused-option", "no-such-column"} & {error.code for error in after.errors}, fix
    if (reading := settled(first)) is None:
        return
    write_mapping(reading.mapping, saved := tmp_path / "mapping.json")
    files = {name: value for name, value in arguments.items() if name not in IN_MAPPING}
    assert same(build(mapping=saved, **files), reading.instance)
    assert same(inspect(mapping=saved, **files).instance, reading.instance)

    if (has_grown := next_week(arguments["jobs"], reading)) is not None:
        later = inspect(mapping=saved, **files).instance
        if not has_grown:
            assert same(later, reading.instance)
            return
        kept = [job for job, name in enumerate(later.job_names) if name != "NEW-1"]
        assert [later.job_names[job] for job in kept] == list(reading.instance.job_names)
        np.testing.assert_array_equal(later.processing[:, kept], reading.instance.processing)
        np.testing.assert_array_equal(later.processing[:, 1], later.processing[:, 0])
        np.testing.assert_array_equal(later.setup_on(0)[np.ix_(kept, kept)], reading.instance.setup_on(0))


@pytest.fixture
def look(save):
    def inspect_contents(jobs, setups=None, machines=None, **options):
        files = {name: save(name, options.pop(name)) for name in ("products", "plant") if name in options}
        return inspect(save("jobs", jobs), save("setups", setups), save("machines", machines), **files, **options)

    return inspect_contents


RATES = "line,pcs/min / A,10 / B,10"
TWO_TIMES = "job,family,duration (min),run time (min) / a,Red,30,1 / b,Blue,90,2 / c,Red,120,3"
DATED = {"objective": "tardiness", "plan_start": "2027-03-01 06:00"}


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        ((TWO_TIMES, LIST, 2), {}),
        ((JOBS.replace("job,", "job,machine,").replace(",Red", ",M1,Red").replace(",Blue", ",M2,Blue"), LIST, 2), {}),
        (("job,quantity,minutes / a,300,30 / b,900,90", None, RATES), {}),
        (("job,quantity,pcs/h / a,300,30 / b,900,90", None, RATES), {}),
        (("job,quantity,M1,M2 / a,300,30,20 / b,900,90,80", None, None), {}),
        (("job,Work,Time M1,Time M2 / a,30,1,0 / b,90,1,1", None, 2), {}),
        (("job,family,qty,minutes / a,Red,300,1 / b,Blue,900,2 / c,Red,500,1", LIST, 2), {}),
        (("job,family,minutes,setup (min) / a,Red,30,15 / b,Blue,90,6 / c,Red,120,15", None, 2), {}),
        ((ORDERS, LIST, "line,product,minutes / A,Red,0.1 / A,Blue,0.1"), {}),
        ((ORDERS, LIST, 2), {"products": "family,batch size,minutes / Red,100,10 / Blue,100,10"}),
        ((JOBS, "To/From" + MATRIX, 2), {}),
        ((JOBS, "from,to,minutes / Red,Blue,6", 2), {}),
        ((JOBS, MATRIX, "machine,in the tank / A,Red / B,Blue"), {}),
        ((JOBS, MATRIX, "machine,family / A,Red / B,Blue"), {}),
        ((JOBS, MATRIX, "machine,current / A,Green"), {}),
        ((JOBS, None, "machine,speed / A,100 / B,120"), {}),
        (({"W1": JOBS, "W2": JOBS}, None, 1), {}),
        (({"Jobs": JOBS, "X": "0,4 / 5,0"}, None, 1), {}),
        (({"Jobs": JOBS, "Setups 2024": MATRIX, "Setups 2025": MATRIX}, None, 2), {}),
        (({"Jobs": JOBS, "Machines": "machine,speed / A,2"}, None, 3), {}),
        ((JOBS, {"Setups": MATRIX, "Shifts": "Days,From,To / Mon-Fri,06:00,14:00"}, 2), {"plan_start": "2027-03-01"}),
        (("job,time / a,1 / a,2", None, 1), {}),
        (("job;time / a;1.234 / b;2", None, 1), {}),
        (("job,hours,qty,Qty done,Remark / a,3,10,5,only by day / b,4,10,0,", None, 1), {}),
        (("job,hours,Due,Deadline / a,3,5,6 / b,4,7,8", None, 1), {"objective": "tardiness"}),
        (("job,hours,Due,Weight,Priority,ST / a,3,5,1,1,0 / b,4,7,2,2,3", None, 1), {"objective": "tardiness"}),
        (("job,hours,Due,Start / a,3,03/04/2027,2027-03-02 / b,4,04/04/2027,2027-03-03", None, 1), DATED),
        (("job,hours,Due / a,3,5 / b,4,7", None, 1), {}),
    ],
)
def test_every_fix_settles_its_issue_and_is_kept_in_the_mapping(look, tables, options):
    first = look(*tables, **options)
    offered = [(issue, fix) for issue in first.issues for fix in issue.fixes if not fix.asks]
    assert any(issue.code != "no-setups" for issue, _ in offered)
    for issue, fix in offered:
        after = first.apply(fix)
        assert issue not in after.issues, fix
        reading = settled(after)
        assert reading, (fix, after.errors)
        given = options | {key: value for key, value in fix.change.items() if key in ("objective", "plant", "machines")}
        count = given.pop("machines", tables[2])
        plant = {"plant": Path(given.pop("plant"))} if "plant" in given else {}
        again = look(*tables[:2], count, **given, **plant, mapping=reading.mapping)
        assert same(again.instance, reading.instance), fix
        assert issue not in again.issues, fix
        # Beside the mapping that still has the question, the same fix gives the same plan.
        beside = settled(look(*tables, **options, mapping=first.mapping).apply(fix))
        assert same(beside.instance, reading.instance), fix


@pytest.mark.parametrize("layout", ["list", "matrix"])
def test_a_random_plan_is_read_by_its_mapping_with_its_columns_shuffled(look, layout):
    for seed in range(40):
        plan = Plan(seed)
        tables = plan.rows(layout, titled=False)
        mapping = to_dict(look(*map(plan.as_text, tables)).mapping)
        orders = [plan.shuffled(range(len(rows[0]))) for rows in tables]
        later = [
            rows if layout == "matrix" and rows is tables[1] else [[row[at] for at in order] for row in rows]
            for rows, order in zip(tables, orders, strict=True)
        ]
        plan.check(look(*map(plan.as_text, later), mapping=mapping).instance)


def test_all_that_is_wrong_is_reported_at_once(look):
    jobs = "job,family,Line,hours,Status,Due / a,Red,M1,soon,Open,3 / b,Blue,M2,2,Finished,x y / b,Red,M1,3,Open,4"
    reading = look(jobs, "from,to,minutes / Red,Blue,6", objective="tardiness")
    said = " ".join(error.message for error in reading.errors)
    parts = ("how many machines", "must run", "already in row", "'soon'", "'Blue' to 'Red'", "'x y'", "'Finished'")
    assert [part for part in parts if part not in said] == []
    with pytest.raises(TableError, match=r"columns=\{'eligible': 'Line'\}") as error:
        _ = reading.instance
    assert error.value.issues[: len(reading.errors)] == reading.errors


def test_a_mapping_is_followed_and_not_the_words(look):
    """Here the header that says "duration" is not it."""
    mapping = to_dict(look(JOBS, LIST, 2).mapping)
    mapping["tables"][0]["columns"]["Aufwand"] = {**mapping["tables"][0]["columns"].pop("duration (min)"), "unit": "h"}
    jobs = "Aufwand,duration (min),family,job / 0.5,1,Red,a / 1.5,1,Blue,b / 2,1,Red,c"
    reading = look(jobs, LIST, mapping=mapping)
    assert_minutes(reading.instance)
    assert [issue.place.column for issue in reading.issues if issue.severity == "warning"] == ["duration (min)"]


def test_an_option_beside_a_mapping_wins(look):
    mapping = look(TWO_TIMES, LIST, 2, columns={"duration": "run time"}, units={"setup": "h"}).mapping
    assert look(TWO_TIMES, LIST, 2, mapping=mapping).instance.setup_on(0)[0, 1] == 360
    other = look(TWO_TIMES, LIST, 3, mapping=mapping, columns={"duration": "duration"}).instance
    assert (other.processing[2].tolist(), other.setup_on(0)[0, 1]) == ([30, 90, 120], 360)
    assert look(TWO_TIMES, LIST, 2, mapping=mapping, units={"setup": "min"}).instance.setup_on(0)[0, 1] == 6


def test_a_column_that_has_gone_is_an_error_that_an_option_mends(look):
    mapping, renamed = look(JOBS, LIST, 2).mapping, JOBS.replace("duration", "run time")
    [error] = look(renamed, LIST, 2, mapping=mapping).errors
    assert (error.code, error.place.column) == ("outdated-mapping", "duration (min)")
    assert_minutes(look(renamed, LIST, 2, mapping=mapping, columns={"duration": "run time"}).instance)


def test_an_option_beside_a_mapping_does_not_hide_another_column_that_has_gone(look):
    mapping = look("job,hours,Eligible machines,Note / a,1,M1,x / b,2,M2,y", None, 2).mapping
    reading = look("job,hours,Note / a,1,x / b,2,y", None, 2, mapping=mapping, columns={"job": "Note"})
    assert [error.place.column for error in reading.errors] == ["Eligible machines"]


@pytest.mark.parametrize(
    ("setups", "named"),
    [(None, "none was given"), (LIST, "setups.csv"), (f"A{MATRIX} /  / B{MATRIX}", "it has 2")],
)
def test_outdated_setups(look, setups, named):
    mapping = look(JOBS, MATRIX, 2).mapping
    assert any(named in error.message for error in look(JOBS, setups, 2, mapping=mapping).errors)


def test_matrices_are_known_by_their_titles(look):
    other = ",Red,Blue / Red,0,60 / Blue,15,0"
    mapping = look(JOBS, f"M1{MATRIX} /  / M2{other}", 2).mapping
    turned = look(JOBS, f"M2{other} /  / M1{MATRIX}", 2, mapping=mapping).instance
    assert [turned.setup_on(machine)[0, 1] for machine in (0, 1)] == [6, 60]


def test_a_sheet_may_have_another_name_next_week(look):
    mapping = look({"Week 1": JOBS, "Setups": MATRIX}, None, 2).mapping
    later = {"Week 2": JOBS, "Setups": MATRIX}
    assert "no sheet 'Week 1'" in look(later, mapping=mapping).errors[0].message
    assert_minutes(look(later, mapping=mapping, sheets={"jobs": "Week 2"}).instance)
    assert "no sheet 'Setups'" in look({"Week 2": JOBS}, mapping=mapping).errors[0].message


def test_a_column_that_is_empty_this_week_is_read_when_it_is_filled(look):
    jobs = "job,family,minutes,Eligible machines,Release / a,Red,1,{},{} / b,Blue,2,,"
    first = look(jobs.format("", ""), LIST, "line,current product / A, / B,")
    assert {issue.severity for issue in first.issues} == {"note"}
    later = look(
        jobs.format("B", 4), LIST, "line,current product / A,Red / B,", mapping=first.mapping, objective="makespan"
    )
    assert later.instance.processing[:, 0].tolist() == [np.inf, 1]
    assert (later.instance.release.tolist(), later.instance.initial_setup[0].tolist()) == ([4, 0], [0, 6])


def test_a_page_can_change_one_columns_unit(look):
    reading = look(JOBS, LIST, 2).with_column(0, "duration (min)", unit="h")
    assert (reading.instance.unit, reading.instance.setup_on(0)[0, 1]) == ("h", 0.1)
    assert reading.previews[0].rows[0] == ["a", "Red", "30"]


def test_building_refuses_a_mapping_with_open_questions(look, save):
    with pytest.raises(InputError, match="still open"):
        build(save("jobs", TWO_TIMES), look(TWO_TIMES, None, 2).mapping)


@pytest.mark.parametrize(
    ("before", "after", "named"),
    [
        ('"format": 1', '"format": 2', "Upgrade"),
        ('"format": 1,', "", '"format" is missing'),
        ('"role": "family"', '"role": "famly"', 'Did you mean "family"'),
        ('"unit": "min"', '"unit": "mins"', 'Did you mean "min"'),
        ('"unit": "min"', '"units": "min"', 'Did you mean "unit"'),
        ('"unit": "min"', '"unit": 60', "must be a text or null, got 60"),
        ('"unit": "min"', '"multiple": 0', "above 0"),
        ('"holds": "jobs",', "", 'lacks the key "holds"'),
        ('"M2"', '"M1"', "twice"),
        ("]\n}", "", "ends too early"),
    ],
)
def test_a_damaged_mapping_is_refused_with_its_name(look, tmp_path, before, after, named):
    write_mapping(look(JOBS, LIST, 2).mapping, path := tmp_path / "plant.json")
    assert before in path.read_text()
    path.write_text(path.read_text().replace(before, after))
    with pytest.raises(InputError, match=r"plant\.json") as error:
        read_mapping(path)
    assert named in str(error.value)


def test_any_edit_of_a_mapping_gives_a_reading_or_a_clear_error(look):
    tables = (ORDERS, "line,same family,other / A,1,5 / B,2,6", "line,pcs/min,current / A,10,Red / B,10,")
    text = json.dumps(to_dict(look(*tables).mapping))
    words = sorted(set(re.findall(r'"[^"]*"', text)))
    for seed in range(150):
        rng = random.Random(seed)
        match = rng.choice(list(re.finditer(r'(?<=: )("[^"]*"|\d+)|"[^"]*"(?=: \{)', text)))
        edited = text[: match.start()] + rng.choice([*words, "null", "-1", "7", "[]", "{}"]) + text[match.end() :]
        try:
            mapping = json.loads(edited)
        except ValueError:
            continue
        try:
            assert look(*tables, mapping=mapping).instance.num_jobs == 3
        except InputError as error:
            assert len(str(error)) > 20
