"""Random plans, written in a random layout, come back as they were; damaged files give only clear errors."""

import io
import random
import zipfile
from collections import Counter

import pytest
from tables.random_plan import Plan
from tables.small_plan import warnings

from pmsched import InputError

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("container", "count"), [("text", 100), ("workbook", 20), ("frames", 20)])
@pytest.mark.parametrize("layout", ["list", "matrix", "bare"])
def test_round_trip(read, layout, container, count):
    for seed in range(count):
        plan = Plan(seed)
        plan.check(read(*plan.sources(layout, container)).instance)


@pytest.mark.parametrize("layout", ["matrix", "bare"])
def test_round_trip_of_long_lines(read, layout):
    for seed in range(8):
        plan = Plan(seed, jobs=120)
        plan.check(read(*plan.sources(layout, "text")).instance)


HARMLESS = ["checked by Ann", "Customer", "ACME"]
SUSPECT = ["77", "add 45 min", "2027-03-01", "only on days"]


def add_stray(rng, rows):
    """Add a row, a column or a note at the side, and return the new rows with the texts that were added."""
    rows, width = [list(row) for row in rows], max(map(len, rows))
    top = next(at for at, row in enumerate(rows) if len(row) > 1)
    text, kind = rng.choice(HARMLESS + SUSPECT), rng.choice(["above", "below", "pair", "side", "block", "column"])
    if kind in ("above", "below", "pair"):
        added = [text] if kind != "pair" else ["Setup time", "77"]
        return ([added, [], *rows] if kind == "above" or rng.random() < 0.3 else [*rows, [], added]), added
    header = rng.choice(["Customer", "Cleaning (h)", "Time", "Due", "Line 9", "Rate", "Product", "Approved"])
    gap, cells = {
        "side": (1, {rng.randrange(len(rows)): [text]}),
        "block": (1, {top: [header, "Value"], top + 1: ["zz", text]}),
        "column": (0, {at: [header if at == top else text] for at in range(top, len(rows)) if rows[at]}),
    }[kind]
    for at, extra in cells.items():
        rows[at] += [""] * (width + gap - len(rows[at])) + extra
    return rows, [text, header]


@pytest.mark.parametrize("layout", ["list", "matrix"])
def test_a_stray_addition_changes_nothing_or_is_named(read, layout):
    outcomes = Counter()
    for seed in range(300):
        plan = Plan(seed)
        tables = list(plan.rows(layout, titled=seed % 2))
        tables[seed % 3], added = add_stray(plan.rng, tables[seed % 3])
        # A message names an addition by its text or by its place.
        marks = [*added, f"row {len(tables[seed % 3])}", "row 1,", "row 1:", "of the matrix from row"]
        try:
            reading = read(*map(plan.as_text, tables))
        except InputError as error:
            assert any(mark in str(error) for mark in marks), (seed, added, str(error))
            outcomes["refused"] += 1
            continue
        try:
            plan.check(reading.instance)
            outcomes["same"] += 1
        except AssertionError:
            assert any(text in warnings(reading) for text in added), (seed, added, tables[seed % 3], reading.notes)
        if set(added) & {"add 45 min", "only on days"}:
            assert any(text in warnings(reading) for text in added), (seed, added, tables[seed % 3], reading.notes)
    assert outcomes["same"] > 3 * outcomes["refused"]


def damaged(rng, data):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        junk = rng.choice([b"", b'"', b"\n", b",", b";", b"-", b":", b"\0", b"9" * 400, b"e9", b"x", rng.randbytes(2)])
        data = data[:at] + junk + (data[at + rng.choice([0, 1, 5, 40]) :] if rng.random() < 0.9 else b"")
    return data


def count_refusals(read, all_sources):
    messages = []
    for sources in all_sources:
        try:
            read(*sources)
        except InputError as error:
            messages.append(str(error))
    assert [text for text in messages if ".csv" not in text] == []
    assert [line for text in messages for line in text.split("\n") if not line.isprintable() or len(line) > 2000] == []
    return len(messages)


def test_damaged_text_files(read):
    def sources(seed):
        plan = Plan(seed)
        files = plan.sources(plan.rng.choice(["list", "matrix", "bare"]), "text")
        files[seed % 3] = damaged(plan.rng, files[seed % 3])
        return files

    assert count_refusals(read, map(sources, range(400))) > 200


def test_damaged_workbooks(read, save):
    whole = save("whole", Plan(0).sources("matrix", "workbook")[0])

    def sources(seed):
        rng = random.Random(seed)
        if seed % 3 == 0:
            return [damaged(rng, whole.read_bytes())]
        with zipfile.ZipFile(whole) as old, zipfile.ZipFile(data := io.BytesIO(), "w") as new:
            victim = rng.choice([name for name in old.namelist() if name.startswith("xl/") and "theme" not in name])
            for name in old.namelist():
                new.writestr(name, damaged(rng, old.read(name)) if name == victim else old.read(name))
        return [data.getvalue()]

    assert count_refusals(read, map(sources, range(120))) > 50
