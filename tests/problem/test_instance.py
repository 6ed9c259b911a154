import math

import numpy as np
import pytest
from oracle import brute_force, random_instance

from pmsched import InputError, Instance


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"machines": 0}, "number of machines"),
        ({"machines": 2.0}, "whole number"),
        ({"machines": True}, "whole number"),
        ({"processing": []}, "number of jobs"),
        ({"processing": 3}, "processing must have"),
        ({"processing": [1, -2]}, r"processing\[1\] must not be negative"),
        ({"processing": [1, math.nan]}, r"processing\[1\]"),
        ({"processing": [1, 1e13]}, "limit"),
        ({"processing": [1, 10**400]}, "only numbers"),
        ({"processing": ["1", "2"]}, "only numbers"),
        ({"processing": [[1, 2], [3]]}, "equal length"),
        ({"processing": [[1, 2]] * 3}, "2 rows of 2"),
        ({"setup": [[0, 1, 2]] * 2}, "2 x 2"),
        ({"setup": [[0, -1], [1, 0]]}, r"setup\[0\]\[1\] must not be negative"),
        ({"setup": [[[0, 1], [1, 0]]] * 3}, "2 x 2"),
        ({"setup": [[[0, 1], [1, 0]]], "setup_index": [0, 1]}, "setup_index"),
        ({"initial_setup": [1]}, "initial_setup must have 2"),
        ({"final_setup": [1, -math.inf]}, r"final_setup\[1\]"),
        ({"job_names": ["a", "a"]}, "Two jobs have the name 'a'"),
        ({"machine_names": ["a"]}, "2 machines but 1"),
    ],
)
def test_bad_data_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"machines": 2, "processing": [1, 2]} | arguments)


def test_none_forbids_and_the_diagonal_is_ignored():
    instance = Instance(2, [[1, None], [2, 3]], [[None, None], [4, -1]])
    assert instance.processing.tolist() == [[1, math.inf], [2, 3]]
    assert instance.setup_on(1).tolist() == [[0, math.inf], [4, 0]]


def test_equal_setup_matrices_are_stored_once():
    first, second = [[0, 1], [2, 0]], [[0, 1], [3, 0]]
    instance = Instance(3, [1, 1], [first, second, first])
    assert len(instance.setup) == 2
    assert [instance.setup_on(machine).tolist() for machine in range(3)] == [first, second, first]


def test_it_neither_changes_nor_follows_the_callers_arrays():
    processing, setup = np.ones(2), np.ones((2, 2))
    instance = Instance(1, processing, setup)
    processing[0] = 9
    assert (instance.processing[0, 0], setup[0, 0]) == (1, 1)
    for array in instance.processing, instance.setup, instance.initial_setup, instance.setup_index:
        assert not array.flags.writeable
    with pytest.raises(AttributeError):
        instance.num_machines = 2


def test_the_horizon_is_never_below_the_optimum():
    for seed in range(200):
        instance = random_instance(seed, max_jobs=4)
        optimum = brute_force(instance)
        assert optimum == math.inf or optimum <= instance.horizon * (1 + 1e-12)
