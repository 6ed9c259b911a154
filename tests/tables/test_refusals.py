"""What is ambiguous, wrong or too large is refused with its place and its cause, and the named option settles it."""

import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter

from pmsched import InputError
from pmsched.tables.cells.grid import MAX_FILE_BYTES

JOBS = "job,family,duration (min) / a,Red,30 / b,Blue,90"
MATRIX = ",Red,Blue / Red,0,6 / Blue,15,0"


def refusal(read, *tables, **options):
    with pytest.raises(InputError) as caught:
        read(*tables, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("tables", "mentions", "options", "first_job_and_setup"),
    [
        (("job;time / a;1.234 / b;2", None, 1), ["B2", "1.234", "--decimal"], {"decimal": ","}, (1234, 0)),
        (('job,time / a,"1,234" / b,2', None, 1), ["B2", "--decimal"], {"decimal": ","}, (1.234, 0)),
        (("job,time / a,45 / b,1:30", None, 1), ["45", "--unit duration="], {"units": {"duration": "h"}}, (45, 0)),
        (("job,minutes / a,1:30 / b,2:00", None, 1), ["B2", "m:ss"], {"units": {"duration": "m:ss"}}, (1.5, 0)),
        (
            ("job,duration,run time / a,1,2 / b,1,2", None, 1),
            ["--column duration="],
            {"columns": {"duration": "run time"}},
            (2, 0),
        ),
        (
            ("job,Aufwand / a,1 / b,2", None, 1),
            ["'Aufwand'", "--column duration="],
            {"columns": {"duration": "aufwand"}},
            (1, 0),
        ),
        (("job,time / a,1 / a,2", None, 1), ["A3", "row 2", "--column job="], {"columns": {"job": ""}}, (1, 0)),
        (("job,time,machine / a,1,M2 / b,2,M1", None, 2), ["eligible="], {"columns": {"eligible": ""}}, (1, 0)),
        (
            ("job,family,hours / a,Red,1 / b,Blue,2", MATRIX, 1),
            ["--unit setup="],
            {"units": {"setup": "min"}},
            (1, 0.1),
        ),
        ((JOBS, "To/From" + MATRIX, 1), ["--column from="], {"columns": {"from": "columns"}}, (30, 15)),
        (
            (JOBS, MATRIX.replace("6", "-"), 1),
            ["C2", "'Red' to 'Blue'", "--default-setup"],
            {"default_setup": 2},
            (30, 2),
        ),
        (
            ("job,family,qty / a,Red,30 / b,Blue,90", "min" + MATRIX, "machine,rate / A,60"),
            ["--unit rate="],
            {"units": {"rate": "h"}},
            (0.5, 0.1),
        ),
        (
            ("job,qty,time / a,30,7 / b,90,7", None, "machine,pcs/h / A,60"),
            ["--column duration="],
            {"columns": {"duration": ""}},
            (0.5, 0),
        ),
        (
            ("job,family,colour,time / a,Red,Blue,1 / b,Blue,Red,1", MATRIX, 1),
            ["--column family="],
            {"columns": {"family": "colour"}},
            (1, 15),
        ),
        (({"W1": JOBS, "W2": JOBS.replace("30", "7")}, None, 1), ["--sheet jobs="], {"sheets": {"jobs": "w2"}}, (7, 0)),
        (({"Jobs": JOBS, "X": "0,4 / 5,0"}, None, 1), ["'X'", "--sheet setups="], {"sheets": {"setups": "X"}}, (30, 4)),
        (
            ({"Jobs": JOBS, "Setups": MATRIX, "Setups 2024": MATRIX}, None, 1),
            ["--sheet setups="],
            {"sheets": {"setups": "Setups"}},
            (30, 6),
        ),
        (
            ({"Jobs": JOBS, "Machines": "machine,speed / A,2"}, None, 3),
            ["--sheet machines="],
            {"sheets": {"machines": ""}},
            (30, 0),
        ),
    ],
)
def test_an_option_settles_what_is_ambiguous(read, tables, mentions, options, first_job_and_setup):
    message = refusal(read, *tables)
    assert [word for word in mentions if word not in message] == [], message
    instance = read(*tables, **options).instance
    assert (instance.processing[0, 0], instance.setup[0, 0, 1]) == first_job_and_setup


@pytest.mark.parametrize(
    ("tables", "mentions"),
    [
        (("", None, 1), ["jobs.csv", "no jobs"]),
        ((JOBS, None, None), ["--machines"]),
        ((JOBS + " / c", None, 1), ["'c'", "empty"]),
        ((JOBS + " / ,,120", None, 1), ["A4", "no name"]),
        ((JOBS + " / c,Red,2,5", None, 1), ["D4", "more cells"]),
        ((JOBS + ' / "c,Red,2 / d,Red,3 / e",Red,3', None, 1), ["row 4", "quotation"]),
        ((JOBS + " / c,Red,1e13", None, 1), ["'c'", "limit"]),
        ((JOBS + " / c,Red,1e999", None, 1), ["'c'", "limit"]),
        ((JOBS + " / c,Red,inf", None, 1), ["'c'", "'inf'"]),
        ((JOBS + " / c,,3", MATRIX, 1), ["B4", "empty"]),
        ((JOBS + " / c,Teal,3", MATRIX, 1), ["'Teal'"]),
        (("job,duration (shifts) / a,1", None, 1), ["shifts"]),
        (("job,time / 007,1 / 7,1 / 8,1", ",7,8 / 7,0,1 / 8,1,0", 1), ["'007'"]),
        ((JOBS, "0,1,2 / 3,0,4 / 5,6,0", 1), ["2 x 2"]),
        ((JOBS, MATRIX + " / Red,0,7", 1), ["'Red'"]),
        ((JOBS, MATRIX.replace("15", "1,5"), 1), ["D3", "more cells"]),
        ((JOBS, MATRIX.replace("15", "ask"), 1), ["B3", "'ask'"]),
        ((JOBS, MATRIX.replace("15", "-1"), 1), ["B3", "negative"]),
        ((JOBS, "from,to,setup / Red,Blue,1 / Blue,Red,1 / Red,Blue,2", 1), ["C2", "row 4"]),
        ((JOBS, "from,to,setup / Red,Blue,1 / Blue,Red,1 / red,Blue,2", 1), ["'red'"]),
        ((JOBS, "line,from,to,setup / A,Red,Blue,1 / A,Blue,Red,1", "line / A / B"), ["'B'"]),
        ((JOBS, MATRIX, "machine,current / A,Teal"), ["'Teal'", "'A'"]),
        ((JOBS, MATRIX, "machine,products / A,Red"), ["'b'", "no machine"]),
        ((JOBS, MATRIX, "machine,speed / A,0"), ["B2", "above 0"]),
        ((JOBS, MATRIX, "machine / A / A"), ["A3", "'A'"]),
        (("job,qty (kg) / a,1", None, "machine,m/min / A,1"), ["different"]),
        (("job,time" + "".join(f" / {n},1" for n in range(50_001)), None, 1), ["jobs.csv", "50,000"]),
        ((JOBS, None, "machine" + "".join(f" / M{n}" for n in range(1001))), ["machines.csv", "1,000"]),
        ((JOBS, None, 10**12), ["1,000"]),
        ((JOBS, "from,to,setup" + "".join(f" / a{n},b{n},1" for n in range(15_000)), 1), ["limit"]),
        ((b"\xd0\xcf\x11\xe0" + bytes(99), None, 1), ["XLSX"]),
        (("job,time\nЗаказ,1".encode("cp1251"), None, 1), ["--encoding"]),
        (("job,time,where / a,1,Saw / b,1,Saw|Mill", None, "machine / Saw / Mill"), ["'where'", "--column eligible="]),
        ((JOBS, MATRIX, "machine,in the tank / A,Red"), ["'in the tank'", "--column current="]),
        ((JOBS, MATRIX, "machine,initial setup / A,5"), ["--column initial="]),
        (({"Jobs": JOBS, "Setups 2024": MATRIX, "Setups 2025": MATRIX}, None, 2), ["--sheet setups="]),
        ((JOBS, "from,to b,to a / a,1,0 / b,0,2", 1), ["setups.csv"]),
        (("Runs in hours; setups in minutes /  / job,time / a,1", None, 1), ["--unit duration="]),
        ((JOBS, None, "Lathe / Press / Saw"), ["header"]),
        ((JOBS, None, "machine,speed / A,100 / B,120"), ["--column speed="]),
        ((JOBS, MATRIX, "machine,family / A,Red / B,Blue"), ["--column current="]),
        ((b"%PDF\0\1\2", None, 1), ["jobs.csv"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_faults(read, tables, mentions):
    message = refusal(read, *tables)
    assert [word for word in mentions if word not in message] == [], message


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"columns": {"colour": "x"}}, "no role 'colour'"),
        ({"columns": {"duration": "Laufzeit"}}, "no header 'Laufzeit'"),
        ({"units": {"setup": "fortnight"}}, "'fortnight'"),
        ({"default_setup": "soon"}, "default setup"),
        ({"default_setup": -1}, "default setup"),
        ({"decimal": ";"}, "decimal mark"),
        ({"encoding": "rot13"}, "'rot13'"),
        ({"where": "Status"}, "HEADER=A,B"),
        ({"where": "Status=Open"}, "no column 'Status'"),
        ({"where": "family=Green"}, "holds 'Red', 'Blue'"),
        ({"ignore": "Remark"}, "'Remark' to ignore"),
    ],
)
def test_bad_options(read, options, named):
    assert named in refusal(read, JOBS, MATRIX, 1, **options)


def test_formulas(read, save, tmp_path):
    rows = [["job", "time"], ["a", "=2*3"]]
    assert "B2" in (message := refusal(read, {"Jobs": rows}, None, 1)) and "formula" in message  # stored as 0
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path := tmp_path / "plan.xlsx")
    assert "formula" in refusal(read, path, None, 1)

    def with_result(result):
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["job", "M1", "M2"])
            sheet.write_row(1, 0, ["a", 1])
            sheet.write_formula(1, 2, "=2*3", None, result)
        return path

    assert read(with_result(6)).instance.processing.tolist() == [[1], [6]]
    assert "#REF!" in refusal(read, with_result("#REF!"))  # as an empty cell it would mean "cannot run"


def test_a_far_away_cell(read, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "job")
        sheet.write("XFD1048576", "oops")
    assert "row 1048576 and column XFD" in refusal(read, path, None, 1)


def test_size_limits(read, save, tmp_path, monkeypatch):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert "limit" in refusal(read, path, None, 1)
    monkeypatch.setattr("pmsched.tables.cells.xlsx.MAX_FILE_BYTES", 10**6)
    with zipfile.ZipFile(path := save("plan", {"Jobs": JOBS}), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(10**6))
    assert "unpacked" in refusal(read, path, None, 1)


def test_text_files_need_no_pandas(save):
    code = "import sys; from pmsched.tables import read_tables as r; r(*sys.argv[1:], 2); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, save("j", JOBS), save("s", MATRIX)], text=True)
    assert not {"pandas", "python_calamine"} & set(loaded.split())
