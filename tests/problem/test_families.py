import numpy as np
import pytest

from pmsched import InputError, Instance, check
from pmsched.formats import native
from pmsched.problem import content_digest, to_integers


def test_an_instance_is_the_same_by_family_and_by_job():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        jobs, families = rng.integers(1, 7), rng.integers(1, 5)
        family, processing = rng.integers(families, size=jobs), rng.integers(0, 9, jobs)
        matrices = np.tile(rng.choice([0, 2, 4, 6.5, np.inf], (families, families)), (3, 1, 1))
        matrices[1, rng.integers(families), rng.integers(families)] = 99.25  # often where no pair of jobs pays it
        compact = Instance(3, processing, matrices, family=family)
        expanded = Instance(3, processing, matrices[:, family][:, :, family])
        assert content_digest(compact) == content_digest(expanded)
        assert (compact.horizon, compact.grain) == (expanded.horizon, expanded.grain)
        np.testing.assert_array_equal(compact.setup, expanded.setup)
        np.testing.assert_array_equal(to_integers(compact, 10**6).setup, to_integers(expanded, 10**6).setup)


def test_fifty_thousand_jobs_are_never_expanded():
    """Two families in turn pay 2 and 3 in turn, and the diagonal is paid once."""
    family = np.append(np.arange(49_999) % 2, 0)
    instance = native.loads(native.dumps(Instance(2, np.ones(50_000), [[7, 2], [3, 0]], family=family)))
    assert check(instance, [range(50_000), []]).total_setup == 24_999 * 5 + 7
    assert to_integers(instance, 10**9, keep_families=True).setup.tolist() == [[[7, 2], [3, 0]]]
    assert content_digest(instance) != content_digest(instance.replace(family=1 - family))
    with pytest.raises(InputError, match="needs the setups by job"):
        instance.setup_on(0)
