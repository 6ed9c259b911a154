"""`template` and `convert` write a workbook that reads back as the same instance."""

import json
from datetime import datetime
from itertools import takewhile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from pmsched import Instance, read
from pmsched.formats import native
from pmsched.tables.template.workbook import difference

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*/case.json"))


def assert_same(first, second):
    assert (first.job_names, first.machine_names, first.unit) == (second.job_names, second.machine_names, second.unit)
    for key in ("processing", "initial_setup", "final_setup"):
        np.testing.assert_array_equal(getattr(first, key), getattr(second, key))
    for machine in range(first.num_machines):
        np.testing.assert_array_equal(first.setup_on(machine), second.setup_on(machine))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_every_case_comes_back_the_same(path, pmsched, tmp_path, monkeypatch):
    case = json.loads(path.read_text(encoding="utf-8"))
    monkeypatch.chdir(path.parent)
    source, *options = takewhile(lambda word: word != "--time-limit", case["args"])
    statuses = {pmsched("convert", source, tmp_path / name, *options).status for name in ("a.json", "a.xlsx")}
    if statuses == {2}:
        assert "makespan" not in case or "or_mentions" in case
        assert not list(tmp_path.glob("a.*"))
    else:
        assert statuses == {0}
        assert_same(read(tmp_path / "a.json"), read(tmp_path / "a.xlsx"))


def random_instance(seed):
    rng = np.random.default_rng(seed)
    jobs, machines = rng.integers(1, 7), rng.integers(1, 4)
    families = rng.integers(1, 4) if seed % 2 else None

    def times(*shape):
        return np.where(rng.random(shape) < 0.1, np.inf, rng.integers(0, 90, shape) / rng.choice([1, 3, 7]))

    def names(count, *styles):
        style = styles[rng.integers(len(styles))]
        return [style.format(at + 1, "ABCDEFG"[at]) for at in range(count)]

    processing = np.tile(times(jobs), (machines, 1)) if seed % 3 else times(machines, jobs)
    processing[rng.random(processing.shape) < 0.2] = np.inf
    processing[0, np.isinf(processing).all(axis=0)] = 5
    size = families or jobs
    return Instance(
        int(machines),
        processing,
        times(rng.choice([1, machines]), size, size),
        *([None, times(jobs), times(machines, jobs)][rng.integers(3)] for _ in range(2)),
        family=families and rng.integers(0, families, jobs),
        family_names=families and names(families, "F{0}", "{1}", "Rot, {0}", "{0}0"),
        job_names=names(jobs, "J{0}", "00{0}", "={0}+1", "Pão {0}; <b>", "{0}"),
        machine_names=names(machines, "M{0}", "line_{0}", "High speed {1}", "Press (old) {0}", "{0}"),
        unit=[None, "min", "h"][rng.integers(3)],
    )


def test_random_instances_come_back_the_same(pmsched):
    for seed in range(40):
        native.write(instance := random_instance(seed), "in.json")
        outcome = pmsched("convert", "in.json", "out.xlsx")
        assert outcome.status == 0, (seed, outcome.err)
        assert_same(instance, read("out.xlsx"))


def test_what_a_workbook_cannot_hold_is_not_written(pmsched):
    native.write(Instance(1, [1, 2, 3], job_names=["a", "b", "Total"]), "in.json")
    Path("out.xlsx").write_bytes(b"older")
    status, _, err = pmsched("convert", "in.json", "out.xlsx")
    assert (status, Path("out.xlsx").read_bytes()) == (2, b"older")
    assert ".json" in err


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"plan_start": datetime(1949, 3, 1)}, "1950 to 2999"), ({"previous": [[0, 1]]}, "previous plan")],
)
def test_what_no_workbook_holds_is_not_blamed_on_names(pmsched, fields, cause):
    native.write(Instance(1, [1, 2], unit="h", **fields), "in.json")
    status, _, err = pmsched("convert", "in.json", "out.xlsx")
    assert (status, cause in err, "Rename" in err) == (2, True, False)


def test_a_difference_within_a_family_is_seen():
    by_family = Instance(1, [1, 1, 1], [[2, 3], [4, 5]], family=[0, 0, 1])
    assert difference(by_family, Instance(1, [1, 1, 1], by_family.setup)) is None
    assert "setups" in difference(by_family, by_family.replace(setup=[[9, 3], [4, 5]]))


def test_no_input_and_no_filled_template_is_overwritten(pmsched):
    before = Path("plant.xlsx").read_bytes()
    assert pmsched("convert", "plant.xlsx", "./plant.xlsx").status == 2
    assert pmsched("convert", "three-jobs.json", "plant.xlsx", "--products", "plant.xlsx").status == 2
    assert pmsched("template", "plant.xlsx").status == 2
    assert Path("plant.xlsx").read_bytes() == before


def test_the_template_has_notes_and_can_be_filled_in(pmsched):
    assert pmsched("template", "mine.xlsx").status == 0
    book = openpyxl.load_workbook("mine.xlsx")
    assert [cell.value for sheet in book.worksheets[:-1] for cell in sheet[1] if not cell.comment] == []
    book["Jobs"].delete_rows(2, 6)
    for row in (["007", "Black", 50], ["008", "Red", 40, "Line 1"], ["009", "Red", 30]):
        book["Jobs"].append(row)
    book.save("mine.xlsx")
    status, out, err = pmsched("solve", "mine.xlsx", "--json")
    # Line 1 is set up for White, so 008 ends after 20 + 40. Line 2 runs 009, changes over in 30, and runs 007.
    # It is better for 009 to follow 008, at 90, while Line 2 runs 007 alone.
    assert (status, json.loads(out)["makespan"]) == (0, 90)
    assert "ignored" not in err.lower().replace("ignored sheets of 'mine.xlsx': 'notes'", "")


def test_the_milp_is_written_for_the_objective_or_refused_with_its_cause(pmsched, tmp_path):
    assert pmsched("convert", "three-jobs.json", "model.lp", "--objective", "setup").status == 0
    assert "obj: +1 Z" in (tmp_path / "model.lp").read_text()
    refused = pmsched("convert", "week.xlsx", "model.mps", "--plan-start", "2027-03-01 06:00")
    assert refused.status == 2
    assert "The MILP does not support shifts" in refused.err
