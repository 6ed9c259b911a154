"""The previous plan of an instance, and the measure `changes`."""

import json

import pytest

from pmsched import InputError, Instance, check, solve
from pmsched.formats import native
from pmsched.problem import content_digest

# Jobs 0, 1, 2 were on the first machine, 3 on the second and 4 on one that has gone. Job 5 is new.
PLANT = Instance(2, [4, 3, 2, 5, 1, 1], previous={"sequences": [[0, 1, 2], [3]], "displaced": [4]})


@pytest.mark.parametrize(
    ("sequences", "changed"),
    [
        ([[0, 1, 2, 5], [3, 4]], {4}),
        ([[0, 5, 1, 2], [3, 4]], {1, 4}),  # 2 still follows 1
        ([[5, 0, 1, 2], [3, 4]], {0, 4}),
        ([[1, 2], [3, 0, 4, 5]], {0, 1, 4}),  # 1 follows no job now
        ([[3, 4, 5], [0, 1, 2]], {0, 1, 2, 3, 4}),
    ],
)
def test_a_change_is_another_machine_or_another_predecessor(sequences, changed):
    schedule = check(PLANT, sequences)
    assert set(schedule.changed_jobs) == changed
    assert schedule.measures["changes"] == len(changed)


def test_without_a_previous_plan_there_is_no_such_measure():
    plain = PLANT.replace(previous=None)
    assert "changes" not in check(plain, [[0, 1, 2], [3, 4, 5]]).measures
    with pytest.raises(InputError, match="previous plan, and there is none"):
        solve(plain, objective="tardiness,changes")


def test_it_is_stored_copied_and_part_of_the_digest():
    text = native.dumps(PLANT)
    assert json.loads(text)["format"] == 3
    assert native.loads(text).previous == PLANT.replace(unit="h").previous == PLANT.previous
    others = [PLANT.replace(previous=other) for other in (None, [[], []], [[0, 1, 2], [3]], [[1, 0, 2], [3]])]
    assert len({content_digest(instance) for instance in (PLANT, *others)}) == 5


@pytest.mark.parametrize(
    ("previous", "message"),
    [
        ([[0]], "each of 2 machines"),
        ("ab", "each of 2 machines"),
        ([[0], 1], r"sequences\[1\] must be a list"),
        ([[0], [6]], r"sequences\[1\]\[0\] must be a job number from 0 to 5"),
        ([[0], [True]], "must be a job number"),
        ({"sequences": [[0], [1]], "displaced": [1]}, r"displaced\[0\] is job 1, which the previous plan has twice"),
        ({"sequence": [[0], [1]]}, "takes the key sequences"),
    ],
)
def test_a_faulty_previous_plan_is_refused(previous, message):
    with pytest.raises(InputError, match=message):
        PLANT.replace(previous=previous)


@pytest.mark.parametrize("method", ["lepst", "milp", "local-branching", lambda instance, run: None])
def test_a_method_that_cannot_count_changes_refuses(method):
    with pytest.raises(InputError, match="does not support a previous plan"):
        solve(PLANT, method)
    with pytest.raises(InputError, match="does not support the objective changes"):
        solve(PLANT, method, objective="changes")


def test_ties_in_the_makespan_go_to_fewer_changes():
    """The work of 16 splits evenly as 0, 1, 4 and 3, 2, 5, which moves 2 and 4. Keeping 0, 1, 2 together takes 9."""
    result = solve(PLANT)
    assert (result.makespan, result.measures["changes"]) == (8, 2)
