import contextlib
import random

import pytest
from dated_oracle import RANKINGS_WITH_CHANGES, as_instance, random_plant
from planning.shop import Shop

from pmsched import InvalidSchedule, Objective, check
from pmsched.planning import insertion, replan, roll_forward
from pmsched.planning.insertion import with_jobs_put_in


def all_insertions(instance, sequences, job):
    for machine, sequence in enumerate(sequences):
        for place in range(len(sequence) + 1):
            with contextlib.suppress(InvalidSchedule):
                line = [*sequence[:place], job, *sequence[place:]]
                yield check(instance, [*sequences[:machine], line, *sequences[machine + 1 :]])


def test_an_order_goes_to_the_best_of_all_places_in_every_ranking():
    tried = 0
    for seed in range(250):
        rng, instance = random.Random(seed), as_instance(random_plant(seed, min_jobs=3, max_jobs=9))
        frozen = {job for jobs in instance.frozen for job in jobs}
        free = [job for job in rng.sample(range(instance.num_jobs), instance.num_jobs) if job not in frozen]
        sequences = [list(jobs) for jobs in instance.frozen]
        for job in free[1:]:
            rng.choice(sequences).append(job)
        instance, objective = instance.replace(previous=sequences), Objective(rng.choice(RANKINGS_WITH_CHANGES))
        found = with_jobs_put_in(instance, objective, sequences)
        plan = found and check(instance, found)  # valid, whatever had to be taken out
        # Without a tick, rounding may tell places apart that are equal.
        if free and instance.clock.tick and with_jobs_put_in(instance, objective, sequences, free[:1]) == sequences:
            ranking = objective.compared_on(instance)
            values = [
                [other.measures[name] for name in ranking] for other in all_insertions(instance, sequences, free[0])
            ]
            assert (plan and [plan.measures[name] for name in ranking]) == min(values, default=None), seed
            tried += 1
    assert tried > 80


def test_a_replan_is_no_worse_than_the_rush_order_at_its_best_place_however_short_the_search():
    shop = Shop(3, orders=60)
    today = shop.instance()
    replanning = roll_forward(today, shop.any_plan(shop.instance(names=list(shop.orders)[:-1])))
    places = all_insertions(replanning.instance, [list(jobs) for jobs in replanning.instance.previous.sequences], 59)
    best = min((plan.measures["changes"], plan.tardiness) for plan in places)
    found = replan(replanning, "changes,tardiness", should_stop=lambda: True).schedule
    assert (found.measures["changes"], found.tardiness) <= best


@pytest.mark.parametrize("steps", [0, 10**9])
def test_when_the_steps_are_used_up_orders_go_near_the_ends(steps, monkeypatch):
    monkeypatch.setattr(insertion, "_MOST_STEPS", steps)
    shop = Shop(1, orders=60, lines=1)
    shop.orders["O-59"] |= {"due": 0, "release": 0, "duration": 1}
    instance = shop.instance().replace(weight=[0] * 59 + [1])
    place = with_jobs_put_in(instance, Objective("tardiness"), [list(range(59))])[0].index(59)
    assert place == 59 - 16 if steps == 0 else place < 5
