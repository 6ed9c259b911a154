"""Exports as they come: finished orders, quantities that are made, a workbook for the plant, and odd layouts."""

import pytest
from tables.small_plan import JOBS, LIST, MATRIX, MONDAY, PLANT, assert_minutes, warnings

from pmsched import InputError

STATUSES = 'job,hours,Status / a,1,Open / b,2,rush / c,,Done / d,4,"Held, by sales" / e,5,'


@pytest.mark.parametrize(
    ("where", "planned"),
    [
        ("Status=open,Rush", "ab"),
        ("status != Done", "abde"),
        (["Status!=Done", "Status!=Held, by sales"], "abe"),
        ("Status=", "e"),
    ],
)
def test_where(read, where, planned):
    reading = read(STATUSES, None, 1, where=where)
    assert reading.instance.job_names == tuple(planned)
    assert set(reading.details.done) == set("abcde") - set(planned)


def test_a_bare_matrix_keeps_its_rows_for_the_orders_that_are_left_out(read):
    jobs = "job,minutes,Status / a,1,Open / b,2,Done / c,3,Open"
    instance = read(jobs, "0,1,2 / 3,0,4 / 5,6,0", 1, where="Status=Open").instance
    assert instance.setup_on(0).tolist() == [[0, 2], [5, 0]]


@pytest.mark.parametrize(
    ("header", "cells", "options", "hours"),
    [
        ("Open qty", (0, 200, 500), {}, [2, 5]),
        ("Produced (pcs)", (1200, 800, ""), {}, [2, 5]),
        ("Restmenge", (-20, 200, ""), {}, [2, 5]),
        ("Fertig", (1000, 800, 0), {"columns": {"done": "Fertig"}}, [2, 5]),
        ("Open qty", (0, 200, 500), {"columns": {"quantity": "Open qty"}}, [0, 2, 5]),
        ("Confirmed qty", (1000, 1000, 500), {}, [10, 10, 5]),  # to the customer
        ("Confirmed qty", (0, 0, 0), {}, [10, 10, 5]),
    ],
)
def test_only_the_rest_is_planned(read, header, cells, options, hours):
    rows = (f"{name},{whole},100,{cell}" for name, whole, cell in zip("abc", (1000, 1000, 500), cells, strict=True))
    reading = read(" / ".join([f"job,qty,pcs/h,{header}", *rows]), None, 1, default_setup=0, **options)
    assert (reading.instance.processing[0].tolist(), warnings(reading)) == (hours, "")


def test_a_duration_is_cut_by_the_share_that_is_done_only_on_request(read):
    jobs = "job,hours,Qty (t),Produced (kg) / a,8,2,500 / b,3,1,1000"
    with pytest.raises(InputError, match="--column done='Produced \\(kg\\)'"):
        read(jobs, None, 1)
    reading = read(jobs, None, 1, columns={"done": "Produced (kg)"})
    assert (reading.instance.processing.tolist(), reading.details.done) == ([[6]], ("b",))
    assert reading.details.with_progress == {"a"}


def test_details_for_planning_again(read, save):
    dates = {"plan_start": "2027-03-01 06:00", "where": "Status!=Finished,Cancelled", "ignore": "Confirmed Qty"}
    reading = read(MONDAY.replace("2027-03-03", "2027-03-03 12:00"), plant=save("plant", PLANT), **dates)
    details = reading.details
    assert (details.setup_labels, details.current) == ({"1": "Red", "2": "Blue", "4": "Red"}, {"A": "Red"})
    assert (details.cells["Customer"], details.due_by_day) == (["Bolt", "Acme"], {"2"})
    assert details.setups_from([None, "Blue"]).tolist() == [[0.1, 0], [0, 0.25]]


def test_a_workbook_given_for_the_setups_alone_says_what_else_it_has(read, save):
    reading = read(JOBS, {"Setups": MATRIX, "Shifts": PLANT["Shifts"]}, 2, plan_start="2027-03-01 06:00")
    assert "sheet 'Shifts' is not read" in warnings(reading)
    assert "--plant" in warnings(reading)


def test_a_workbook_given_twice_has_no_sheet_left_over(read, save):
    plant = save("plant", {"Setups (min)": MATRIX, "Shifts": PLANT["Shifts"]})
    assert warnings(read(JOBS, plant, 2, shifts=plant, plan_start="2027-03-01 06:00")) == ""


def test_each_column_that_matters_has_a_warning_of_its_own(read):
    jobs = "job,minutes,Drying (h),Customer,Yield %,Status / a,1,2,x,90,Open / b,2,3,y,80,Released"
    lines = warnings(read(jobs, None, 1, default_setup=0)).splitlines()
    assert [line.split("'")[3] for line in lines] == ["Drying (h)", "Yield %"]


@pytest.mark.parametrize(
    ("jobs", "setups"),
    [
        ("Zlecenie (Order),Rodzina (Family),Czas (Duration) (min) / a,Red,30 / b,Blue,90 / c,Red,120", LIST),
        ("Job,a,b,c / Family,Red,Blue,Red / Duration (min),30,90,120", LIST),
        (JOBS, "min,Red,Blue / Range,Warm,Cold / Red,0,6 / Blue,15,0"),
        (JOBS, "min,Red,Blue / Item,701,702 /  / Blue,15,0 / Red,0,6"),
    ],
)
def test_layouts(read, jobs, setups):
    reading = read(jobs, setups, 2)
    assert_minutes(reading.instance)
    assert (reading.instance.job_names, warnings(reading)) == (("a", "b", "c"), "")


def test_numbers_that_repeat_below_a_header_of_names_are_a_question(read):
    jobs = "Zlecenie,Operation,Family,minutes / a,10,Red,30 / b,10,Blue,90 / c,20,Red,120"
    with pytest.raises(InputError, match="--column job=Zlecenie"):
        read(jobs, LIST, 2)
    assert read(jobs, LIST, 2, columns={"job": "Zlecenie"}).instance.job_names == ("a", "b", "c")


def test_a_start_row_is_no_extra_header(read):
    assert_minutes(read(JOBS, "min,Red,Blue / Start,1,2 /  / Red,0,6 / Blue,15,0", 2).instance, initial=[[1, 2, 1]] * 2)


def test_one_english_word_in_brackets_gives_no_role(read):
    assert_minutes(
        read(
            JOBS.replace("job,", "job,Scrap (qty),").replace(",Red", ",1,Red").replace(",Blue", ",2,Blue"), LIST, 2
        ).instance
    )


def test_machines_under_an_unknown_header_go_before_numbers_that_repeat(read):
    instance = read(JOBS, LIST, "Stanowisko,Line,Products / Saw,1,Red / Mill,1,Blue").instance
    assert instance.machine_names == ("Saw", "Mill")


def test_a_matrix_of_percentages_is_refused_as_such(read):
    with pytest.raises(InputError, match="'50%' is a share"):
        read(JOBS, ",Red,Blue / Red,0%,50% / Blue,100%,0%".replace("0%,50", "0,50"), 2)


def test_lists_of_machines_that_may_be_decimals_are_warned_of(read):
    assert "--column eligible=Looms" in warnings(read('job,Looms,hours / a,"1,2",3 / b,2,4', None, 2))


def test_needed_on_is_a_due_date(read):
    reading = read("job,hours,Needed on / a,1,2027-03-01", None, 1, plan_start="2027-03-01 06:00")
    assert reading.instance.due.tolist() == [18]


def test_numbers_below_an_abbreviation_beside_due_times_are_warned_of(read):
    assert "'ES'" in warnings(read("job,ES,hours,Due / a,0,1,4 / b,3,1,9", None, 1, objective="tardiness"))
