"""Shop rules in other words than the usual ones. Each is read rightly, or asked about."""

import pytest
from tables.small_plan import warnings

from pmsched import InputError, tables

START = "2027-04-12 06:00"  # a Monday
ORDERS = "Order,Product,Qty / a,X,1000 / b,Y,500"
PLANT = {
    "Orders": "Order,Hours / a,10 / b,5",
    "Lines": "Line / L1 / L2",
    "Shifts": "Days,From,To / Mon-Fri,06:00,22:00",
}


@pytest.fixture
def inspect(save):
    return lambda sheets, **options: tables.inspect(save("plant", sheets), default_setup=0, **options)


def first_doubt(reading):
    return next(issue for issue in reading.issues if issue.severity != "note")


@pytest.mark.parametrize("header", ["Impressions", "No. up", "Hnizda"])
def test_cavities_under_any_header_are_asked_about(inspect, header):
    reading = inspect({"Orders": ORDERS, "Moulds": f"Product,Cycle (s),{header} / X,30,4 / Y,20,2"}, machines=1)
    assert "so many pieces for each cycle" in warnings(reading)
    mended = reading.apply(first_doubt(reading).fixes[0])
    assert (mended.instance.processing.tolist(), warnings(mended)) == ([[1000 * 30 / 4, 500 * 20 / 2]], "")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("St.", (90, 20, 20)),
        ("Phase", (10, 20, 90)),
        ("Kz", "FOO"),
        ("Ph", ("CL", "OP", "OP")),
        ("Ph", (90, 20, "tbd")),
        ("Status code", (9, 2, 2)),
        ("Step id", (9, 2, 2)),
    ],
)
def test_codes_under_an_unknown_header_are_asked_about(inspect, header, cells):
    reading = inspect({"Orders": "Order,Hours,{} / a,1,{} / b,2,{} / c,3,{}".format(header, *cells)}, machines=1)
    assert f"--where '{header}=A,B'".replace("'", "") in warnings(reading).replace("'", "")
    mended = reading.change(where=f"{header}!={cells[0]}")
    assert (mended.instance.job_names, warnings(mended)) == (("b", "c"), "")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Customer no.", (17, 17, 23)),
        ("Sales order", (77, 77, 78)),
        ("Net weight (kg)", (3, 5, 5)),
        ("Qty", (3, 5, 5)),
        ("Cost centre", (410, 410, 420)),
        ("EAN", (4006381333931, 4006381333931, 4006381333948)),
        ("Lfd", (1, 2, 3)),
        ("Disp", (100, 100, 100)),
    ],
)
def test_numbers_that_only_name_or_describe_an_order_are_quiet(inspect, header, cells):
    orders = "Order,Hours,{} / a,1,{} / b,2,{} / c,3,{}".format(header, *cells)
    assert warnings(inspect({"Orders": orders}, machines=1)) == ""


def test_many_unexplained_columns_share_a_warning(inspect):
    reading = inspect({"Orders": "Order,Hours,A1,A2,A3,A4,A5,A6 / a,1,5,5,5,5,5,5 / b,2,7,7,7,7,7,7"}, machines=1)
    assert (len(warnings(reading).splitlines()), warnings(reading.apply(first_doubt(reading).fixes[0]))) == (1, "")


def test_a_grid_of_days_under_any_name_is_asked_about_as_shifts(save):
    sheets = {"Orders": PLANT["Orders"], "Lines": PLANT["Lines"], "Capacity": "Hours,Mon,Tue / L1,16,8 / L2,8,0"}
    reading = tables.inspect(save("plant", sheets), plan_start=START)
    doubt = next(issue for issue in reading.issues if "'Capacity' is not read" in issue.message)
    assert reading.apply(doubt.fixes[0]).instance.calendars[1].shifts.work == ((0, 8),)


def test_a_row_for_a_change_of_two_attributes_is_refused_as_such(inspect):
    sheets = {
        "Orders": "Order,Flavour,Bottle,Minutes / a,Cola,1L,100 / b,Lime,2L,50",
        "Changeovers": "Type,Minutes / Flavour change,25 / Bottle change,40 / Flavour and bottle change,50",
    }
    [error] = inspect(sheets, machines=2).errors
    assert "'Flavour and bottle change'" in error.message
    assert "for a change of several" in error.message


def test_the_second_attribute_of_a_list_is_not_dropped(inspect):
    sheets = {
        "Orders": "Order,Flavour,Bottle,Minutes / a,Cola,1L,100 / b,Cola,2L,50 / c,Lime,2L,60",
        "Changeovers": "Attribute,From,To,Minutes / Flavour,Cola,Lime,25 / Flavour,Lime,Cola,35"
        " / Bottle,1L,2L,40 / Bottle,2L,1L,45",
    }
    reading = inspect(sheets, machines=1)
    assert "has setups of its own" in reading.errors[0].message
    assert not reading.apply(reading.errors[0].fixes[0]).errors


@pytest.mark.parametrize(
    ("rates", "units", "hours"),
    [
        ("Per / X,2000,hour / Y,50,minute", {}, [0.5, 10 / 60]),
        ("Per / X,2000,8 h / Y,500,hour", {}, [4, 1]),
        ("Per / X,2000,shift / Y,500,hour", {"rate": "8h"}, [4, 1]),
        ("Rate unit / X,2000,pcs/shift / Y,500,pcs/h", {"rate": "7.5h"}, [3.75, 1]),
        ("Rate unit / X,2000,pcs/h / Y,500,pcs/day", {"rate": "16h"}, [0.5, 16]),
    ],
)
def test_each_rate_has_its_own_period(inspect, save, rates, units, hours):
    sheets = {"Orders": ORDERS, "Products": f"Product,Rate,{rates}"}
    reading = inspect(sheets, machines=1, units=units)
    for instance in (reading.instance, tables.build(save("plant", sheets), reading.mapping)):
        assert (instance.unit, instance.processing[0].tolist()) == ("h", pytest.approx(hours))


def test_one_number_of_hours_is_not_both_a_shift_and_a_day(inspect):
    sheets = {"Orders": ORDERS, "Products": "Product,Rate,Per / X,2000,shift / Y,500,day"}
    with pytest.raises(InputError, match="per d and per shift"):
        _ = inspect(sheets, machines=1, units={"rate": "8h"}).instance


def test_a_rate_per_day_beside_shorter_shifts(inspect):
    sheets = PLANT | {"Orders": ORDERS, "Products": "Product,Capacity per day / X,2000 / Y,500"}
    assert "counts as 24 hours of work" in warnings(inspect(sheets, plan_start=START))
    mended = inspect(sheets, plan_start=START, units={"rate": "16h"})
    assert (mended.instance.processing[0].tolist(), warnings(mended)) == ([8, 16], "")
    assert warnings(inspect(sheets | {"Shifts": "Days,From,To / Mon-Fri,00:00,00:00"}, plan_start=START)) == ""


def test_durations_in_days_beside_shorter_shifts(inspect):
    reading = inspect(PLANT | {"Orders": "Order,Duration (days) / a,2 / b,1"}, plan_start=START)
    assert "counts as 24 hours of work" in warnings(reading)
    assert warnings(reading.apply(first_doubt(reading).fixes[0])) == ""
    assert warnings(reading.change(mapping=reading.mapping)) == ""


@pytest.mark.parametrize(
    "cells", [("90 - Shipped", "20 - Released"), ("Void (V)", "Open (O)"), ("C: Invoiced", "R: Released")]
)
def test_a_status_with_its_code(inspect, cells):
    reading = inspect({"Orders": "Order,Hours,Stage / a,1,{} / b,2,{}".format(*cells)}, machines=1)
    assert reading.apply(reading.errors[0].fixes[0]).instance.job_names == ("b",)


def test_orders_on_hold_are_not_planned_without_a_word(inspect):
    reading = inspect({"Orders": "Order,Hours,Status / a,1,Done / b,2,On hold / c,3,Open"}, machines=1)
    only_done = reading.apply(reading.errors[0].fixes[0])
    assert "'On hold' for 1 of the orders" in warnings(only_done)
    mended = only_done.apply(first_doubt(only_done).fixes[0])
    assert (mended.instance.job_names, warnings(mended)) == (("c",), "")


@pytest.mark.parametrize(
    ("header", "cell", "matters"),
    [("Approved by", "QA", False), ("Work", "Screw check", False), ("Work", "no", True), ("Repeat", "weekly", True)],
)
def test_who_and_what_do_not_change_a_calendar(inspect, header, cell, matters):
    stops = f"Line,Date,From,To,{header} / L1,2027-04-14,08:00,12:00,{cell}"
    assert bool(warnings(inspect(PLANT | {"Maintenance": stops}, plan_start=START))) == matters


def test_a_rota_of_codes(inspect):
    sheets = {
        "Orders": PLANT["Orders"],
        "Lines": PLANT["Lines"],
        "Rota": "Line,Mon,Tue / L1,D,D+N / L2,N,OFF",
        "Shift codes": "Code,Start,End / D,06:00,18:00 / N,18:00,06:00",
    }
    reading = inspect(sheets, plan_start=START)
    work = [calendar.shifts.work for calendar in reading.instance.calendars]
    assert (work, warnings(reading)) == ([((0, 12), (24, 48)), ((12, 24),)], "")


@pytest.mark.parametrize(
    ("text", "matters"),
    [("Weekly", True), ("Cancelled", True), ("every other week", True), ("L2 only", True), ("Weekly clean", False)],
)
@pytest.mark.parametrize("header", ["Type", "Notes"])
def test_a_remark_that_qualifies_its_row(inspect, header, text, matters):
    stops = f"Line,Date,From,To,{header} / L1,2027-04-14,08:00,12:00,{text}"
    reading = inspect(PLANT | {"Maintenance": stops}, plan_start=START)
    assert ("the row counts just as" in warnings(reading)) == matters
    assert warnings(reading.change(ignore=[header])) == ""


def test_lines_that_name_their_shifts(inspect):
    sheets = {
        "Lines": "Line,Manning / L1,Early;Late / L2,Early",
        "Shifts": "Shift,Days,From,To / Early,Mon-Fri,06:00,14:00 / Late,Mon-Fri,14:00,22:00",
    }
    assert "'Manning' names shifts" in warnings(inspect(PLANT | sheets, plan_start=START))


def test_saturday_working_is_overtime(inspect):
    reading = inspect(PLANT | {"Saturday working": "Line,Date,From,To / L1,2027-04-17,06:00,12:00"}, plan_start=START)
    assert [calendar.overtime for calendar in reading.instance.calendars] == [((120, 126),), ()]


@pytest.mark.parametrize(
    ("products", "said"),
    [
        ("Time per piece (min),Per / X,2,1000 / Y,1,100", "'Per' is not read"),
        ("Run time (h),Per / X,2,1000 / Y,1,1000", "'Per' is not read"),
        ("Rate per hour,Pack size / X,100,12 / Y,100,6", "'Pack size' is not read"),
        ("Cycle time (s),Remark / X,30,4-cavity / Y,20,2 cav.", "says '4-cavity'"),
    ],
)
def test_factors_that_are_not_read(inspect, products, said):
    assert said in warnings(inspect({"Orders": ORDERS, "Products": f"Product,{products}"}, machines=1))


def test_a_sheet_of_products_with_only_their_minor_and_major_setups(save):
    sheets = {
        "Orders": "Order,Product,Minutes / a,P1,100 / b,P2,50 / c,P3,60",
        "Products": "Product,Family,Minor setup (min),Major setup (h) / P1,F,10,1 / P2,F,12,1 / P3,G,14,2",
    }
    instance = tables.inspect(save("plant", sheets), machines=1).instance
    assert instance.setup_on(0).tolist() == [[0, 12, 120], [10, 0, 120], [60, 60, 0]]


@pytest.mark.parametrize(("second", "hours"), [("pcs/h", [10, 5]), ("pcs/12 h", [120, 60])])
def test_the_hours_of_a_shift_leave_other_columns_alone(inspect, second, hours):
    products = f"Product,L1 (pcs/shift),L2 ({second}) / X,1000,100 / Y,250,100"
    reading = inspect({"Orders": ORDERS, "Lines": PLANT["Lines"], "Products": products}, units={"rate": "8h"})
    for own in (reading, reading.change(mapping=reading.mapping)):
        assert own.instance.processing.tolist() == [[8, 16], pytest.approx(hours)]


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("Qty to make", (200, 500), "--column done="),
        ("Booked", (400, 0), "--column done="),
        ("Progress", ("100%", "0%"), "is not read"),
        ("Posted complete on", ("2027-04-01", ""), "is not read"),
        ("Comment", ("cancelled by customer", "call first"), "would be planned all the same"),
        ("Customer", (1000, 4711), ""),
    ],
)
def test_other_signs_of_progress(inspect, header, cells, said):
    orders = "Order,Qty,Rate (pcs/h),{} / a,1000,100,{} / b,500,100,{}".format(header, *cells)
    found = warnings(inspect({"Orders": orders}, machines=1))
    assert said in found if said else not found


@pytest.mark.parametrize(("pace", "cells"), [("Cycle (s)", (30, 32, 20)), ("Shots/s", (1 / 30, 1 / 32, 1 / 20))])
def test_cavities_that_differ_by_machine(inspect, pace, cells):
    rows = "Product,Line,{},Cav. / X,L1,{},4 / X,L2,{},8 / Y,L1,{},".format(pace, *cells)
    sheets = {"Orders": ORDERS, "Lines": PLANT["Lines"], "Routing": f"{rows}2"}
    reading = inspect(sheets)
    for own in (reading, reading.change(mapping=reading.mapping)):
        assert own.instance.processing.ravel().tolist() == pytest.approx([7500, 5000, 4000, float("inf")])
    assert "more than 0 pieces" in inspect(sheets | {"Routing": rows}).errors[0].message


def test_a_cycle_as_a_clock(inspect):
    reading = inspect({"Orders": "Order,Qty,Cycle time / a,100,0:30 / b,10,1:30"}, machines=1)
    mended, confirmed = map(reading.apply, first_doubt(reading).fixes)
    assert (mended.instance.unit, mended.instance.processing.tolist()) == ("min", [[50, 15]])
    assert (confirmed.instance.unit, warnings(mended), warnings(confirmed)) == ("h", "", "")


@pytest.mark.parametrize(
    ("header", "cells", "matters"),
    [
        ("Posted qty", (0, 300), True),
        ("Printed", (0, 600), True),
        ("Pcs per length", (4, 2), True),
        ("Sys", ("REL PRT", "I0045 TECO"), True),
        ("Confirmed", ("900.0", "600.0"), False),
        ("Kundennummer", (40012, 40012), False),
        ("Route no", (410, 410), False),
        ("Phase code", ("090", "090"), True),
        ("Prix", (12.5, 7), False),
        ("Stock qty", (0, 300), False),
    ],
)
def test_a_column_beside_a_quantity_is_asked_about_only_if_it_may_matter(save, header, cells, matters):
    jobs = save("jobs", f"Order,Qty,Rate (pcs/h),{header} / a,900,30,{cells[0]} / b,600,20,{cells[1]}")
    issues = tables.inspect(jobs, machines=1).issues
    assert any(header in issue.message for issue in issues if issue.severity != "note") == matters


def test_a_share_that_all_machines_have_is_asked_about(save):
    machines = save("machines", "Machine,Wydajnosc / L1,0.8 / L2,0.8")
    assert "Wydajnosc" in warnings(tables.inspect(save("jobs", "Job,Hours / a,5"), machines=machines))


def test_a_date_without_its_separators_is_no_number_of_hours(save):
    reading = tables.inspect(save("jobs", "Job,Hours,Due / a,5,15032027"), machines=1, plan_start=START)
    assert "lost its format" in reading.errors[0].message


def test_a_second_column_of_numbers_in_the_setups_is_asked_about(save):
    setups = save("setups", "From,To,Setup (min),Spülen / a,b,5,10 / b,a,7,20")
    assert "Spülen" in warnings(tables.inspect(save("jobs", "Job,Minutes / a,50 / b,40"), setups, 1))
