"""A dated instance, written as a workbook and read again."""

import random
from datetime import datetime, timedelta

import pytest

from pmsched import InputError, Instance, read
from pmsched.tables.template.dated_layout import with_weekly_shifts
from pmsched.tables.template.workbook import difference, write_workbook


def random_plant(seed):
    """Times in quarters of an hour, so that many fall on midnight, and shifts run over it and over the week's end."""
    rng = random.Random(seed)
    unit, per_hour = rng.choice([("min", 60), ("h", 1)])

    def times(count, most):
        return [
            quarters * per_hour / 4
            for quarters in sorted(rng.sample(range(0, 4 * most + 1, rng.choice([1, 8])), count))
        ]

    def pairs(count, most):
        edges = times(2 * count, most)
        return list(zip(edges[::2], edges[1::2], strict=True))

    def shifts(hours):
        return hours and {"period": hours * per_hour, "work": pairs(rng.randint(1, 3), hours)}

    return Instance(
        2,
        times(4, 20),
        due=[rng.choice([None, time, -time]) for time in times(4, 100)],
        release=[rng.choice([0, time]) for time in times(4, 100)],
        weight=rng.choices([0, 1, 2.5], k=4),
        frozen=[rng.sample(range(3), rng.randint(0, 3)), rng.choice([[], [3]])],
        shifts=[shifts(rng.choice([None, 24, 168])) for _ in range(2)],
        overtime=[pairs(rng.randint(0, 2), 100) for _ in range(2)],
        downtime=[pairs(rng.randint(0, 2), 100) for _ in range(2)],
        unit=unit,
        plan_start=datetime(2027, 3, 1) + timedelta(hours=2 * rng.randrange(84)),
    )


def week_of(calendar, instance):
    return calendar.spells(168 * (60 if instance.unit == "min" else 1)).tolist()


@pytest.mark.parametrize("seed", range(20))
def test_workbook_reads_back_as_the_same_plant(tmp_path, seed):
    plant = random_plant(seed)
    write_workbook(with_weekly_shifts(plant), tmp_path / "plant.xlsx", [])
    again = read(tmp_path / "plant.xlsx", plan_start=plant.plan_start)
    assert difference(plant.replace(shifts=None), again.replace(shifts=None)) is None
    assert [week_of(own, plant) for own in again.calendars] == [week_of(own, plant) for own in plant.calendars]


def test_without_a_plan_start_times_stay_numbers(tmp_path):
    plant = Instance(1, [1, 2], due=[-1.5, None], release=[0, 2], downtime=[[[0, 1], [3, 4]]], unit="h")
    write_workbook(plant, tmp_path / "plant.xlsx", [])
    assert difference(plant, read(tmp_path / "plant.xlsx", objective="tardiness")) is None


@pytest.mark.parametrize(
    ("period", "start", "advice"), [(24, None, "when the plan begins"), (100, "2027-03-01", "JSON")]
)
def test_shifts_that_a_workbook_cannot_hold(tmp_path, period, start, advice):
    plant = Instance(1, [1], shifts=[{"period": period, "work": [[0, 8]]}], unit="h", plan_start=start)
    with pytest.raises(InputError, match=advice):
        write_workbook(plant, tmp_path / "plant.xlsx", [])
