import math
import statistics

import pytest
from oracle import brute_force, load, random_instance

from pmsched import Instance, check, generate, solve
from pmsched.bounds import paper_bound
from pmsched.methods.lepst import lepst


def plain_lepst(instance, alpha):
    sequences = [[] for _ in range(instance.num_machines)]
    loads, waiting = [0.0] * instance.num_machines, list(range(instance.num_jobs))
    while waiting:
        times = {
            (job, k): (instance.processing[k, job], instance.setup_on(k)[jobs[-1], job] if jobs else first[job])
            for job in waiting
            for k, (jobs, first) in enumerate(zip(sequences, instance.initial_setup, strict=True))
        }
        times = {key: pair for key, pair in times.items() if sum(pair) < math.inf}
        if not times:
            return None
        job, _ = max(times, key=lambda key: alpha * times[key][0] + (1 - alpha) * times[key][1])
        machine = min((k for j, k in times if j == job), key=lambda k: loads[k] + sum(times[job, k]))
        loads[machine] += sum(times[job, machine])
        sequences[machine].append(job)
        waiting.remove(job)
    return sequences if all(load(instance, k, jobs) < math.inf for k, jobs in enumerate(sequences)) else None


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_it_follows_the_equations_written_out(alpha):
    for seed in range(150):
        instance = random_instance(seed, max_jobs=12, max_machines=4)
        assert lepst(instance, alpha) == plain_lepst(instance, alpha)


def test_a_long_setup_moves_a_job_forward():
    """After job 0, job 2 weighs (2 + 9) / 2 and job 1 (6 + 1) / 2; by processing time alone job 1 leads."""
    instance = Instance(1, [8, 6, 2], [[0, 1, 9], [1, 0, 1], [1, 1, 0]])
    assert lepst(instance, 0.5) == [[0, 2, 1]]
    assert solve(instance, "lepst", alpha=1).sequences == [[0, 1, 2]]


def test_a_dead_end_is_not_called_infeasible():
    instance = Instance(1, [9, 1], [[0, None], [1, 0]])
    assert brute_force(instance) == 11
    assert solve(instance, "lepst").status == "no-solution"


@pytest.mark.parametrize(
    ("group", "expected"), [("G1", 3.00), ("G2", 5.37), ("G3", 11.43), ("G4", 21.38), ("G5", 27.15)]
)
def test_mean_gaps_at_5_by_100(group, expected):
    """The expected means are of 200 instances from an independent generator."""
    gaps = []
    for replication in range(1, 101):
        instance = generate(jobs=100, machines=5, group=group, replication=replication)
        gaps.append(100 * (check(instance, lepst(instance, 0.5)).makespan / paper_bound(instance) - 1))
    standard_error = statistics.stdev(gaps) * math.sqrt(1 / 100 + 1 / 200)
    assert statistics.mean(gaps) == pytest.approx(expected, abs=3 * standard_error)
