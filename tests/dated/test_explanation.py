"""Slack and reasons: each statement against the oracle's timing in exact fractions, and their wording."""

import csv
import json
import math
import os
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from dated_oracle import _spells, as_instance, random_plant, time_sequence

from pmsched import Instance, InvalidSchedule, check
from pmsched.formats import native
from pmsched.formats.schedules.explanation import explain
from pmsched.problem.delays import Cause, find_delays

SEEDS = int(os.environ.get("PMSCHED_DATED_CASES", "400"))


def random_schedule(seed):
    plant, rng = random_plant(seed, max_jobs=7), random.Random(seed)
    instance = as_instance(plant)
    for _ in range(5):
        sequences = [list(own) for own in instance.frozen]
        free = [job for job in range(instance.num_jobs) if not any(job in own for own in sequences)]
        for job in rng.sample(free, len(free)):
            rng.choice(sequences).append(job)
        try:
            return plant, check(instance, sequences)
        except InvalidSchedule:
            pass
    return plant, None


def working_time(plant, machine, begin, end):
    total = 0
    for first, last in _spells(plant, machine):
        total += max(0, min(last, end) - max(first, begin))
        if last >= end:
            return total
    return total


def on_time(plant, machine, sequence, without=()):
    """Whether the last job would be, whatever is frozen and whatever may come last."""
    plant = {key: value for key, value in plant.items() if key not in {"frozen", "final_setup", *without}}
    timed = time_sequence(plant, machine, sequence)
    return timed is not None and timed[1][-1][-1] <= plant["due"][sequence[-1]]


def without_stops(plant, machine, stops):
    kept = [
        (begin, end)
        for begin, end in plant["downtime"][machine]
        if not any(first <= float(begin) and float(end) <= last for first, last in stops)
    ]
    return plant | {"downtime": [kept] * plant["machines"]}


def check_delay(plant, machine, before, job, delay):
    places = [place for place in range(len(before)) if on_time(plant, machine, [*before[:place], job])]
    assert delay.saved_without_them == bool(places)
    frozen = plant.get("frozen", [[]] * plant["machines"])
    is_free = not any(job in own for own in frozen)
    better = [at for at, own in enumerate(frozen) if is_free and not places and on_time(plant, at, [*own, job])]
    assert delay.better_machine == min(better, default=None)

    initial = [list(row) for row in plant.get("initial_setup", [[0] * len(plant["due"])] * plant["machines"])]
    may_be_first, setup = initial[machine][job] is not None, initial[machine][job] or 0
    if delay.cause is Cause.ORDERS_BEFORE:
        assert places or not may_be_first
        assert delay.waits_for.tolist() == before[max(places, default=0) :] != []
        assert bool(delay.stops) == on_time(plant, machine, [*before, job], without=["downtime"])
        assert not delay.stops or on_time(without_stops(plant, machine, delay.stops), machine, [*before, job])
        return
    initial[machine][job] = setup
    first = plant | {"initial_setup": initial}
    assert not on_time(first, machine, [job])
    if on_time(first, machine, [job], without=["downtime"]):
        assert delay.cause is Cause.STOP
        assert on_time(without_stops(first, machine, delay.stops), machine, [job])
    elif on_time(first, machine, [job], without=["downtime", "release"]):
        assert delay.cause is Cause.RELEASE
    else:
        assert delay.cause is Cause.TOO_LITTLE_TIME
    since, due = plant["release"][job] if delay.from_release else 0, plant["due"][job]
    needed, available = plant["processing"][machine][job], working_time(plant, machine, since, due)
    needed += setup * delay.with_setup
    assert (delay.needed, delay.available) == pytest.approx((float(needed), float(available)))
    assert needed > available or since > due


def test_every_statement_holds_by_the_oracle():
    seen = Counter()
    for seed in range(SEEDS):
        plant, schedule = random_schedule(seed)
        if schedule is None or "due" not in plant:
            continue
        orders, delays = list(explain(schedule).values()), find_delays(schedule)
        for machine, sequence in enumerate(map(list, schedule.sequences)):
            for place, (*_, end) in enumerate(time_sequence(plant, machine, sequence)[1]):
                job = sequence[place]
                order, due = orders[job], plant["due"][job]
                spare = None if due is None else float(working_time(plant, machine, Fraction(end), due))
                assert order.slack == pytest.approx(spare), seed
                assert (job in delays) == bool(order.reason) == (due is not None and end > due), seed
                if job in delays:
                    delay = delays[job]
                    check_delay(plant, machine, sequence[:place], job, delay)
                    assert order.waits_for == tuple(f"J{other + 1}" for other in delay.waits_for)
                    seen.update([delay.cause, ("stops", bool(delay.stops)), ("elsewhere", bool(delay.better_machine))])
    assert len(seen) == len(Cause) + 4 or SEEDS < 400


DAYS = {"shifts": [{"period": 24, "work": [[0, 8]]}], "unit": "h", "plan_start": "2027-03-01 06:00"}
STOP = "stop from Mon 01 Mar 07:00 until Mon 01 Mar 10:00"


@pytest.mark.parametrize(
    ("plant", "reason"),
    [
        ({"due": [9, 9, 6]}, "Waits for J2: on time without that order."),
        ({"due": [9, 9, 4], "frozen": [[0]]}, "Waits for J1 (frozen) and J2: on time without these orders."),
        ({"due": [9, 9, 8], "downtime": [[[1, 4]]]}, f"Waits for J1 and J2: on time without these orders, or without the {STOP}."),  # noqa: E501
        ({"due": [9, 9, 5], "downtime": [[[1, 4], [9, 12]]]}, f"The {STOP}: it needs 4 h, and M1 works 2 h until it is due."),  # noqa: E501
        ({"due": [9, 9, 25], "release": [0, 0, 6]}, "Its release at Mon 01 Mar 12:00: it needs 4 h, and M1 works 3 h from its release until it is due."),  # noqa: E501
        ({"due": [9, 9, 5], "release": [0, 0, 6]}, "Its release at Mon 01 Mar 12:00 is after its due date."),
        ({"due": [9, 9, 4], "initial_setup": [0, 0, 1e-4]}, "Too little time: it needs 4.0001 h with its setup, and M1 works 4 h until it is due."),  # noqa: E501
        ({"due": [9, 9, -1]}, "Too little time: it was due before the plan begins."),
        ({"due": [9, 9, 4], "initial_setup": [0, 0, None]}, "Waits for J1 and J2, and may not come first on M1."),
    ],
)  # fmt: skip
def test_wording(plant, reason):
    assert explain(check(Instance(1, [2, 2, 4], **DAYS, **plant), [[0, 1, 2]]))["J3"].reason == reason


def test_a_faster_line_is_named():
    order = explain(check(Instance(2, [[9], [3]], due=[5]), [[0], []]))["J1"]
    assert order.reason == "Too little time: it needs 9, and M1 works 5 until it is due. On time if first on M2."


def test_a_long_queue_is_counted_and_all_there_in_python():
    order = explain(check(Instance(1, [1] * 200, due=[math.inf] * 199 + [3]), [range(200)]))["J200"]
    assert order.reason == "Waits for J3, J4, J5, J6, J7 and 192 more: on time without these orders."
    assert order.waits_for == tuple(f"J{number}" for number in range(3, 200))


def test_slack_is_working_time_however_far_the_due_date():
    """J1 ends at 13:30 and is due the next morning, 16.5 h later. J2 fills the second shift; 98 more follow."""
    plant = Instance(1, [7.5, 8.5, 1, 1], due=[24, 2400, None, 1e12], **DAYS)
    one, two, three, four = explain(check(plant, [range(4)])).values()
    assert [(order.slack, order.tight) for order in (one, two, three)] == [(0.5, True), (784, False), (None, False)]
    assert (four.slack > 0, four.tight) == (True, False)


@pytest.mark.parametrize(
    ("unit", "work", "tight", "safe"), [("min", 1000, 59, 60), ("s", 50, 4, 5), (None, 1000, 99, 100), ("h", 0, 0, 1)]
)
def test_what_is_tight(unit, work, tight, safe):
    plant = Instance(2, [work] * 2, due=[work + tight, work + safe], unit=unit)
    assert [order.tight for order in explain(check(plant, [[0], [1]])).values()] == [True, False]


def test_first_means_after_the_frozen_orders(pmsched):
    native.write(Instance(1, [10, 5], due=[10, 12], frozen=[[0]], unit="h"), "in.json")
    Path("order.json").write_text('{"sequences": [[0, 1]]}')
    assert "run first after the frozen orders: J2 by 3 h" in pmsched("verify", "in.json", "order.json").out


def test_the_terminal_and_the_files_say_it(pmsched):
    """J3 needs 6 h and is due after 5: 1 h late if first, and 16 h late where it is."""
    native.write(Instance(1, [10, 5, 6], due=[10.5, 12, 5], unit="h"), "in.json")
    Path("order.json").write_text('{"sequences": [[0, 1, 2]]}')
    out = pmsched("verify", "in.json", "order.json", "--output", "a.csv", "--output", "a.json").out
    assert "Late even if run first: J3 by 1 h (16 h in this plan)" in out
    assert "Tight, with under 1 h of working time to spare: J1 (0.5 h)" in out
    assert "J2 on M1. Waits for J1: on time without that order." in out
    assert "tight 0.5" in out.splitlines()[2]
    for rows in (
        csv.DictReader(Path("a.csv").read_text().splitlines()),
        json.loads(Path("a.json").read_text())["schedule"],
    ):
        assert [(float(row["slack"]), (row["reason"] or "")[:5]) for row in rows] == [
            (0.5, ""),
            (0, "Waits"),
            (0, "Too l"),
        ]
    assert "slack" not in pmsched("verify", "in.json", "a.csv").err
