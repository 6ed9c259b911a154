"""Restrictions that say what is not allowed. Taken for what is allowed, they would turn the plan inside out."""

from math import inf

import pytest
from tables.small_plan import JOBS, LIST, TIMES, assert_minutes, warnings

from pmsched import InputError

LINES = "machine / M1 / M2"
BLUE_NOT_ON_M2 = (TIMES, [30, inf, 120])


def jobs_with(header, cell):
    return f"job,family,duration (min),{header} / a,Red,30, / b,Blue,90,{cell} / c,Red,120,"


@pytest.mark.parametrize(
    "header",
    ["Not allowed machines", "Excluded lines", "Cannot run on", "Nicht zulässige Maschinen", "Máquinas no permitidas"],
)
def test_machines_that_cannot_run_a_job(read, header):
    assert_minutes(read(jobs_with(header, "M2"), LIST, LINES).instance, BLUE_NOT_ON_M2)


@pytest.mark.parametrize("header", ["Products not allowed", "Cannot run", "Produtos proibidos"])
def test_products_that_a_machine_cannot_run(read, header):
    assert_minutes(read(JOBS, LIST, f"machine,{header} / M1, / M2,Blue").instance, BLUE_NOT_ON_M2)


@pytest.mark.parametrize("sheet", ["Not allowed", "Exclusions"])
def test_a_sheet_of_pairs_that_are_not_allowed(read, sheet):
    book = {"Jobs": JOBS, "Setups": LIST, "Lines": LINES}
    assert_minutes(read({**book, sheet: "family,line / Blue,M2"}).instance, BLUE_NOT_ON_M2)
    with pytest.raises(InputError, match="call the sheet 'Eligibility'"):
        read({**book, sheet: "family,M1,M2 / Red,x, / Blue,,x"})


def test_a_number_and_a_flag_exclude_no_machine(read):
    assert_minutes(read(jobs_with("Allowed machine no.", "M1"), LIST, LINES).instance, BLUE_NOT_ON_M2)
    reading = read(jobs_with("Excluded", "1"), LIST, LINES)
    assert_minutes(reading.instance)
    assert "Excluded" in warnings(reading)
