import re

import pytest

from pmsched import InputError, generate
from pmsched.problem import content_digest
from pmsched.study.configuration.config_arguments import check_config_arguments
from pmsched.study.configuration.config_file import load_config, parse_overrides
from pmsched.study.planning.plan import Plan
from pmsched.study.planning.planner import make_plan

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
        ("methods=[{method: milp, solver_options: {nope: 1}}]", "methods, milp: solver_options: cpsat has no option"),
        ("methods=[{method: local-branching, improve: 'absent:f'}]", "local-branching: Cannot find the module"),
        ("baseline=milp", "baseline must be a method's label: one of lepst; got 'milp'"),
        ("processing=[9, 3]", "processing: processing needs two whole numbers"),
        ("rounding=floor", "one of down, nearest, up"),
        ("memory_limit=0", "memory_limit: "),
        ("failures=ignore", "one of stop, count"),
        ("plot_style=sepia", "one of color, grayscale"),
        ("plot_style={width: 85mm}", "plot_style, width: must be column, page or from 2 to 50 inches"),
        ("plot_style={title: false}", "did you mean titles?"),
        ("methods=[{method: lepst, resources: 3}]", "resources must be a mapping"),
        ("methods=[{method: lepst, resources: {mem_mb: 8G}}]", "mem_mb must be a whole number, got '8G'"),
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


@pytest.mark.parametrize("separator", [": ", "="], ids=["file", "--config"])
def test_files_and_a_programs_words_stay_text_and_a_functions_options_do_not(tmp_path, separator):
    keys = {
        "instances": "[2024.10, {path: a.csv, default_setup: 15}]",
        "best_known": "1.10",
        "methods": "[{command: [x, 0.50, true, '{instance}', '{output}']}, {method: m:f, best_known: 7, command: 1}]",
    }
    lines = [separator.join(pair) for pair in keys.items()]
    in_file, overrides = ([], lines) if separator == "=" else (lines, [])
    (tmp_path / "a.yaml").write_text("\n".join(["time_limit: 1", *in_file]))
    config = load_config([tmp_path / "a.yaml"], parse_overrides(overrides))
    assert (config.instances[0].path, config.best_known) == ("2024.10", "1.10")
    assert config.instances[1].model_extra == {"default_setup": 15}
    assert config.methods[0].options["command"][1:3] == ["0.50", "true"]
    assert config.methods[1].options == {"best_known": 7, "command": 1}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--config seed=2 table1", "got 'table1'. A target goes before it"),
        ("-C =2", "needs key=value"),
        ("--configfile .", "Cannot read it"),
    ],
)
def test_arguments_that_snakemake_answers_with_a_traceback_are_refused(arguments, message):
    check_config_arguments(["table1", "-c2", "--config", "seed=2", "time_limit={20: 1}", "--", "table2"])
    with pytest.raises(InputError, match=message):
        check_config_arguments(arguments.split())


@pytest.mark.parametrize(
    ("override", "changed"),
    [
        ("time_limit=4", ["lepst", "local-branching"]),
        ("threads=2", ["lepst", "local-branching"]),
        ("seed=2", ["lepst", "local-branching"]),
        ("backend=highs", ["local-branching"]),
        ("methods=[lepst, {method: local-branching, k: 10}]", ["local-branching"]),
        ("methods=[lepst, {method: local-branching, k: 20}]", []),  # the default
        ("methods=[{method: lepst, revision: b}, local-branching]", ["lepst"]),
        ("name=other", []),
        ("confidence=0.8", []),
    ],
)
def test_a_change_gives_new_keys_to_the_runs_that_it_affects(plan, override, changed):
    both = ["jobs=5", "methods=[lepst, local-branching]"]
    before = plan(*both).tasks
    assert [task.method for key, task in plan(*both, override).tasks.items() if key not in before] == changed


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


@pytest.mark.parametrize(
    ("source", "sees_it"),
    [
        ("import random, numpy, pmsched\nfrom pmsched import check\npmsched.supports", False),
        ("from pmsched.methods import milp", True),
        ("import pmsched as p\np.methods", True),
        ("import some_installed_library", True),
        ("getattr(run, name)", True),
        ("from pmsched.kit import Search", True),
    ],
)
def test_own_method_has_the_studys_back_end_if_it_could_tell(plan, tmp_path, source, sees_it):
    (tmp_path / "own.py").write_text(f"{source}\ndef solve(instance, run): pass")
    cpsat, highs = (plan("methods=own:solve", f"backend={name}").runs[0].task for name in ("cpsat", "highs"))
    assert (cpsat.backend, highs.backend) == (("cpsat", "highs") if sees_it else (None, None))
    assert (cpsat.key != highs.key) == sees_it


def test_a_changed_search_renames_only_the_runs_that_had_it(plan):
    runs = plan("methods=milp", "time_limit={20: 1, 21: 2}").runs
    assert ["cpsat" in run.task.revision for run in runs] == [False, True, False]


def test_keys_that_do_not_determine_a_run_leave_its_key(plan):
    entry = "methods=[{method: lepst, resources: {mem_mb: 900, partition: long}}]"
    others = "memory_limit=500", "failures=count", "baseline=lepst", "processing=[1, 100]", "rounding=down"
    changed = plan(entry, *others, "plot_style={width: column, titles: false}")
    assert changed.tasks.keys() == plan().tasks.keys()
    assert changed.config["plot_style"] == {"palette": "color", "width": "column", "titles": False}
    assert "rounding" not in changed.config
    changed.save()
    assert Plan.load("mine") == changed
    assert changed.runs[0].resources == {"mem_mb": 900, "partition": "long"}


def test_the_generators_choices_draw_the_instances(plan):
    task = plan("processing=[50, 60]", "rounding=up").runs[0].task
    expected = generate(jobs=5, machines=2, group="G1", processing=(50, 60), rounding="up")
    assert content_digest(task.make_instance()) == content_digest(expected)
    assert task.key not in plan().tasks
    with pytest.raises(InputError, match="rounding is for drawn instances"):
        plan("rounding=up", "instances=a.json")


@pytest.mark.parametrize(
    ("definition", "is_option"),
    [
        ("def solve(instance, run, resources): pass", True),
        ("def solve(instance, run, **options): options['resources']", True),
        ("def solve(instance, run, **options): pass", False),
        ("def solve(instance, run): pass\ndef other(resources): pass", False),
    ],
)
def test_a_function_keeps_its_option_called_resources(plan, tmp_path, definition, is_option):
    (tmp_path / "own.py").write_text(definition)
    run = plan("methods=[{method: 'own:solve', resources: {cranes: 2}}]").runs[0]
    assert (run.task.options.get("resources", {}), run.resources)[not is_option] == {"cranes": 2}
    assert not (run.task.options and run.resources)


def test_numbers_in_quotes_are_numbers(plan):
    quoted = plan(text=GRID + 'memory_limit: "2000"\nplot_style: {width: "3.5"}\n')
    assert quoted.config == plan(text=GRID + "memory_limit: 2000\nplot_style: {width: 3.5}\n").config
