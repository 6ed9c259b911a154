import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmsched import Instance
from pmsched.problem import FORBIDDEN, to_integers

TIMES = st.lists(st.just(0.0) | st.floats(1e-12, 1e12) | st.integers(0, 10**12), min_size=1, max_size=6)


@pytest.mark.parametrize(
    ("times", "grain"),
    [([6, 9, None], 3), ([0.1, 0.25], Fraction(1, 20)), ([240 / 7 / 60, 1], Fraction(1, 7)), ([0, 0], 1)],
)
def test_grain(times, grain):
    assert Instance(1, times).grain == grain


@given(st.lists(st.integers(1, 10**5), min_size=1, max_size=6), st.sampled_from([1, 3, 60, 100, 3600, 10**4]))
def test_fractions_are_scaled_exactly(numerators, denominator):
    data = to_integers(Instance(1, [numerator / denominator for numerator in numerators]), 2**40)
    assert data.exact
    assert data.step == Fraction(math.gcd(*numerators), denominator)
    assert [int(steps) * data.step * denominator for steps in data.processing[0]] == numerators


@given(TIMES, st.sampled_from([10, 2**16, 2**40]))
def test_steps_never_overstate_a_time_and_stay_within_the_horizon(times, max_horizon):
    data = to_integers(Instance(1, times), max_horizon)
    steps = data.processing[0].tolist()
    assert sum(steps) <= min(data.horizon, max_horizon, data.to_steps(math.fsum(times)))
    for count, time in zip(steps, times, strict=True):
        if data.exact:
            assert data.to_time(count) == pytest.approx(time, rel=1e-14, abs=0)
        else:
            assert count * data.step <= Fraction(time) < (count + 1) * data.step


def test_what_is_forbidden_stays_so():
    data = to_integers(Instance(1, [1, None], [[0, None], [2, 0]]), 100)
    assert data.processing.tolist() == [[1, FORBIDDEN]]
    assert data.setup.tolist() == [[[0, FORBIDDEN], [2, 0]]]
