import re

import pytest

from pmsched import InputError
from pmsched.study.config_file import load_config, parse_overrides
from pmsched.study.planner import make_plan

GRID = "machines: [2]\njobs: [5, 20, 21]\ngroups: [G1]\nreplications: 1\nmethods: [lepst]\ntime_limit: 3\n"


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def plan(*overrides, text=GRID):
        (tmp_path / "mine.yaml").write_text(text)
        return make_plan(load_config([tmp_path / "mine.yaml"], parse_overrides(overrides)))

    return plan


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("replication=2", "replication: unknown key; did you mean replications?"),
        ("methods=[milp, lpest]", "methods, entry 2: Unknown method 'lpest'"),
        ("methods=[{method: local-branching, kk: 3}]", "has no option 'kk'"),
        ("methods=[lepst, {method: lepst, alpha: 1}]", "'lepst' is listed 2 times"),
        ("methods=[{method: hybrid, backend: highs}]", "hybrid uses no back end"),
        ("methods=[]", "methods: "),
        ("methods=['absent:solve']", "Cannot find the module"),
        ("methods=['../x:solve']", "must have the form module:function"),
        ("groups=[G6]", "'G6' is not one of G1"),
        ("groups=[{name: x, low: 1, high: 0}]", "low <= high"),
        ("groups=[{name: G1, low: 0, high: 1}]", "paper's name"),
        ('groups=[{name: "a\\nb", low: 0, high: 1}]', "control characters"),
        ("jobs=[5, 5]", "5 is listed 2 times"),
        ("jobs=2.5", "jobs, entry 1"),
        ("threads=true", "must be a number"),
        ("time_limit=0", "time_limit: Input should be greater than 0"),
        ("time_limit=nan", "time_limit: "),
        ("time_limit={20: 1}", "goes up to 20 jobs"),
        ("backend=cplex", "one of cpsat, gurobi, highs"),
        ("confidence=95", "less than 1"),
        ("replications=1000000000000", "the limit is 100,000"),
        ("instances=none/*.json", "no file matches"),
        ("instances={path: mine.yaml, colums: 1}", "unknown key 'colums'"),
        ("format=2", "upgrade"),
        *((f"name={name}", "names a folder") for name in ("a/b", "..", "a..b", "$x", "it's", 'a"', "a&b", "-x")),
        ("name=Store", "another use"),
    ],
)
def test_refusal_names_the_cause(plan, override, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan(override)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID + "jobs: [7]\n", "Line 7: the key 'jobs' is given twice"),
        (GRID + "seed: [1\n", "not valid YAML"),
        (GRID.replace("limit: 3", "limit: 1:30"), "got '1:30'"),
        ("", "key: value"),
        ("methods: [lepst]\ntime_limit: 1\njobs: 5\n", "lacks machines, groups, replications"),
    ],
)
def test_faulty_file_is_refused(plan, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan(text=text)


def test_file_inherits_nothing_from_the_default_one(plan, tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(GRID + "name: quick\nbackend: highs\n")
    assert (plan().name, plan().config["backend"]) == ("mine", "cpsat")
    assert load_config().backend == "highs"


def test_names_that_look_like_numbers_stay_text(plan):
    text = GRID.replace("[lepst]", "[{method: lepst, name: 1.10}, {method: lepst, name: no}]") + "name: 007\ninstances:"
    assert [plan(text=text).name, *(run.label for run in plan(text=text).runs[:2])] == ["007", "1.10", "no"]


def test_time_limit_grows_with_the_size_and_a_variant_sets_its_own(plan):
    runs = plan("time_limit={20: 5, 100: 30}", "methods=[lepst, {name: b, method: lepst, time_limit: 2}]").runs
    assert [run.task.time_limit for run in runs] == [5, 2, 5, 2, 30, 2]


def test_other_spellings_name_the_same_runs(plan):
    spelt = ["groups=[{name: low, low: 0.01, high: 0.1}]", "time_limit={50: 3.0}", "jobs=[21, 20, 5]"]
    assert plan(*spelt, "methods=[{name: x, method: lepst, alpha: 0.50}]").tasks.keys() == plan().tasks.keys()


def test_own_method_follows_its_imports_and_gets_typed_options(plan, tmp_path):
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack/entry.py").write_text("import numpy\nfrom .moves import solve\nraise SystemExit\n")

    def task(moves, *overrides):
        (tmp_path / "pack/moves.py").write_text(moves)
        return plan("methods=[{method: 'pack.entry:solve', n: 3, fast: false}]", *overrides).runs[0].task

    assert task("a = 1").options == {"n": 3, "fast": False}
    assert task("a = 1", "backend=highs").key == task("a = 1").key != task("a = 2").key
    assert task("a = run.backend", "backend=highs").key != task("a = run.backend").key
