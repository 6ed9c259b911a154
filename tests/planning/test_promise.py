import contextlib
import itertools
import json
from pathlib import Path

import pytest
from planning.shop import Shop, timetable

from pmsched import InvalidSchedule, check
from pmsched.planning import promise, promise_lines, roll_forward

CASE = Path(__file__).parents[1] / "dated" / "cases" / "replan-for-a-rush-order"


def every_plan(instance):
    for order in itertools.permutations(range(instance.num_jobs)):
        for cut in range(instance.num_jobs + 1):
            with contextlib.suppress(InvalidSchedule):
                yield check(instance, [order[:cut], order[cut:]])


def situation(seed, orders, new):
    shop = Shop(seed, orders=orders, lines=2, longest=200)
    names = list(shop.orders)
    for name in names:
        shop.orders[name] |= {"due": 30 * shop.random.randrange(4, 30), "release": shop.random.choice([0, 0, 200])}
    first = shop.any_plan(shop.instance(names=names[:-new]))
    return roll_forward(shop.instance(now=shop.random.choice([0, 0, 1])), first), timetable(first)


def test_the_answers_are_those_of_brute_force():
    kinds = set()
    for seed in range(20):
        replanning, monday = situation(seed, 4 if seed % 10 else 5, 1)
        instance, [(new, answer)] = replanning.instance, promise(replanning, time_limit=600).items()
        due = dict(zip(instance.job_names, map(instance.to_datetime, instance.due), strict=True))
        outcomes = []
        for plan in every_plan(instance):
            ends = {name: end for name, (_, _, end) in timetable(plan).items()}
            outcomes.append((ends[new], {name for name in monday if ends[name] > max(due[name], monday[name][2])}))
        assert answer.earliest.end == min(end for end, slips in outcomes if not slips), seed
        assert answer.slotted_in.end >= answer.earliest.end and len(answer.slotted_in.moves) <= 1
        on_time = [slips for end, slips in outcomes if end <= due[new]]
        assert (answer.on_time is not None) == bool(on_time), seed
        if on_time:
            assert set(answer.slips) in on_time
            assert len(answer.slips) == min(map(len, on_time)), seed
        assert answer.earliest_is_proved and answer.on_time_is_proved
        kinds.add((bool(on_time), bool(answer.slips)))
    assert len(kinds) == 3


def test_a_search_that_is_cut_short_claims_no_proof():
    replanning, _ = situation(1, 40, 2)
    promises = promise(replanning, should_stop=lambda: True)
    assert list(promises) == ["O-38", "O-39"]
    text = "\n".join(promise_lines(promises))
    assert text.count("the earliest found") == 2
    assert "Each answer is for that order alone" in text


@pytest.fixture
def ask(pmsched, monkeypatch):
    monkeypatch.chdir(CASE)
    files = ("jobs.csv", "--setups", "setups.csv", "--machines", "lines.csv", "--previous", "monday.csv")
    return lambda *more: pmsched("promise", *files, "--plan-start", "2027-03-01 08:40", "--time-limit", 600, *more).out


def test_the_command(ask):
    """After F, X ends at 12:50 and G still makes 16:00. To end by 11:40 it must go before F, which is due at 12:20."""
    answer = json.loads(ask("--json"))["orders"]["X"]
    assert (answer["earliest"], answer["slips"], answer["meets_due"]) == ("2027-03-01 12:50", ["F"], True)
    assert "F ends Mon 01 Mar 12:50, not Mon 01 Mar 11:30; it is due Mon 01 Mar 12:20" in ask()
    assert "It is proved that its due date cannot be met" in ask("--freeze", "2h")
