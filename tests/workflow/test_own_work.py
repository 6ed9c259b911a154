"""A user's own instances and method."""

import json
import re

import pytest

import pmsched

pytestmark = pytest.mark.slow


def native(*processing):
    setup = [[1] * len(processing)] * len(processing)
    return json.dumps({"format": 1, "machines": 2, "processing": processing, "setup": setup})


def test_editing_one_file_reruns_only_its_runs(study):
    study.write("week/a b.json", native(4, 3, 2))
    study.write("week/b.json", native(8, 3, 2))
    study.write("week/no way.json", native(8, None, 2))
    study.write("plant/orders.csv", "job,duration\nA,5\nB,5\n")
    study.write("plant/setups.csv", "from,to,setup\nA,B,2\nB,A,3\n")
    plant = {"path": "plant/orders.csv", "setups": "plant/setups.csv", "machines": 1}
    study.configure(instances=["week/*.json", plant], methods=["milp"], machines=None, jobs=None, groups=None)

    assert len(study.solves("table1")) == 4
    rows = study.runs()[["instance", "group", "replication", "makespan", "status"]].fillna(-1)
    assert rows.to_numpy().tolist() == [
        ["plant/orders.csv", "plant", 1, 5 + 2 + 5, "optimal"],
        ["week/a b.json", "week", 1, 3 + 1 + 2, "optimal"],
        ["week/b.json", "week", 2, 8, "optimal"],
        ["week/no way.json", "week", 3, -1, "infeasible"],
    ]

    study.write("plant/setups.csv", "from,to,setup\nA,B,4\nB,A,3\n")
    (study.folder / "week/b.json").rename(study.folder / "week/c.json")
    assert len(study.solves()) == 1
    assert study.runs()["makespan"][0] == 5 + 3 + 5


def test_the_manuals_example_runs(study, checkout):
    manual = (checkout / "docs/study.md").read_text().partition("## Your own method")[2]
    study.write("my_module.py", re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    study.write("study.yaml", re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1])
    study.run("gather", "--config", "replications=1")

    runs = study.runs()
    assert runs["method"].tolist() == ["lepst", "restarts", "restarts-10"]
    instance = pmsched.generate(jobs=20, machines=3, group="G4")
    assert [pmsched.check(instance, schedule).makespan for schedule in runs["schedule"]] == runs["makespan"].tolist()
    assert json.loads(runs["options"][2]) == {"tries": 10}
