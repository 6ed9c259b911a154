"""Plans of many kinds as tables, for `read_tables.py`. Each grows in proportion to its one number."""

import csv
import datetime as dt
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

Rows = list[list[Any]]
Arguments = dict[str, Any]  # of `read_tables`
START = dt.datetime(2027, 3, 1, 6)

_random = random.Random(1)


def names(prefix: str, count: float) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, round(count) + 1)]


def orders(count: int, products: int) -> Rows:
    header = ["Order", "Material", "Description", "Customer", "Order Qty", "Created on", "Due date"]
    return [header] + [
        [
            order, f"P{_random.randint(1, products)}", f"Text of {order}", f"Customer {_random.randrange(900)}",
            _random.randint(1, 5000), dt.date(2027, 2, 1), dt.date(2027, 3, _random.randint(2, 28)),
        ]
        for order in names("O", count)
    ]  # fmt: skip


def jobs(count: float) -> Rows:
    return [["Job", "Duration (min)"], *([job, _random.randint(1, 99)] for job in names("J", count))]


def jobs_in_families(count: int) -> Rows:
    rows = ([job, f"F{_random.randint(1, 12)}", _random.randint(1, 99)] for job in names("J", count))
    return [["Job", "Family", "Duration (min)"], *rows]


def matrix(labels: list[str]) -> Rows:
    return [["From \\ To (min)", *labels], *([one, *_random.choices(range(90), k=len(labels))] for one in labels)]


def pairs(labels: list[str]) -> Rows:
    rows = ([one, other, _random.randrange(90)] for one in labels for other in labels if one != other)
    return [["From", "To", "Setup (min)"], *rows]


def lines(count: int) -> Rows:
    return [["Machine"], *([line] for line in names("Line ", count))]


def weekly_shifts(count: int) -> Rows:
    week = [("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00"), ("Sat", "06:00", "12:00")]
    return [["Machine", "Days", "From", "To"], *([line, *shift] for line in names("Line ", count) for shift in week)]


def plant(count: int) -> dict[str, Rows]:
    """An export of orders, with their products' rates and setups by family."""
    products = names("P", max(count // 10, 12))
    rates = ([product, f"F{at % 12 + 1}", 100 + at] for at, product in enumerate(products))
    return {
        "jobs": orders(count, len(products)),
        "products": [["Material", "Family", "Rate (pcs/h)"], *rates],
        "setups": matrix(names("F", 12)),
        "machines": lines(5),
    }


def plant_with_shifts(count: int) -> dict[str, Rows]:
    return plant(count) | {"shifts": weekly_shifts(5)}


def by_job(layout: Callable[[list[str]], Rows], cells: int) -> dict[str, Rows]:
    return {"jobs": jobs(cells**0.5), "setups": layout(names("J", cells**0.5)), "machines": lines(5)}


def by_family(count: int = 100, **tables: Rows) -> dict[str, Rows]:
    return {"jobs": jobs_in_families(count), "setups": matrix(names("F", 12)), "machines": lines(5), **tables}


def list_by_line(count: int) -> dict[str, Rows]:
    rows = ([line, *pair] for line in names("Line ", count) for pair in pairs(names("F", 12))[1:])
    return by_family(setups=[["Machine", "From", "To", "Setup (min)"], *rows], machines=lines(count))


def sheet_by_line(count: int) -> dict[str, Rows]:
    sheets = {f"Setups {line}": matrix(names("F", 12)) for line in names("Line ", count)}
    return {"jobs": jobs_in_families(100), "machines": lines(count), **sheets}


def other_sheets(count: int) -> dict[str, Rows]:
    return by_family() | {
        sheet: [["Contact", "Town"], *zip(names("Name ", 30), names("Town ", 30), strict=True)]
        for sheet in names("Region ", count)
    }


def wide(count: int) -> dict[str, Rows]:
    header, *rows = jobs_in_families(100)
    texts = names("Text ", 50)
    rows = [[*row, *(_random.choice(texts if at % 2 else range(500)) for at in range(count))] for row in rows]
    return by_family(jobs=[[*header, *names("Field ", count)], *rows])


def times_by_line(count: int) -> dict[str, Rows]:
    header = ["Job", "Family", *(f"{line} (min)" for line in names("Line ", count))]
    rows = ([job, family, *_random.choices(range(1, 99), k=count)] for job, family, _ in jobs_in_families(100)[1:])
    return by_family(jobs=[header, *rows], machines=lines(count))


def shifts_by_line(count: int) -> dict[str, Rows]:
    return by_family(machines=lines(count), shifts=weekly_shifts(count))


def stops(count: int) -> dict[str, Rows]:
    begins = (START + dt.timedelta(hours=3 * at) for at in range(count))
    rows = ([f"Line {at % 5 + 1}", begin, begin + dt.timedelta(hours=1)] for at, begin in enumerate(begins))
    return by_family(downtime=[["Machine", "From", "To"], *rows])


def shifts_by_date(count: int) -> dict[str, Rows]:
    rows = ([f"Line {at % 5 + 1}", START.date() + dt.timedelta(at // 5), "06:00", "22:00"] for at in range(count))
    return by_family(shifts=[["Machine", "Date", "From", "To"], *rows])


def roster(days: int) -> dict[str, Rows]:
    hours = ("06:00-14:00", "06:00-22:00", "off")
    rows = ([START.date() + dt.timedelta(day), *_random.choices(hours, k=5)] for day in range(days))
    return by_family(shifts=[["Date", *names("Line ", 5)], *rows])


def write_csv(tables: dict[str, Rows], folder: Path) -> Arguments:
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return {name: folder / f"{name}.csv" for name in tables}


def write_xlsx(tables: dict[str, Rows], folder: Path) -> Arguments:
    with xlsxwriter.Workbook(folder / "plan.xlsx", {"default_date_format": "yyyy-mm-dd"}) as workbook:
        for name, rows in tables.items():
            sheet = workbook.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return {"jobs": folder / "plan.xlsx"}


class Kind(NamedTuple):
    """`title` has a place for the size. It is read at a tenth of its `size` too, if it `grows`."""

    title: str
    tables: Callable[[int], dict[str, Rows]]
    size: int
    write: Callable[[dict[str, Rows], Path], Arguments] = write_csv
    is_dated: bool = False
    has_mapping: bool = False
    grows: bool = True


KINDS = (
    Kind("{} orders, CSV", plant, 20, grows=False),
    Kind("{} orders with dates and shifts, CSV", plant_with_shifts, 20, is_dated=True, grows=False),
    Kind("{} orders with dates and shifts, XLSX", plant_with_shifts, 20, write_xlsx, is_dated=True, grows=False),
    Kind("{} orders with dates and shifts, XLSX, by a mapping", plant_with_shifts, 20, write_xlsx, True, True, False),
    Kind("{} orders, CSV", plant, 20_000),
    Kind("{} orders with dates and shifts, CSV", plant_with_shifts, 20_000, is_dated=True),
    Kind("{} orders with dates and shifts, CSV, by a mapping", plant_with_shifts, 20_000, write_csv, True, True),
    Kind("{} orders with dates and shifts, XLSX", plant_with_shifts, 5_000, write_xlsx, is_dated=True),
    Kind("{} setups by job in a matrix, CSV", partial(by_job, matrix), 2_250_000),
    Kind("{} setups by job in a matrix, XLSX", partial(by_job, matrix), 90_000, write_xlsx),
    Kind("{} setups by job in a list, CSV", partial(by_job, pairs), 160_000),
    Kind("A list of setups by family for {} lines, CSV", list_by_line, 200),
    Kind("A sheet of setups for each of {} lines", sheet_by_line, 100, write_xlsx),
    Kind("{} sheets that play no role", other_sheets, 100, write_xlsx),
    Kind("{} columns that play no role, CSV", wide, 500),
    Kind("A column of times for each of {} lines, CSV", times_by_line, 300),
    Kind("Weekly shifts for each of {} lines, CSV", shifts_by_line, 300, is_dated=True),
    Kind("{} stops, CSV", stops, 3_000, is_dated=True),
    Kind("{} shifts by date, CSV", shifts_by_date, 3_000, is_dated=True),
    Kind("A roster of {} days, CSV", roster, 700, is_dated=True),
)
