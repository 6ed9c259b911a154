import hashlib
import inspect

from oracle import random_instance

from pmsched import Instance
from pmsched.problem import content_digest


def test_the_list_of_fields_has_every_argument():
    assert set(Instance(1, [1]).fields()) == set(inspect.signature(Instance).parameters)


def test_digests_are_those_under_which_the_first_release_stored_its_runs():
    digests = "".join(content_digest(random_instance(seed)) for seed in range(100))
    assert hashlib.sha256(digests.encode()).hexdigest()[:16] == "621bee9d2f290b66"


def test_a_copy_under_other_names_has_the_same_digest():
    for seed in range(100):
        instance = random_instance(seed)
        copy = instance.replace(job_names=[f"order {job}" for job in range(instance.num_jobs)], unit="h")
        assert content_digest(copy) == content_digest(instance)
