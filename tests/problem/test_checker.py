import math
import random

import pytest
from oracle import load, random_instance

from pmsched import Instance, InvalidSchedule, check


def test_times_worked_by_hand():
    """Initial setup 1, job 1 until 4, setup 2, job 0 until 10, final setup 5. The empty machine costs nothing."""
    schedule = check(Instance(2, [4, 3], [[0, 9], [2, 0]], [7, 1], [5, 8]), [[1, 0], []])
    assert schedule.slots == ((1, 0, 1, 1, 4), (0, 0, 2, 6, 10))
    assert (schedule.loads, schedule.makespan, schedule.total_setup) == ((15, 0), 15, 8)


def test_it_agrees_with_the_oracle_on_random_schedules():
    for seed in range(400):
        instance, rng = random_instance(seed), random.Random(seed)
        sequences = [[] for _ in range(instance.num_machines)]
        for job in rng.sample(range(instance.num_jobs), instance.num_jobs):
            rng.choice(sequences).append(job)
        loads = [load(instance, machine, jobs) for machine, jobs in enumerate(sequences)]
        if math.inf in loads:
            with pytest.raises(InvalidSchedule):
                check(instance, sequences)
        else:
            assert check(instance, sequences).loads == pytest.approx(loads)


@pytest.mark.parametrize(
    ("sequences", "fault"),
    [
        ([[0], [1]], "'J3' is not scheduled"),
        ([[0, 2], [1, 2]], "'J3' is scheduled 2 times"),
        ([[0, 1, 2]], "1 sequences for 2 machines"),
        ([[0, -1], [1]], "-1 is not a job number"),
        ([[0, 2.0], [1]], "2.0 is not a job number"),
        ([[0, 2], [True]], "True is not a job number"),
        ([0, 1], "one list of job numbers per machine"),
        ([[1, 2], [0]], "'J1' cannot run on machine 'M2'"),
        ([[0, 1, 2], []], "'J2' is forbidden to follow 'J1'"),
        ([[2, 0], [1]], "'J3' is forbidden to come first"),
        ([[0, 2], [1]], "'J2' is forbidden to come last"),
    ],
)
def test_each_fault_is_named(sequences, fault):
    setup = [[0, None, 1], [1, 0, 1], [1, 1, 0]]
    instance = Instance(2, [[1, 1, 1], [None, 1, 1]], setup, [0, 0, None], [0, None, 0])
    with pytest.raises(InvalidSchedule, match=fault):
        check(instance, sequences)
