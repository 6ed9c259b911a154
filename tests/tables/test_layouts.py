"""Many spellings of one small plan."""

import datetime as dt
from fractions import Fraction
from math import inf

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from tables.small_plan import JOBS, LINES, LIST, MATRIX, ORDERS, OTHER_MATRIX, OTHER_SETUP, SETUP, TIMES, assert_minutes

from pmsched.tables.cells.grid import WideRow


@pytest.mark.parametrize(
    "jobs",
    [
        "Nº da ordem;Família;Tempo de processamento [h] / a;Red;0,5 / b;Blue;1,5 / c;Red;2",
        "Ordem de Produção;Produto;Duração em minutos / a;Red;30 / b;Blue;90 / c;Red;120",
        "Orden de fabricación\tProducto\tDuración (horas) / a\tRed\t0.5 / b\tBlue\t1.5 / c\tRed\t2",
        "Auftragsnr.;Ruestgruppe;Bearbeitungszeit in Std. / a;Red;0,500 / b;Blue;1,500 / c;Red;2,000",
        "Commande|Famille|Durée (min) / a|Red|30 / b|Blue|90 / c|Red|120",
        "sep=; / Ordine;Famiglia;Durata (ore) / a;Red;,5 / b;Blue;1,5 / c;Red;2",
        "jobId,productFamily,processingTimeSeconds / a,Red,1800 / b,Blue,5400 / c,Red,7200",
        'Job,Family,Duration (s) / a,Red,"1,800.0" / b,Blue,"5,400" / c,Red,"7,200"',
        "Job;Family;Duration (s) / a;Red;1 800 / b;Blue;5'400 / c;Red;7.200,00",
        "WO #,Ink,Hours / a,red,0.5 / b, BLUE ,1.5 / c,Red,2",
        "job,family,time / a,Red,0:30 / b,Blue,1:30:00 / c,Red,02:00",
        "job,family,time / a,Red,30 min / b,Blue,1h30 / c,Red,1 h 60 min",
        "job,family,time (mm:ss) / a,Red,30:00 / b,Blue,90:00 / c,Red,120:00",
        "job,family,time,unit / a,Red,30,min / b,Blue,1.5,h / c,Red,2,hours",
        "job,family,time / ,,(h) / a,Red,0.5 / b,Blue,1.5 / c,Red,2",
        "Week 14 - all times in hours /  / ,job,family,time / ,a,Red,0.5 / ,, / ,b,Blue,1.5 / ,c,Red,2",
        "Machines:,2 / job,family,time (h) / a,Red,0.5 / b,Blue,1.5 / c,Red,2 / Total,,4 /  / * as planned",
        "job,family,start time,lead time,run time (min) / a,Red,8:00,3,30 / b,Blue,9:00,3,90 / c,Red,9:00,3,120",
        "job,family,minutes / a,Red,30 / job,family,minutes / b,Blue,90 / c,Red,120",
        'job,note,family,minutes / a,"two / lines",Red,30 / b,3" pipe,Blue,90 / c,,Red,120',
        "Batch no.,Recipe,Mixing time (min),Drying time (h) / a,Red,30,1 / b,Blue,90,1 / c,Red,120,1",
        "```csv / job,family,minutes / a,Red,30 / b,Blue,90 / c,Red,120 / ```",
        "Second line /  / Plan in week 14 / job,family,time / a,Red,30 / b,Blue,90 / c,Red,120",
        "job family minutes / a  Red   30 / b  Blue  90 / c  Red  120",
        "job,family,qty,cycle time (s) / a,Red,300,6 / b,Blue,90,60 / c,Red,1200,6",
        "job,family,qty,time (min/pc) / a,Red,300,0.1 / b,Blue,90,1 / c,Red,60,2",
        "job,family,qty (t),rate (kg/h) / a,Red,1,2000 / b,Blue,3,2000 / c,Red,1,500",
    ],
)
def test_jobs(read, jobs):
    instance = read(jobs, LIST, 2).instance
    assert instance.job_names == ("a", "b", "c")
    assert_minutes(instance)


@pytest.mark.parametrize(
    "setups",
    [
        "De;Para;Tempo de troca (h) / Red;Blue;0,1 / Blue;Red;0,25",
        "Producto anterior,Producto siguiente,Minutos / Red,Blue,6 / Blue,Red,15",
        "De,A,Tiempo de cambio / Red,Blue,6 / Blue,Red,15",
        "Nachfolger;Vorgänger;Rüstzeit / Blue;Red;0:06 / Red;Blue;0:15",
        "Red,Blue,6 / Blue,Red,15",
        "from,to,cost,setup / Red,Blue,99,6 / Blue,Red,99,15 / Red,Blue,99,6 / Red,Red,, / red,Green,1,1",
        ",Red,Blue / Red,,6 / Blue,15,",
        "Changeovers in hours /  / ,Blue,Red / Red,0.1,- / Blue,–,0.25 /  / Source: time study",
        "from,Red,Blue,Total / Red,x,6,6 / Blue,15,X,15 / Total,15,6,21",
        ",,To, / ,,Red,Blue / From,Red,0,6 / ,Blue,15,0",
        ",,From, / ,,Red,Blue / To,Red,0,15 / ,Blue,6,0",
        "To \\ From,Red,Blue / Red,0,15 / Blue,6,0",
        "To → From ↓,Red,Blue / Red,0,6 / Blue,15,0",
        ",Red,Blue,Green / Red,0,6, / Blue,15,0,1",
        "0,6,0 / 15,0,15 / 0,6,0",
        "Setups (min) / -,6,0 / 15,-,15 / 0,6,-",
        ",6,0 / 15,,15 / 0,6,",
        "0 6 0 / 15 0 15 / 0 6 0",
        "c,b,a / 0,6,0 / 15,0,15 / 0,6,0",
        "b,0,15,15 / a,6,0,0 / c,6,0,0",
        "0,1,2 / 0,6,0 / 15,0,15 / 0,6,0",
        ",0,1,2 / 0,0,6,0 / 1,15,0,15 / 2,0,6,0",
        ",1,2,3 / 1,0,6,0 / 2,15,0,15 / 3,0,6,0",
    ],
)
def test_setups(read, setups):
    assert_minutes(read(JOBS, setups, 2).instance)


@pytest.mark.parametrize("machines", [LINES, 2])
@pytest.mark.parametrize(
    "setups",
    [
        "line,from,to,min / Line 1,Red,Blue,6 / Line 1,Blue,Red,15 / Line 2,Red,Blue,12 / Line 2,Blue,Red,3",
        "line,from,to,min / ,Red,Blue,6 / all,Blue,Red,15 / Line 2,Red,Blue,12 / Line 2,Blue,Red,3",
        "from,to,Setup Line 2 (min),Setup Line 1 (min) / Red,Blue,12,6 / Blue,Red,3,15",
        f"Changeovers / Line 1 / {MATRIX} /  / Line 2 / {OTHER_MATRIX}",
        f"Line 2{OTHER_MATRIX} / Line 1{MATRIX}",
        "machine,from,Red,Blue / Line 1,Red,0,6 / ,Blue,15,0 / Line 2,Red,0,12 / Line 2,Blue,3,0",
        "Line 1 / 0,6,0 / 15,0,15 / 0,6,0 / Line 2 / 0,12,0 / 3,0,3 / 0,12,0",
        {"Setups Line 2": OTHER_MATRIX, "Setups Line 1": LIST},
        {"Line 1": MATRIX, "Line 2": OTHER_MATRIX},
        {"Changeovers": MATRIX, "Changeovers Line 2": OTHER_MATRIX},
    ],
)
def test_setups_per_machine(read, setups, machines):
    instance = read(JOBS, setups, machines).instance
    assert instance.machine_names == ("Line 1", "Line 2")
    assert_minutes(instance, setups=(SETUP, OTHER_SETUP))


@pytest.mark.parametrize(
    "setups",
    [
        "machine group,from,to,min / Old,Red,Blue,6 / Old,Blue,Red,15 / New,Red,Blue,12 / New,Blue,Red,3",
        f"Old presses (min) / {MATRIX} / New presses (min) / {OTHER_MATRIX}",
        {"Setups old": MATRIX, "Setups new": OTHER_MATRIX},
    ],
)
def test_a_group_shares_one_matrix(read, setups):
    instance = read(JOBS, setups, LINES + " / Line 3,Old").instance
    assert instance.setup_index.tolist() == [0, 1, 0]
    assert_minutes(instance, [TIMES] * 3, (SETUP, OTHER_SETUP, SETUP))


@pytest.mark.parametrize(
    ("jobs", "machines"),
    [
        ("job,family,Time M1 (min),Time M2 (h) / a,Red,30,0.25 / b,Blue,90,x / c,Red,120,1", None),
        ("job,family,Machine 1,Machine 2 / a,Red,30,15 / b,Blue,90, / c,Red,120,60", 2),
        ("job,family,Lathe,Saw / a,Red,15,30 / b,Blue,-,90 / c,Red,60,120", "machine / Saw / Lathe"),
        ("job,family,machine,time / a,Red,A,30 / a,Red,B,15 / b,Blue,A,90 / c,Red,B,60 / c,Red,A,120", None),
        (JOBS, "machine,speed,products / A,1,all / B,2,Red"),
        (JOBS, "Máquina;Velocidade (%);Famílias / A;100;Red, Blue / B;200;Red"),
        (JOBS, "machine,speed factor,Red,Blue / A,,x,x / B,2,yes,no"),
        ({"Jobs": JOBS, "Eligibility": "family,line / Red,A / Blue,A / Red,B"}, "machine,speed / A,1 / B,2"),
        (ORDERS, "machine,product,units/h / A,Red,600 / A,Blue,600 / B,Red,1200"),
        (ORDERS, "Rates (pcs/min) / machine,Red,Blue / A,10,10 / B,20,"),
        ("job,family,minutes,machines / a,Red,30, / b,Blue,90,1 / c,Red,120,1;2", "machine,speed / M1,1 / M2,2"),
        (
            "job,family,minutes,allowed / a,Red,30,any / b,Blue,90,Old / c,Red,120,A B",
            "name,type,speed / A,Old,1 / B,New,2",
        ),
        ("job,family,minutes,A,B / a,Red,30,x,x / b,Blue,90,1,0 / c,Red,120,x,x", "machine,speed / A,1 / B,2"),
        ({"Orders": ORDERS, "Rates": "product,A (pcs/h),B (pcs/h) / Blue,600, / Red,600,1200"}, "machine / A / B"),
        ({"Orders": ORDERS, "Rates": "product,line,pcs/min / Blue,A,10 / Red,A,10 / Red,B,20"}, "machine / A / B"),
        (
            {
                "Orders": ORDERS,
                "Rates": "line,product,pcs/min / A,Blue,10 / A,Red,10 / B,Red,20",
                "Lines": "line / A / B",
            },
            None,
        ),
        ({"Orders": ORDERS, "Rates": "line,product,pcs/min / A,Blue,10 / A,Red,10 / B,Red,20"}, None),
        (
            {"Orders": ORDERS, "Rates": "Rates (pcs/min) / line,Blue,Red / A,10,10 / B,,20", "Lines": "line / A / B"},
            None,
        ),
        (
            {
                "Jobs": "job,family / a,Red / b,Blue / c,Red",
                "Processing times": "job,M1,M2 / c,120,60 / b,90, / a,30,15",
            },
            None,
        ),
    ],
)
def test_second_machine_is_twice_as_fast_but_cannot_run_blue(read, jobs, machines):
    assert_minutes(read(jobs, LIST, machines).instance, (TIMES, [15, inf, 60]))


@pytest.mark.parametrize(
    ("jobs", "setups", "machines", "initial"),
    [
        (JOBS, LIST, "Linha,Produto atual / A,Blue / B,", [[15, 0, 15], [0, 0, 0]]),
        (JOBS, LIST, "Anlage;Aktuell gerüstet / A;red / B;leer", [[0, 6, 0], [0, 0, 0]]),
        (JOBS, LIST, "machine,Set up for / A,Blue / B,-", [[15, 0, 15], [0, 0, 0]]),
        (JOBS, LIST, "machine,initial setup / A,Blue / B,Red", [[15, 0, 15], [0, 6, 0]]),
        (JOBS, LIST, "machine,initial setup (h) / A,1 / B,", [[60] * 3, [0] * 3]),
        ({"Jobs": JOBS, "Initial setups": "family,setup / Red,7 / Blue,8"}, LIST, 2, [[7, 8, 7]] * 2),
        (
            {"Jobs": JOBS, "Lines": "line / A / B", "Current state": "line,family / B,Red / A,Blue"},
            LIST,
            None,
            [[15, 0, 15], [0, 6, 0]],
        ),
        (JOBS, MATRIX + " / Start,7,8", 2, [[7, 8, 7]] * 2),
        (JOBS, LIST + " / start,Red,7 / start,Blue,8", "machine,current / A, / B,Red", [[7, 8, 7], [0, 6, 0]]),
        ("job,family,time,initial setup / a,Red,30,1 / b,Blue,90, / c,Red,120,3", LIST, 2, [[1, 0, 3]] * 2),
    ],
)
def test_initial_setups(read, jobs, setups, machines, initial):
    assert_minutes(read(jobs, setups, machines).instance, initial=initial)


@pytest.mark.parametrize(
    ("book", "machines"),
    [
        (f"Orders / {JOBS} /  / Changeovers (min) /  / {MATRIX} /  / Machine / A / B", None),
        (
            {
                "Plan": "job,family,minutes,,,Red,Blue,,machine / a,Red,30,,Red,0,6,,A / b,Blue,90,,Blue,15,0,,B"
                " / c,Red,120"
            },
            None,
        ),
        ({"Sheet1": MATRIX, "Sheet2": "machine / A / B", "Sheet3": JOBS}, None),
        ({"Read me": "Fill in the jobs / Version,3", "Plan": JOBS, "Umrüstzeiten": LIST, ".Old jobs": JOBS}, 2),
        ({"Pedidos": JOBS, ".Trocas": MATRIX, "Máquinas": "Number of machines,2"}, None),
        ({"Jobs": JOBS, "Setups": LIST, "Machines": "Machines / Machine / A / B / C"}, 2),
        ({"Jobs": JOBS, "Setups": LIST, "Machines": "Press 1 / Press 2"}, None),
        ({"Jobs": JOBS, "Setups": LIST, "Machines": "machine,count / Press,2"}, None),
        (
            {
                "Orders": "order,sku,minutes / a,11,30 / b,12,90 / c,13,120",
                "Products": "sku,family / 13,Red / 12,Blue / 11,Red",
                "Setups": MATRIX,
            },
            2,
        ),
    ],
)
def test_workbooks(read, book, machines):
    assert_minutes(read(book, None, machines).instance)


@pytest.mark.parametrize("mark", ["x", "inf", "Forbidden", "not allowed", "proibido", "verboten", "∞"])
def test_forbidden(read, mark):
    assert read(JOBS, MATRIX.replace("15", mark), 1).instance.setup[0, 1].tolist() == [inf, 0, inf]


@pytest.mark.parametrize(("default", "expected"), [(9, 9), ("0,5 h", 30), ("forbidden", inf), ("reverse", 6)])
def test_default_setup(read, default, expected):
    setup = read(JOBS, "from,to,minutes / Red,Blue,6", 1, default_setup=default).instance.setup[0]
    assert (setup[0, 1], setup[1, 0], setup[0, 2]) == (6, expected, 0)


@pytest.mark.parametrize("rows", ["allowed / Red,Blue,6,yes / Blue,Red,1,no", "forbidden / Red,Blue,6, / Blue,Red,,x"])
def test_forbidden_in_a_column(read, rows):
    assert read(JOBS, "from,to,setup," + rows, 1).instance.setup[0, :2, :2].tolist() == [[0, 6], [inf, 0]]


def test_an_exact_family_goes_before_a_similar_job_name(read):
    instance = read("job,family,time / a,B,1 / b,A,1", ",A,B / A,0,1 / B,2,0", 1).instance
    assert instance.setup[0].tolist() == [[0, 2], [1, 0]]


def test_pairs_that_share_no_machine_may_be_missing(read):
    instance = read(JOBS, "from,to,minutes / Red,Red,2 / Blue,Blue,1", "machine,products / A,Red / B,Blue").instance
    assert instance.setup[0, 0, 2] == 2


def test_without_setups(read):
    reading = read(JOBS, None, 2)
    assert not reading.instance.setup.any()
    assert any(note.startswith("Warning: no setups") for note in reading.notes)
    assert read(JOBS, None, 2, default_setup=5).instance.setup[0, 0].tolist() == [0, 5, 0]
    assert read("job,time,setup / a,9,1 / b,9,2", None, 2).instance.setup[0].tolist() == [[0, 2], [1, 0]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850"])
def test_encodings(read, encoding):
    instance = read("Tarefa;Duração (h)\r\nPão;1,5\r\nAçúcar;2\r\n".encode(encoding), None, 1).instance
    assert (instance.job_names, instance.unit) == (("Pão", "Açúcar"), "h")


def test_time_cells_and_numeric_ids(read, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Order", "Duration"])
        for row, (hours, style) in enumerate([(1.5, "h:mm"), (30, "[h]:mm"), (25.25, "h:mm"), (1 / 360, "h:mm:ss")], 1):
            sheet.write(row, 0, 4500012340 + row)
            sheet.write(row, 1, hours / 24, book.add_format({"num_format": style}))
    instance = read(path, None, 1).instance
    assert instance.job_names[0] == "4500012341"
    assert (instance.processing[0].tolist(), instance.grain) == ([1.5, 30, 25.25, 1 / 360], Fraction(1, 360))


def test_zeros_that_a_spreadsheet_dropped(read):
    instance = read("job,time / 007,1 / 012,2", {"Setups": ",12,7 / 7,3,0 / 12,0,4"}, 1).instance
    assert (instance.job_names, instance.setup[0].tolist()) == (("007", "012"), [[0, 3], [4, 0]])


def test_notes(read):
    notes = read(
        "job,family,hours,Due date,client / a,Red,1,2026-01-05,x / Total,,1,,", MATRIX.replace(",R", "min,R", 1), 2
    ).notes
    assert "1 job " in notes[0] and "'hours'" in notes[0]
    assert [note for note in notes if note.startswith("Warning") and "'Due date'" in note]
    assert [note for note in notes if note.startswith("Ignored") and "'client'" in note]
    assert [note for note in notes if "'3: Total 1'" in note]
    assert "Times are in hours; setups in minutes were converted." in notes


FRAME = pd.DataFrame({"job": list("abc"), "family": ["Red", "Blue", "Red"], "duration": TIMES})


@pytest.mark.parametrize(
    "jobs",
    [
        FRAME,
        FRAME.set_index("job"),
        FRAME.set_index("job").rename_axis(None),
        FRAME.set_axis([7, 3, 5]).convert_dtypes().assign(note=pd.NA),
        FRAME.assign(duration=[dt.timedelta(minutes=minutes) for minutes in TIMES]),
    ],
)
@pytest.mark.parametrize(
    "setups",
    [
        pd.DataFrame([[np.nan, 6], [15, np.nan]], index=["Red", "Blue"], columns=["Red", "Blue"]).rename_axis(
            "minutes"
        ),
        pd.DataFrame({"from": ["Red", "Blue"], "to": ["Blue", "Red"], "setup_min": [6, 15]}).set_index(["from", "to"]),
    ],
)
def test_frames(read, jobs, setups):
    instance = read(jobs, setups, pd.DataFrame({"machine": ["A", "B"]})).instance
    assert instance.job_names == ("a", "b", "c")
    assert_minutes(instance)


@pytest.mark.parametrize("labels", [None, list("abc"), [1, 2, 3]])
def test_frame_of_job_to_job_setups(read, labels):
    assert_minutes(read(FRAME, pd.DataFrame(SETUP, index=labels, columns=labels), 2).instance)


@pytest.mark.parametrize(
    ("setups", "final", "doubted"),
    [
        (",Red,Blue,End / Red,0,6,7 / Blue,15,0,8", [7, 8, 7], False),
        (",Red,Blue,End / Red,0,6,7 / Blue,15,0,8 / End,x,x,0", [7, 8, 7], False),
        (",Red,Blue,End / Red,0,6,7 / Blue,15,0,8 / End,0,0,0", [7, 8, 7], True),
        (LIST + " / Red,end,7 / Blue,end,8", [7, 8, 7], False),
        (",Red,Blue,Fine / Red,0,6,7 / Blue,15,0,8 / Fine,0,9,0", [0, 0, 0], False),
        (LIST + " / Red,Finish,7 / Blue,Finish,8 / Finish,Red,9", [0, 0, 0], False),
    ],
)
def test_an_end_column_is_paid_last_but_a_family_without_jobs_is_not(read, setups, final, doubted):
    """Fine is Italian for the end, and a grade too. Taken for the end, it would lengthen every machine."""
    reading = read(JOBS, setups, 2)
    assert_minutes(reading.instance)
    assert reading.instance.final_setup.tolist() == [final] * 2
    assert sum("If it is a family" in note for note in reading.notes) == doubted


def test_a_long_line_is_not_split_again_for_each_of_its_columns():
    splits = []

    class Tail(str):
        def split(self, *arguments):
            splits.append(arguments)
            return super().split(*arguments)

    cells = list(map(str, range(500)))
    row = WideRow(tuple(cells[:3]), Tail(", ".join(cells[3:])), ",")
    assert [row[at] for at in range(len(row))] == cells
    assert len(splits) < 10
