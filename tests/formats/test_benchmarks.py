import csv
import itertools
import math

import pytest
from oracle import SHARED, brute_force

from pmsched import InputError, check, read
from pmsched.formats.reader import read_with_notes

VALLADA = "2  2  1\n2\n\t0\t5\t1\t6\n\t1\t8\t0\t7\nSSD\nM0\n0\t1\n2\t0\nM1\n0\t3\n4\t0\n"
PCMAX = "p p_cmax 3 2\n4 5 6 0"
RABADI = "2\n2\n\n5 6 \n7 8 \n\n10 1\n2 20\n\n30 3\n4 9\n"
CICIRELLO = (
    "Problem Instance: 1\nProblem Size: 2\nBegin Generator Parameters\nTau: 0.3\nEnd Generator Parameters\n"
    "Begin Problem Specification\nProcess Times:\n5\n7\nWeights:\n2\n0\nDuedates:\n6\n9\n"
    "Setup Times:\n-1\t0\t10\n-1\t1\t20\n0\t1\t1\n1\t0\t3\nEnd Problem Specification\n"
)
PESSOA = "3\n4 5 6\n1 2 3\n3 4 5"
MTSP = "map EUC_2D 2\n 1 0 0\n2\t3.0e0\t4\n3 1 1\nEOF\n"
ATSP = (
    "NAME: three\nTYPE: ATSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX \n"
    "EDGE_WEIGHT_SECTION\n 9999 1 20 300\n9999 4000 50000\n600000 9999\nEOF\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "misleading.csv"
        path.write_bytes(text.encode())
        return path

    return save


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "sequences", "loads"),
    [
        (VALLADA, [[1, 0], []], (7 + 2 + 5, 0)),
        (VALLADA, [[], [0, 1]], (0, 6 + 3 + 8)),
        (RABADI, [[1, 0], []], (20 + 7 + 2 + 5, 0)),
        (RABADI, [[], [0, 1]], (0, 30 + 6 + 3 + 8)),
        (PCMAX, [[0, 1], [2]], (9, 6)),
        (MTSP, [[0], [1]], (10, 2 * math.sqrt(2))),  # out and back, not rounded
        (ATSP, [[0, 1]], (1 + 4000 + 50000,)),
        (ATSP, [[1, 0]], (20 + 600000 + 300,)),
    ],
)
def test_meaning_of_each_format(saved, text, sequences, loads, newline):
    assert check(read(saved(text.replace("\n", newline))), sequences).loads == pytest.approx(loads)


@pytest.mark.parametrize(
    ("text", "header"), [(VALLADA, 9), (RABADI, 4), (CICIRELLO, 17), (PCMAX, 8), (ATSP.removesuffix("999\nEOF\n"), 17)]
)
def test_every_truncation_is_refused(saved, text, header):
    for length in range(header, len(text.rstrip())):
        with pytest.raises(InputError, match=r"misleading\.csv: .*(cut short|Line \d)"):
            read(saved(text[:length]))


def test_cicirello_has_weights_due_dates_and_initial_setups(saved):
    assert check(read(saved(CICIRELLO)), [[1, 0]]).measures["tardiness"] == 2 * (20 + 7 + 3 + 5 - 6)


def test_pessoa_takes_its_machines_from_the_name_or_the_option(saved, tmp_path):
    (named := tmp_path / "wt3-2m-1.txt").write_text(PESSOA)
    assert check(read(named), [[0, 1], [2]]).measures["tardiness"] == 1 * 1 + 2 * 5 + 3 * 1
    assert read(saved(PESSOA), machines=3).num_machines == 3
    with pytest.raises(InputError, match="Give machines=N"):
        read(saved(PESSOA))


def test_tsplib_keywords_come_in_any_order(saved):
    header, rest = ATSP.split("EDGE_WEIGHT_SECTION")
    for lines in itertools.permutations(header.splitlines(keepends=True)):
        assert check(read(saved("".join(lines) + "EDGE_WEIGHT_SECTION" + rest)), [[0, 1]]).makespan == 54001


def test_tour_cut_between_lines_is_pointed_out(saved):
    _, notes = read_with_notes(saved(MTSP.replace("map", "map50")))
    assert any("suggests 50 cities, but there are 3" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VALLADA.replace("\t8", "\tx"), "Line 4: expected a number, got 'x'"),
        (VALLADA.replace("\t8", "\tinf"), "Line 4: expected a number"),
        (VALLADA.replace("\t1\t8", "\t0\t8"), "Line 4: each machine"),
        (VALLADA + "1", "Line 12: the data is complete"),
        (CICIRELLO.replace("0\t1\t1", "1\t0\t1"), "Line 20: 1 and 0 are no new pair"),
        ("9000 900 1\n900\n", "the limit is"),
        (PCMAX.replace(" 0", " 7 0"), "more than the 4"),
        (PCMAX.replace(" 0", " 7"), "a 0 must close"),
        (MTSP.replace("3 1 1", "3 1"), "Line 4: expected '3 X Y'"),
        (ATSP.replace("FULL_MATRIX", "UPPER_ROW"), "'UPPER_ROW', which is not supported"),
        (ATSP.replace("EXPLICIT", "GEO"), "'GEO', which is not supported"),
        (ATSP.replace("ATSP", "CVRP"), "'CVRP', which is not supported"),
        (ATSP.replace(": 3", ": 999999999"), "limit of 10,000"),
    ],
)
def test_damage_is_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


@pytest.mark.skipif(not (SHARED / "benchmarks").is_dir(), reason="the public instances are not here")
@pytest.mark.parametrize(
    "name", ["vallada-ruiz", "rabadi", "cicirello", "pessoa", "pcmax", "minmax-mtsp", "tsplib-atsp"]
)
def test_published_files(name):
    folder = SHARED / "benchmarks" / name
    for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
        instance = read(folder / row["file"])
        assert (instance.num_jobs, instance.num_machines) == (int(row["jobs"]), int(row["machines"]))
        if instance.num_jobs <= 6:
            assert brute_force(instance) == float(row["value"])
