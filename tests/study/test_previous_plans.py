"""A study of instances that have a previous plan."""

import pandas as pd
import pytest

from pmsched import InputError, Instance
from pmsched.analysis.rebuild import rebuild
from pmsched.formats import native
from pmsched.study.stages.gather import gather_all

# Putting the short job first has the least tardiness, 1 + 3, and changes the place of both.
REPLAN = Instance(1, [2, 1], due=[0, 0], previous=[[0, 1]])


@pytest.mark.slow
def test_the_changes_reach_the_runs_and_the_tables(bounded, start_job):
    native.write(REPLAN, "tuesday.json")
    plan = bounded(instances="tuesday.json", objective="tardiness,changes", methods="hybrid")
    assert start_job(plan).wait() == 0
    gather_all(plan)
    assert pd.read_parquet(plan.output / "runs.parquet").iloc[0][["value", "changes"]].tolist() == [4, 2]
    rebuild(plan.output, ["table1"])
    assert pd.read_csv(plan.output / "tables/table1.csv")["changes"].tolist() == [2]
    assert "then number of changes" in (plan.output / "tables/table1.md").read_text(encoding="utf-8")


def test_what_cannot_count_changes_is_refused_before_any_run(bounded):
    native.write(REPLAN, "tuesday.json")
    with pytest.raises(InputError, match="does not support a previous plan"):
        bounded(instances="tuesday.json", methods="milp")
    with pytest.raises(InputError, match="previous plan, and there is none"):
        bounded(objective="changes", methods="hybrid")
