"""Moulds, teardowns, minor and major changeovers, attributes, and rates per shift."""

import itertools
import random
import re

import pytest

from pmsched import InputError, check
from pmsched.tables import inspect


@pytest.fixture
def see(save):
    """The reading of these tables. Its mapping alone, as JSON has it, must give the same instance."""

    def run(jobs, setups=None, machines=1, products=None, **options):
        files = {"setups": save("setups", setups), "machines": save("machines", machines)}
        files |= {"jobs": save("jobs", jobs), "products": save("products", products)}
        reading = inspect(**files, **options)
        if not reading.errors:
            dates = {key: options[key] for key in options.keys() & {"plan_start"}}
            again = inspect(**files, mapping=reading.to_dict()["mapping"], **dates)
            assert repr(again.instance.fields()) == repr(reading.instance.fields())
        return reading

    return run


def doubts(reading):
    return [issue for issue in reading.issues if issue.severity != "note" and issue.code != "no-setups"]


def in_order(reading, machine=0):
    """The makespan if one machine runs all jobs as they are listed."""
    instance = reading.instance
    sequences = [list(range(instance.num_jobs)) * (at == machine) for at in range(instance.num_machines)]
    return check(instance, sequences).makespan


@pytest.mark.parametrize(
    "tables",
    [
        {"jobs": "Order,Quantity,Cycle time (s),Cavities / a,400,30,4 / b,100,20,1"},
        {"jobs": "Order,Qty,Parts per shot,Seconds per shot / a,400,4,30 / b,100,1,20"},
        {"jobs": "Auftrag,Menge,Zykluszeit (s),Kavitäten / a,400,30,4 / b,100,20,1"},
        {"jobs": "Order,Quantity,Shots/s,No. of cavities / a,6000,0.5,4 / b,1000,0.5,1"},
        {"jobs": "Order,Mould,Quantity / a,X,400 / b,Y,100", "products": "Mould,Cycle (s),Pcs/cycle / X,30,4 / Y,20,1"},
        {"jobs": "Order,Quantity,Cavities / a,1200,4 / b,200,1", "machines": "Press,Cycle time (s) / P,10"},
        {"jobs": "Order,Quantity / a,600 / b,400", "machines": "Press,Cycle time (s),Cavities / P,10,2"},
    ],
)
def test_a_cycle_makes_as_many_pieces_as_the_mould_has_cavities(see, tables):
    reading = see(**tables)
    assert (reading.instance.processing.tolist(), doubts(reading)) == ([[3000, 2000]], [])


@pytest.mark.parametrize(("header", "hours"), [("Time per piece (h)", 800), ("Rate (pcs/h)", 200)])
def test_a_pace_in_pieces_has_the_cavities_in_it(see, header, hours):
    reading = see(f"Order,Quantity,{header},Cavities / a,400,2,4")
    (doubt,) = doubts(reading)
    assert [in_order(own) for own in (reading, *map(reading.apply, doubt.fixes))] == [hours, hours / 4, hours]
    assert not any(doubts(reading.apply(fix)) for fix in doubt.fixes)


@pytest.mark.parametrize("cell", ["0", "", "two"])
def test_cavities_must_be_a_number_above_zero(see, cell):
    assert "D3" in see(f"Order,Quantity,Cycle time (s),Cavities / a,4,3,2 / b,4,3,{cell}").errors[0].message


@pytest.mark.parametrize(
    "headers",
    [
        "Duration incl. setup (h),Setup (h)",
        "Run + changeover (h),Changeover (h)",
        "Dauer inkl. Rüstzeit (h),Rüstzeit (h)",
        "Total time (h; including setup),Setup (h)",
    ],
)
def test_a_setup_that_the_duration_includes_is_a_question(see, headers):
    reading = see(f"Job,{headers} / a,7,1 / b,5,2", units={"duration": "h"})
    answered = [reading.apply(fix) for fix in reading.errors[0].fixes]
    assert [(in_order(own), doubts(own)) for own in answered] == [(12, []), (14, [])]


def test_a_setup_on_top_of_a_duration_that_includes_one(see):
    assert in_order(see("Job,Run time (h; without setup),Setup (h) / a,7,1 / b,5,2")) == 14
    reading = see("Job,Duration incl. setup (h) / a,7 / b,5", "(h),a,b / a,0,1 / b,1,0")
    assert "on top of 'Duration incl. setup (h)'" in doubts(reading)[0].message


@pytest.mark.parametrize("header", ["Teardown (min)", "Tear-down time (min)", "Abrüstzeit (min)"])
def test_teardown_is_a_question(see, header):
    reading = see(f"Job,Run time (h),{header} / a,6,60 / b,4,120")
    (doubt,) = doubts(reading)
    assert [in_order(own) for own in (reading, *map(reading.apply, doubt.fixes))] == [13, 13, 12]
    assert not any(doubts(reading.apply(fix)) for fix in doubt.fixes)


def test_teardown_beside_setups(see):
    jobs = "Job,Family,Duration (h),Teardown (h) / a,X,10,1 / b,X,10,2 / c,Y,10,4"
    assert in_order(see(jobs, "(h),X,Y / X,0,100 / Y,100,0")) == 137
    tools = "Job,Setup family,Duration (h),Setup (h),Teardown (h) / a,X,10,100,1 / b,X,10,100,1 / c,Y,10,100,4"
    assert in_order(see(tools)) == 135  # the tool stays on between a and b


JAM = "Order,Family,Duration (min) / a,Jam,100 / b,Jam,100 / c,Honey,100"


@pytest.mark.parametrize(
    "tables",
    [
        {"machines": "Line,Minor changeover (min),Major changeover (min) / N,10,50"},
        {"machines": "Line,Setup major (min),Setup minor (min) / N,50,10"},
        {"machines": "Line,Changeover same family (min),Changeover other family (min) / N,10,50"},
        {"machines": "Line,Changeover (min),Minor changeover (min) / N,50,10"},
        {"setups": "Type,Changeover (min) / Minor,10 / Major,50"},
        {"setups": "Line,Minor (min),Major (min) / N,10,50", "machines": "Line / N"},
        {"products": "Family,Minor setup (min),Major setup (min) / Jam,10,70 / Honey,20,50"},
    ],
)
def test_minor_and_major_changeovers(see, tables):
    reading = see(JAM, **tables)
    assert (in_order(reading), doubts(reading)) == (360, [])


def test_minor_changeover_from_the_current_family(see):
    lines = "Line,Minor changeover (min),Major changeover (min),Current family / N,10,50,Jam / S,15,70,Honey / W,1,2,"
    reading = see(JAM, machines=lines)
    assert [in_order(reading, machine) for machine in range(3)] == [370, 455, 303]
    assert "depends on the family" in see("Order,Duration (min) / a,1", machines=lines).errors[0].message


PAINT = "Order,Product,Colour,Pack size,Duration (min) / a,T1,Teal,1 l,100 / b,T5,Teal,5 l,100 / c,A1,Amber,1 l,100"


@pytest.mark.parametrize(
    "tables",
    [
        {"setups": "Change of,Changeover (min) / Colour,25 / Pack size,40"},
        {"setups": "What,Minutes / Color change,25 / Size change,40"},
        {"setups": "Colour change (min),Size change (min) / 25,40"},
        {"setups": "Attribute,N (min),W (min) / colour,25,1 / size,40,1", "machines": "Line / N / W"},
        {"setups": "Line,Attribute,Setup (min) / ,Colour,25 / ,Size,9 / N,Size,40", "machines": "Line / N / S"},
        {"machines": "Line,Colour change (min),Size changeover (min) / N,25,40 / S,1,1"},
    ],
)
def test_changeovers_by_attribute(see, tables):
    """From a to b the size changes, and from b to c both do."""
    reading = see(PAINT, **tables)
    (doubt,) = doubts(reading)
    assert [in_order(own) for own in (reading, *map(reading.apply, doubt.fixes))] == [405, 405, 380]
    assert not any(doubts(reading.apply(fix)) for fix in doubt.fixes)


def test_attributes_in_a_workbook_whose_title_settles_it(see):
    setups = "The longest one counts / Change of,Time (min) / Colour,25 / Pack size,40"
    reading = see({"Orders": PAINT, "Changeovers": setups})
    assert (in_order(reading), doubts(reading)) == (380, [])


@pytest.mark.parametrize(("state", "first"), [("T5", 40), ("c", 25), ("Grey / 5 l", 65), ("", 0), ("Z9", None)])
def test_attributes_of_what_a_machine_is_set_up_for(see, state, first):
    setups = "Change of,Changeover (min) / Colour,25 / Pack size,40"
    reading = see(PAINT, setups, f"Line,Current product\nN,{state}\nS,T1".encode())
    if first is None:
        assert "'Z9'" in reading.errors[0].message
    else:
        assert in_order(reading) == 405 + first


def test_an_attribute_that_the_jobs_lack(see):
    reading = see(PAINT, "Change of,Changeover (min) / Colour,25 / Label,5")
    assert re.search("change of 'Label'.*no such column", reading.errors[0].message)


@pytest.mark.parametrize("seed", range(10))
def test_attributes_and_teardowns_add_up_pair_by_pair(see, seed):
    rng = random.Random(seed)
    jobs = [(rng.choice("xy"), rng.choice("pqr"), rng.choice("uv"), rng.choice([0, 1, 2])) for _ in range(8)]
    rows = " / ".join(f"J{at},{','.join(map(str, job))},5" for at, job in enumerate(jobs))
    setups = "Attribute,Setup (min) / Colour,10 / Size,100 / Cap,1000"
    instance = see(f"Order,Colour,Size,Cap,Teardown (min),Duration (min) / {rows}", setups).instance
    for (i, before), (j, after) in itertools.permutations(enumerate(jobs), 2):
        changes = sum(time for at, time in enumerate((10, 100, 1000)) if before[at] != after[at])
        assert instance.setup_on(0)[i, j] == changes + before[3]
    assert instance.final_setup[0].tolist() == [job[3] for job in jobs]


@pytest.mark.parametrize(
    ("sheet", "header", "options"),
    [
        ("12h output", "Line A", {}),
        ("12h output", "Line A", {"units": {"rate": "h"}}),
        ("Output per 12-hour shift", "Line A", {}),
        ("Capacity (12 hrs)", "Line A", {"sheets": {"products": "Capacity (12 hrs)"}}),
        ("Rates", "Pieces per shift (12 h)", {}),
        ("Rates", "Output 12h", {}),
        ("Rates", "Output per shift", {"units": {"rate": "12h"}}),
        ("Output", "Line A", {"units": {"rate": "12 hours"}}),
    ],
)
def test_rates_over_several_hours(see, sheet, header, options):
    book = {
        "Orders": "Order,Product,Quantity / a,Jar,400",
        sheet: f"Product,{header} / Jar,480",
        "Lines": "Line / Line A",
    }
    instance = see(book, machines=None, **options).instance
    assert (instance.processing.tolist(), instance.unit) == ([[10]], "h")


def test_a_rate_per_shift_asks_for_its_hours(see):
    (error,) = see("Order,Quantity,Output per shift / a,400,480").errors
    assert error.fixes[0].to_dict()["change"] == {"units": {"rate": "8h"}}
    with pytest.raises(InputError, match="8h"):
        see("Order,Duration / a,1", units={"duration": "8h"})


def test_the_unit_of_the_durations_is_that_of_rates_which_state_none(see):
    tables = {"jobs": "Order,Quantity,Due date / a,900,2027-03-01", "machines": "Line,Rate / East,100"}
    reading = see(**tables, plan_start="2027-03-01 06:00")
    instance = reading.apply(reading.errors[0].fixes[1]).instance
    assert (instance.processing.tolist(), instance.due.tolist(), instance.unit) == ([[9]], [18], "h")
