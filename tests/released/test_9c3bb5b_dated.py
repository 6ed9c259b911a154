"""What the second release wrote for a plant with families and dates still opens, and means the same."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import pmsched
from pmsched.formats import native, read_schedule
from pmsched.problem import content_digest
from pmsched.study.configuration.config_file import load_config
from pmsched.study.planning.plan import Plan
from pmsched.study.planning.planner import make_plan
from pmsched.study.planning.progress import StudyProgress
from pmsched.study.stages.gather import gather_all

FILES = Path(__file__).parent / "9c3bb5b" / "dated"


def test_the_native_instance_is_written_as_before():
    stored = (FILES / "plant.json").read_text(encoding="utf-8")
    assert json.loads(native.dumps(pmsched.read(FILES / "plant.json"))) == json.loads(stored)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_plan_opens_with_its_order_and_its_times(suffix):
    schedule = read_schedule(FILES / f"plan.{suffix}", pmsched.read(FILES / "plant.json"))
    stored = json.loads((FILES / "plan.json").read_text(encoding="utf-8"))
    assert [list(sequence) for sequence in schedule.sequences] == stored["sequences"]
    assert schedule.measures == stored["measures"]
    assert [(slot.start, slot.end) for slot in schedule.slots] == [(r["start"], r["end"]) for r in stored["schedule"]]


@pytest.mark.parametrize(("name", "as_read"), [("plant", "workbook"), ("template", "template")])
def test_a_workbook_gives_the_same_instance(name, as_read):
    stored = pmsched.read(FILES / f"{as_read}.json")
    read = pmsched.read(FILES / f"{name}.xlsx", objective="tardiness", plan_start="2027-03-01T06:00")
    assert (read.job_names, read.machine_names) == (stored.job_names, stored.machine_names)
    assert content_digest(read) == content_digest(stored)


def test_the_run_keeps_its_key_and_its_result(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "folder"))
    plan = make_plan(load_config([Path("study.yaml")]))
    assert list(plan.tasks) == list(Plan.load("dated").tasks)
    assert StudyProgress(plan).missing == []
    gather_all(plan)
    old, new = (pd.read_parquet(root / "results/dated/runs.parquet") for root in (FILES, Path()))
    pd.testing.assert_frame_equal(new[old.columns], old)
