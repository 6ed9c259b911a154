from collections import Counter

import pytest

from pmsched.study.snakemake_internals import plain_state


@pytest.mark.parametrize(
    ("reported", "taken"),
    [
        (["RUNNING", "CANCELLED by 1000"], "CANCELLED"),
        (["CANCELLED+"], "CANCELLED"),
        (["PREEMPTED"] * 3, "FAILED"),
        (["NODE_FAIL"] * 3, "FAILED"),
        (["PREEMPTED", "PREEMPTED", "PENDING", "PREEMPTED"], "PREEMPTED"),
    ],
)
def test_a_job_that_has_ended_is_not_awaited(reported, taken):
    polls = Counter()
    assert [plain_state("7", state, polls) for state in reported][-1] == taken
