import hashlib

import numpy as np
import pytest

from pmsched import InputError, generate
from pmsched.problem import GROUPS, Group


def digest(instance):
    return hashlib.sha256(repr((instance.processing[0].tolist(), instance.setup[0].tolist())).encode()).hexdigest()[:16]


def test_golden_instances():
    """If these change, raise the generator's REVISION: stored runs are of the old instances."""
    instance = generate(jobs=4, machines=2, group="G5", seed=1, replication=1)
    assert instance.processing[0].tolist() == [45, 41, 97, 75]
    assert instance.setup[0].tolist() == [[0, 8, 17, 16], [10, 0, 20, 16], [9, 14, 0, 35], [22, 16, 20, 0]]
    assert digest(generate(jobs=100, machines=5, group="G3", seed=7, replication=30)) == "8478825ae5a788ad"


@pytest.mark.parametrize("group", GROUPS.values(), ids=GROUPS)
def test_times_fill_their_ranges(group):
    instance = generate(jobs=1000, machines=3, group=group.name)
    times = instance.processing[0]
    assert set(times) == set(range(1, 101))
    between = ~np.eye(1000, dtype=bool)
    shorter, setups = np.minimum.outer(times, times)[between], instance.setup[0][between]
    assert (np.floor(group.low * shorter) <= setups).all()
    assert (setups <= group.high * shorter).all()
    assert setups.mean() == pytest.approx((group.low + group.high) / 2 * shorter.mean() - 0.5, abs=0.1)


def test_every_argument_but_the_groups_name_changes_the_instance():
    base = {"jobs": 8, "machines": 2, "group": "G4", "seed": 1, "replication": 1}
    changes = [{}, {"machines": 3}, {"group": "G5"}, {"seed": 2}, {"replication": 2}]
    assert len({digest(generate(**base | change)) for change in changes}) == len(changes)
    assert digest(generate(**base | {"group": Group("mine", 0.1, 0.5)})) == digest(generate(**base))


def test_bad_groups_are_refused():
    with pytest.raises(InputError, match="choose from G1"):
        generate(jobs=3, machines=1, group="G6")
    with pytest.raises(InputError, match="low <= high"):
        Group("reversed", 0.5, 0.1)
