"""`pmsched report` on a study, on a folder of studies, and on neither."""

import shutil
from pathlib import Path

import pytest

from pmsched import InputError
from pmsched.analysis.rebuild import rebuild

PUBLISHED = Path(__file__).parents[2] / "results" / "published"


@pytest.fixture
def studies(tmp_path):
    for name in ("one", "two [*]"):
        (tmp_path / name).mkdir()
        shutil.copy(PUBLISHED / "replication" / "runs.parquet", tmp_path / name)
    (tmp_path / "store").mkdir()
    return tmp_path


def made(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.csv"))


def test_a_target_is_made_for_each_study_in_a_folder(studies):
    rebuild(studies, ["table1"])
    assert made(studies) == ["one/tables/table1.csv", "two [*]/tables/table1.csv"]


@pytest.mark.parametrize(
    ("folder", "targets", "message"),
    [
        ("store", [], "store: Neither it nor a folder in it has runs.parquet"),
        ("absent", ["table1"], "absent: Neither it nor a folder in it has runs.parquet"),
        ("one", ["table1", "audit"], "has audit/schedules.parquet"),
        ("one", ["table1", "table9"], "Unknown target 'table9'"),
    ],
)
def test_what_cannot_be_made_is_refused_before_anything_is_written(studies, folder, targets, message):
    with pytest.raises(InputError, match=message):
        rebuild(studies / folder, targets)
    assert made(studies) == []


def test_damaged_rows_are_refused_with_the_name_of_the_file(studies):
    path = studies / "one" / "runs.parquet"
    data = path.read_bytes()
    path.write_bytes(data[:4] + bytes(200) + data[204:])  # the schema is at the end, and stays whole
    with pytest.raises(InputError, match=r"runs\.parquet: It is damaged"):
        rebuild(studies / "one", ["table1"])
