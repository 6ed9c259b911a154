"""Every Python name that the release's docs show keeps its import path and its parameters."""

import inspect
from pkgutil import resolve_name

import pytest

import pmsched

# The parameters before the star may be given by position.
PARAMETERS = {
    "pmsched:read": "path * setups machines",
    "pmsched:solve": "instance method * time_limit threads seed backend start on_progress should_stop",
    "pmsched:check": "instance sequences *",
    "pmsched:generate": "* jobs machines group seed replication",
    "pmsched:Instance": (
        "machines processing setup initial_setup final_setup * setup_index job_names machine_names unit"
    ),
    "pmsched:Run": "instance * time_limit threads seed backend on_progress should_stop",
    "pmsched:Result": "status schedule lower_bound runtime trace bound_trace reason *",
    "pmsched.formats:read_schedule": "path instance * order",
    "pmsched.formats:write_schedule": "solved path *",
    "pmsched.formats:native.write": "instance path *",
    "pmsched.formats.tables:read_tables": "jobs setups machines * columns sheets units default_setup decimal encoding",
    "pmsched.plots.gantt:draw_gantt": "solved path *",
    "pmsched.problem:check": "instance sequences *",
    "pmsched.mip:peak_memory": "num_jobs num_machines backend threads *",
    "pmsched.mip.rows:within": "centre radius *",
    "pmsched.mip.rows:beyond": "centre radius *",
}
OTHER_NAMES = [
    *("pmsched:InputError", "pmsched:InvalidSchedule", "pmsched:Schedule", "pmsched:Status"),
    *("pmsched.mip.model:Model", "pmsched.bounds.paper", "pmsched.methods.lepst", "pmsched.methods.local_branching"),
]


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_released_call_still_fits(name):
    positional, keywords = (part.split() for part in PARAMETERS[name].split("*"))
    signature = inspect.signature(resolve_name(name))
    given = {parameter: parameter for parameter in [*positional, *keywords]}
    by_position = signature.bind(*positional, **{keyword: keyword for keyword in keywords})
    assert by_position.arguments == signature.bind(**given).arguments == given


@pytest.mark.parametrize("name", OTHER_NAMES)
def test_a_released_name_can_be_imported(name):
    assert resolve_name(name).__name__ == name.rpartition(":")[2]


def test_a_released_program_gives_the_same_answers(released):
    """Jobs of 4, 3 and 5: the first two share a machine, with a setup of 1 between them."""
    seen = {}

    def method(instance, run, order):
        run.offer(order)
        run.raise_bound(8)
        seen.update(settings=(run.time_limit, run.threads, run.seed, run.backend), best=run.best.makespan)
        seen.update(finished=run.finished, in_time=0 < run.remaining <= 60)

    instance = pmsched.Instance(2, processing=[4, 3, 5], setup=[[0, 1, 2], [2, 0, None], [1, 1, 0]])
    result = pmsched.solve(instance, method=method, time_limit=60, seed=7, order=[[0, 1], [2]])
    assert seen == {"settings": (60, 1, 7, "cpsat"), "best": 8, "finished": True, "in_time": True}
    assert (result.status, result.makespan, result.lower_bound, result.reason) == ("optimal", 8, 8, None)
    assert (result.sequences, result.trace[-1][1], result.bound_trace[-1][1]) == ([[0, 1], [2]], 8, 8)
    assert {"makespan", "lower_bound", "status", "sequences", "runtime", "trace"} <= set(result.to_dict())
    assert list(result.to_frame())[:5] == ["job", "machine", "setup", "start", "end"]
    assert (list(result.schedule.loads), result.schedule.total_setup) == ([8, 5], 1)
    with pytest.raises(pmsched.InvalidSchedule) as refusal:
        pmsched.check(instance, [[0, 1], []])
    assert len(refusal.value.faults) == 1
    assert issubclass(pmsched.InputError, ValueError)

    reading = resolve_name("pmsched.formats.tables:read_tables")(
        released / "orders.csv", released / "changeovers.csv", machines=2
    )
    assert (reading.instance.num_jobs, reading.instance.num_machines) == (6, 2)
    assert reading.instance.setup_on(0)[0].tolist()[1:] == [2, 10, 10, 15, 15]  # a matrix by job, not by family
    assert reading.notes
