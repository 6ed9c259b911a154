"""Files of the same kinds as the recorded cases, with other headers, units and layouts."""

import numpy as np
import pytest
from tables.small_plan import JOBS, LIST, ORDERS, assert_minutes, warnings

from pmsched import InputError

PRODUCTS = "order,product,family,minutes / a,A1,FA,10 / b,A1,FA,10 / c,A2,FA,10 / d,B1,FB,10"


def timed(header, *times):
    return f"job,family,{header} / a,Red,{times[0]} / b,Blue,{times[1]} / c,Red,{times[2]}"


@pytest.mark.parametrize(
    ("jobs", "units"),
    [
        (timed("Duration (h.mm)", "0.30", "1.3", "2"), {}),
        (timed("Run (hhmm)", "0030", "130", "0200"), {}),
        (timed("Duration (mm.ss)", "30.00", "90", "120:00"), {}),
        (timed("Duration", "0.30", "1.30", "2.00"), {"duration": "h.mm"}),
        (timed("Duration (h.mm)", "0.5", "1.5", "2"), {"duration": "h"}),
    ],
)
def test_clocks_without_a_colon(read, jobs, units):
    assert_minutes(read(jobs, LIST, 2, units=units).instance)


@pytest.mark.parametrize(
    ("header", "message"),
    [("Duration (h.mm)", "--unit duration=h"), ("Duration (15 min slots)", "'15 min' is no unit")],
)
def test_times_that_are_not_in_their_headers_unit_are_refused(read, header, message):
    with pytest.raises(InputError, match=message):
        read(timed(header, "1.75", "2", "3"), LIST, 2)


@pytest.mark.parametrize("rate", ["Output (pcs/8h) / 4800", "Rate per 24 h / 14400", "Rate (pcs/10 min) / 100"])
def test_rate_for_a_period(read, rate):
    """Each is 10 pieces a minute."""
    header, value = rate.split(" / ")
    assert_minutes(read(ORDERS, LIST, f"Line,{header} / A,{value} / B,{value}").instance)


@pytest.mark.parametrize("header", ["Unit run time (min)", "Minutes each", "proc_time_min_unit"])
def test_time_per_piece_without_a_per(read, header):
    jobs = timed(f"qty,{header}", "300,0.1", "900,0.1", "1200,0.1")
    assert_minutes(read(jobs, LIST, 2).instance)


def test_unit_time_is_the_duration_where_there_is_no_quantity(read):
    assert_minutes(read(timed("Unit processing time (min)", 30, 90, 120), LIST, 2).instance)


@pytest.mark.parametrize(
    ("jobs", "setups", "machines"),
    [
        (JOBS, "FromSKU,ToSKU,ChangeoverMins / Red,Blue,6 / Blue,Red,15", 2),
        (JOBS, "min,Red,Blue / Red,-1,6 / Blue,15,-1", 2),
        (JOBS, "Setup (min),To, / From,Red,Blue / Red,0,6 / Blue,15,0", 2),
        (JOBS, "min,Red,Blue / Red,M,6 / Blue,15,M", 2),
        (timed("minutes,Family change (min)", "30,15", "90,6", "120,15"), None, 2),
        ("job,mould,minutes,Mould change (min) / a,X,30,15 / b,Y,90,6 / c,X,120,15", None, 2),
        (JOBS, LIST, "Work centre,Machine / Cutting,Saw 1 / Cutting,Saw 2"),
        (JOBS, "from,to,min / Red,Blue,6 / K01,Red,5 / Red,K01,5 / *,*,15", 2),
    ],
)
def test_clean_files_are_read_without_a_warning(read, jobs, setups, machines):
    reading = read(jobs, setups, machines)
    assert_minutes(reading.instance)
    assert not warnings(reading)


@pytest.mark.parametrize(
    ("header", "columns"),
    [("Sorte,Ofen,Dauer (h)", {}), ("recipe,tool_id,process_time_h", {"machine": "tool_id"})],
)
def test_batch_times_by_machine_and_recipe(read, header, columns):
    machines = f"{header} / Red,X,4 / Blue,X,5 / Red,Y,2"
    instance = read("lot,recipe / a,Red / b,Blue", None, machines, columns=columns).instance
    np.testing.assert_array_equal(instance.processing, [[4, 5], [2, np.inf]])


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("*,same product,1 / same family,same family,5 / *,*,20", (1, 5, 5, 20, 20)),
        ("same,same,2 / *,different,9", (2, 2, 2, 9, 9)),
        ("A1,A2,7 / *,same family,5 / FB,FA,30 / *,*,20", (5, 7, 5, 20, 30)),
        ("FA,same,3 / *,same,2 / FA,FB,7 / FB,FA,9", (3, 3, 3, 7, 9)),
    ],
)
def test_same_in_a_list_of_rules(read, rules, expected):
    """`expected` are A1 to A1, A1 to A2, A2 to A1, A1 to B1 and B1 to A1."""
    reading = read(PRODUCTS, f"from,to,min / {rules}", 2)
    assert tuple(reading.instance.setup_on(0)[[0, 0, 2, 0, 3], [1, 2, 0, 3, 0]]) == expected
    assert not warnings(reading)


@pytest.mark.parametrize(
    ("jobs", "setups", "machines", "doubt"),
    [
        (JOBS, "from,to,min / Red,Bleu,6 / Bleu,Red,9 / *,*,15", 2, "If it means 'Blue'"),
        (JOBS, "to_product,Red,Blue / Red,0,15 / Blue,6,0", 2, "--column from=columns"),
        ("job,time / J3,3 / J1,9 / J2,4", ",0,1,2 / 0,0,1,2 / 1,3,0,4 / 2,5,6,0", 2, "order of rows"),
        (timed("qty,Standard time (min)", "300,1", "900,2", "500,1"), LIST, 2, "--column cycle="),
        (timed("Setup (min),Total time (min)", "5,35", "6,96", "7,127"), None, 2, "on top of"),
        (timed("minutes,Situação", "30,Aberta", "90,Suspensa", "120,Aberta"), LIST, 2, "Situação"),
        (timed("minutes,Big one", "30,x", "90,", "120,x"), LIST, 2, "Big one"),
        (timed("minutes,Follows", "30,", "90,a", "120,a;b"), LIST, 2, "names other jobs"),
        ("job,minutes,a,b / a,30,0,4 / b,90,5,0", None, 2, "'a' is not read"),
        (timed("minutes,Width", "30,800", "90,1200", "120,900"), LIST, "Line,Width / A,1000 / B,1500", "not matched"),
        (timed("minutes,Ink", "30,UV", "90,Oil", "120,UV"), LIST, "Line,Takes / A,UV / B,UV;Oil", "not matched"),
    ],
)
def test_doubts_are_warned_of(read, jobs, setups, machines, doubt):
    assert doubt in warnings(read(jobs, setups, machines))


def test_factors_above_one_are_no_setups(read):
    with pytest.raises(InputError, match="shares of 'Setup'"):
        read(timed("time,Setup", "30,5", "90,6", "120,5"), "Setup factor,Red,Blue / Red,0,1.5 / Blue,0.8,0", 2)


def test_advice_for_a_list_whose_sides_are_only_numbered(read):
    setups = "product_1,product_2,setup_min / Red,Blue,6 / Blue,Red,15"
    with pytest.raises(InputError, match="--column from=HEADER"):
        read(JOBS, setups, 2)
    assert_minutes(read(JOBS, setups, 2, columns={"from": "product_1", "to": "product_2"}).instance)


@pytest.mark.parametrize("header", ["arrival_time", "ready_time", "Llegada (h)", "Material ready (h)"])
def test_arrivals_are_releases_and_not_names(read, header):
    instance = read(f",{header},hours,due / 0,2,5,30 / 1,4,6,30", None, 2, objective="tardiness").instance
    assert (list(instance.job_names), list(instance.release)) == (["0", "1"], [2, 4])


@pytest.mark.parametrize("due", ["1803945600", "270302", "020327"])
def test_dates_stored_as_numbers_are_refused(read, due):
    with pytest.raises(InputError, match="lost its format"):
        read(f"job,hours,due date / a,3,{due}", None, 1, plan_start="2027-03-01")


def test_sequence_beside_frozen_jobs_is_warned_of(read):
    jobs = "job,hours,due,Pinned to,Seq / a,3,5,L1,2 / b,9,5,L1,1"
    assert "--column frozen_position=Seq" in warnings(read(jobs, None, "Line / L1 / L2", objective="tardiness"))
