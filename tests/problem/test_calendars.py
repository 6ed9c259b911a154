"""Calendars with overtime and shifts by date, against a clock that is read minute by minute."""

import itertools
import json
import random

import pytest

from pmsched import InputError, Instance, check, solve
from pmsched.formats import native
from pmsched.formats.machines import with_machine_count
from pmsched.problem import content_digest


def random_plant(seed):
    rng = random.Random(seed)

    def pairs(least, until):
        return [sorted(rng.sample(range(until + 1), 2)) for _ in range(rng.randint(least, 3))]

    def shifts():
        period, until = rng.randint(5, 20), rng.choice([0, rng.randint(1, 60)])
        by_date = {"listed": pairs(0, until), "listed_until": until} if until else {}
        return rng.choice([None, *[{"period": period, "work": pairs(1, period)} | by_date] * 5])

    return {
        "machines": 2,
        "processing": [rng.randint(1, 15) for _ in range(4)],
        "release": [rng.choice([0, rng.randint(0, 40)]) for _ in range(4)],
        "shifts": [shifts(), shifts()],
        "overtime": [pairs(0, 80), pairs(0, 80)],
        "downtime": [pairs(0, 50), []],
    }


def works(plant, machine, minute):
    def within(intervals, time=minute):
        return any(begin <= time < end for begin, end in intervals)

    shifts = plant["shifts"][machine]
    if within(plant["downtime"][machine]):
        return False
    if shifts is None or within(plant["overtime"][machine]):
        return True
    if minute < shifts.get("listed_until", 0):
        return within(shifts["listed"])
    return within(shifts["work"], minute % shifts["period"])


def end_of(plant, machine, jobs):
    minute = 0
    for job in jobs:
        minute, left = max(minute, plant["release"][job]), plant["processing"][job]
        while left:
            left -= works(plant, machine, minute)
            minute += 1
    return minute


def in_tenths(value):
    if isinstance(value, dict):
        return {key: inner if key == "machines" else in_tenths(inner) for key, inner in value.items()}
    return list(map(in_tenths, value)) if isinstance(value, list) else value and value / 10


def test_spells_and_ends_are_those_of_the_clock():
    for seed in range(300):
        plant = random_plant(seed)
        instance = Instance(**plant)
        for machine, calendar in enumerate(instance.calendars):
            until = 20 + seed % 100
            minutes = [minute for begin, end in calendar.spells(until) for minute in range(int(begin), int(end))]
            assert minutes == [minute for minute in range(until) if works(plant, machine, minute)], seed
        sequences = [[2, 0, 3], [1]]
        makespan = max(end_of(plant, machine, jobs) for machine, jobs in enumerate(sequences))
        assert check(instance, sequences).makespan == makespan, seed
        assert check(Instance(**in_tenths(plant)), sequences).makespan == makespan / 10, seed


@pytest.mark.parametrize("seed", range(12))
def test_the_solver_proves_the_optimum_of_the_clock(seed):
    plant = random_plant(seed)
    orders = itertools.product(itertools.permutations(range(4)), range(5))
    best = min(max(end_of(plant, 0, jobs[:cut]), end_of(plant, 1, jobs[cut:])) for jobs, cut in orders)
    result = solve(Instance(**plant), time_limit=600)
    assert (result.schedule.makespan, result.lower_bound) == (best, best)


DAYS = {"period": 24, "work": [[6, 14]]}
BY_DATE = DAYS | {"listed": [[8, 9]], "listed_until": 48}


@pytest.mark.parametrize(
    ("calendar", "version"), [({}, 2), ({"overtime": [[[14, 16]]]}, 3), ({"shifts": [BY_DATE]}, 3)]
)
def test_native_json_and_copies_keep_the_calendar(calendar, version):
    weekly = Instance(1, [5], shifts=[DAYS])
    instance = weekly.replace(**calendar)
    assert json.loads(native.dumps(instance))["format"] == version
    assert native.loads(native.dumps(instance)).calendars == instance.calendars
    assert with_machine_count(instance, 2).calendars == instance.calendars * 2
    assert (content_digest(instance) == content_digest(weekly)) == (not calendar)


def test_weekly_shifts_keep_the_digest_of_the_second_release():
    assert content_digest(Instance(1, [5], shifts=[DAYS], downtime=[[[1, 2]]]))[:16] == "b21d483db4f6b218"


@pytest.mark.parametrize(
    ("calendar", "message"),
    [
        ({"shifts": [DAYS | {"listed": []}]}, '"listed" and "listed_until"'),
        ({"shifts": [BY_DATE | {"listed_until": 8.5}]}, "ends at 9, after its listed_until of 8.5"),
        ({"shifts": [BY_DATE | {"listed_until": None}]}, "listed_until must be a number"),
        ({"shifts": [BY_DATE | {"listed_until": -1}]}, "listed_until must be a number"),
        ({"shifts": [DAYS], "overtime": [[[5, 3]]]}, r"overtime\[0\]\[0\] ends at 3"),
    ],
)
def test_refused_calendars(calendar, message):
    with pytest.raises(InputError, match=message):
        Instance(1, [5], **calendar)
