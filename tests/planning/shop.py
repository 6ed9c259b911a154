"""A seeded plant whose export can be written for any moment, as tables or as an instance."""

import csv
import random
from datetime import datetime, timedelta
from pathlib import Path

from pmsched import Instance, check
from pmsched.formats.schedules.handover import HEADERS

MONDAY = datetime(2027, 3, 1, 6)
PRODUCTS = ["Apple", "Beet", "Cherry", "Date", "Elder", "Fig"]
DAY = 1440


def at(minutes):
    return MONDAY + timedelta(minutes=minutes)


def minutes(moment):
    return (moment - MONDAY) / timedelta(minutes=1)


class Shop:
    """All times are minutes from `MONDAY`. Every line works from 06:00 to 10:00 and from 10:30 to 14:00, or always."""

    def __init__(self, seed, orders=9, lines=3, longest=400):
        self.random = rng = random.Random(seed)
        self.lines = [f"Line {number + 1}" for number in range(lines)]
        self.per_hour = rng.choice([1, 60])  # the unit is minutes or hours
        self.changeovers = [[rng.choice([0, 15, 40, 90, 200]) for _ in PRODUCTS] for _ in PRODUCTS]
        self.current = [rng.randrange(len(PRODUCTS)) for _ in self.lines]
        self.has_shifts = rng.random() < 0.75
        begins = [(line, 30 * rng.randrange(100)) for line in self.lines for _ in range(rng.randrange(3))]
        self.stops = [(line, begin, begin + rng.choice([30, 240])) for line, begin in begins]
        step = rng.choice([30, 1, 1 / 3])
        self.orders = {
            f"O-{number}": {
                "product": rng.randrange(len(PRODUCTS)),
                "duration": step * rng.randint(1, int(longest / step)),
                "due": 30 * rng.randrange(150),
                "release": rng.choice([0, 0, 30 * rng.randrange(80)]),
            }
            for number in range(orders)
        }

    def any_plan(self, instance):
        sequences = [[] for _ in self.lines]
        for job in self.random.sample(range(instance.num_jobs), instance.num_jobs):
            self.random.choice(sequences).append(job)
        return check(instance, sequences)

    def instance(self, now=0, names=None):
        names = list(self.orders) if names is None else names
        orders, unit = [self.orders[name] for name in names], self.per_hour
        spells = [
            (day * DAY + a - now % DAY, day * DAY + b - now % DAY) for day in (0, 1) for a, b in ((0, 240), (270, 480))
        ]
        work = [[max(a, 0) / unit, min(b, DAY) / unit] for a, b in spells if b > 0 and a < DAY]
        return Instance(
            len(self.lines),
            [order["duration"] / unit for order in orders],
            [[time / unit for time in row] for row in self.changeovers],
            [[self.changeovers[own][order["product"]] / unit for order in orders] for own in self.current],
            family=[order["product"] for order in orders],
            family_names=PRODUCTS,
            release=[max(0, order["release"] - now) / unit for order in orders],
            due=[(order["due"] - now) / unit for order in orders],
            shifts=[{"period": DAY / unit, "work": work}] * len(self.lines) if self.has_shifts else None,
            downtime=[
                [[max(0, a - now) / unit, (b - now) / unit] for own, a, b in self.stops if own == line and b > now]
                for line in self.lines
            ],
            job_names=names,
            machine_names=self.lines,
            unit="min" if unit == 1 else "h",
            plan_start=at(now),
        )

    def tables(self, folder, now=0, names=None):
        """Write the files, and return the input and the options of `read`."""
        unit, orders = "min" if self.per_hour == 1 else "h", [(n, self.orders[n]) for n in names or self.orders]
        rows = [
            (n, PRODUCTS[o["product"]], o["duration"] / self.per_hour, at(o["due"]), at(o["release"]))
            for n, o in orders
        ]
        pairs = [(a, b, self.changeovers[i][j]) for i, a in enumerate(PRODUCTS) for j, b in enumerate(PRODUCTS)]
        tables = {
            "jobs": [("Order", "Product", f"Duration ({unit})", "Due date", "Release"), *rows],
            "setups": [("From", "To", "Setup (min)"), *pairs],
            "machines": [
                ("Line", "Current product"),
                *zip(self.lines, (PRODUCTS[own] for own in self.current), strict=True),
            ],
        }
        if self.has_shifts:
            tables["shifts"] = [("Days", "From", "To"), ("daily", "06:00", "10:00"), ("daily", "10:30", "14:00")]
        if self.stops:
            tables["downtime"] = [("Line", "From", "To"), *((line, at(a), at(b)) for line, a, b in self.stops)]
        paths = {role: write_table(folder / f"{role}.csv", table) for role, table in tables.items()}
        return paths.pop("jobs"), paths | {"plan_start": at(now)}


def write_table(path, rows):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        spelt = [[f"{cell:%Y-%m-%d %H:%M}" if isinstance(cell, datetime) else cell for cell in row] for row in rows]
        csv.writer(file).writerows(spelt)
    return path


def read_table(path):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


def as_older_release(path):
    """Take out of a CSV plan the columns that it has gained since the release that first wrote dates."""
    rows = read_table(path)
    kept = [place for place, header in enumerate(rows[0]) if header not in (*HEADERS, "slack", "reason")]
    write_table(path, [[row[place] for place in kept] for row in rows])


def timetable(schedule):
    """By order: its line, and when its work starts and ends."""
    instance = schedule.instance
    return {
        instance.job_names[slot.job]: (slot.machine, instance.to_datetime(slot.start), instance.to_datetime(slot.end))
        for slot in schedule.slots
    }
