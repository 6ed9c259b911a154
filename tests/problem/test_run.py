import math

import pytest

from pmsched import InputError, Instance, InvalidSchedule, Run, solve

INSTANCE = Instance(2, [4, 3, 2])
POOR, BEST = [[0, 1, 2], []], [[0], [1, 2]]


def test_only_improvements_are_recorded_and_meeting_the_bound_finishes():
    seen = []
    run = Run(INSTANCE, time_limit=math.inf, on_progress=seen.append)
    assert run.result().status == "no-solution"
    for sequences in POOR, BEST, POOR, BEST:
        run.offer(sequences)
    run.raise_bound(4)
    run.raise_bound(3)
    assert not run.finished
    run.raise_bound(5)
    assert run.finished
    assert [(result.makespan, result.lower_bound) for result in seen] == [(9, 0), (5, 0), (5, 4), (5, 5)]
    assert [result.status for result in seen] == ["feasible"] * 3 + ["optimal"]


def test_one_unit_in_a_trillion_is_not_a_proof():
    run = Run(Instance(1, [10**12 - 1, 1]), time_limit=math.inf)
    run.offer([[0, 1]])
    run.raise_bound(10**12 - 1)
    assert run.result().status == "feasible"


@pytest.mark.parametrize("claim", [lambda run: run.raise_bound(6), lambda run: run.declare_infeasible("Why not.")])
def test_a_claim_that_a_schedule_refutes_is_an_error(claim):
    run = Run(INSTANCE, time_limit=1)
    claim(run)
    with pytest.raises(RuntimeError):
        run.offer(BEST)


def test_the_clock_and_the_user_finish_a_run():
    assert Run(INSTANCE, time_limit=1e-12).finished
    assert Run(INSTANCE, time_limit=math.inf, should_stop=lambda: True).finished


def test_an_own_method_gets_its_settings_and_is_checked():
    def method(instance, run, answer):
        assert (run.time_limit, run.threads, run.seed, run.best.makespan) == (7, 2, 3, 9)
        return answer

    settings = {"time_limit": 7, "threads": 2, "seed": 3, "start": POOR}
    assert solve(INSTANCE, method, answer=BEST, **settings).makespan == 5
    assert solve(INSTANCE, method, answer=None, **settings).makespan == 9
    with pytest.raises(InvalidSchedule):
        solve(INSTANCE, method, answer=[[0], [1]], **settings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instance": "jobs.json"}, "needs an Instance"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"time_limit": "5"}, "time limit"),
        ({"threads": 0}, "threads"),
        ({"threads": 1.5}, "threads"),
        ({"seed": -1}, "seed"),
        ({"backend": "cplex"}, "choose from cpsat"),
        ({"method": "lb"}, "Unknown method 'lb'"),
        ({"method": "no_such_module:solve"}, "Cannot load"),
        ({"method": "math:pi"}, "not a function"),
        ({"k": 3}, "no option 'k'; it has alpha"),
        ({"alpha": 2}, "Option 'alpha'"),
        ({"method": "local-branching", "k": 0}, "Option 'k'"),
        ({"start": [[0], [1]]}, "not scheduled"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(**{"instance": INSTANCE, "method": "lepst"} | arguments)
