"""What `inspect` decides from the cells is in the mapping, `build` decides nothing, and next week is never misread."""

import pytest
from tables.small_plan import JOBS, LIST, MATRIX, warnings

from pmsched import InputError
from pmsched.problem import content_digest
from pmsched.tables import build, inspect, read_mapping

START = {"objective": "tardiness", "plan_start": "2027-03-01 06:00"}
WITH_ENDS = "min,Red,Blue,End / 0,1,2,0 / Red,0,6,3 / Blue,15,0,4"


@pytest.fixture
def weeks(save):
    """This week's mapping, and functions that `build` and `inspect` other jobs by it."""

    def run(jobs, setups=None, **dates):
        files = {"setups": save("setups", setups), "machines": 1, **dates}
        mapping = inspect(save("jobs", jobs), **files).to_dict()["mapping"]
        return (
            mapping,
            lambda later: build(save("jobs", later), mapping, **files),
            lambda later: inspect(save("jobs", later), **files, mapping=mapping).instance,
        )

    return run


def test_a_decimal_mark_that_has_shown_is_kept(weeks):
    _, built, inspected = weeks("job;hours / a;1.5")
    for read in (built, inspected):
        assert read("job;hours / a;1,234").processing.tolist() == [[1234]]  # alone, this file has a decimal comma
        with pytest.raises(InputError, match=r"can be 1\.234 or 1234"):
            read("job;hours / a;1,234 / b;2,5")


def test_a_decimal_mark_that_has_not_shown_stays_open(weeks):
    mapping, built, inspected = weeks("job;hours / a;15")
    assert "decimal" not in str(mapping)
    assert inspected("job;hours / a;1.234 / b;2.5").processing.tolist() == [[1.234, 2.5]]
    with pytest.raises(InputError, match=r"can be 1\.234 or 1234"):
        built("job;hours / a;1.234 / b;2.5")


def test_a_large_matrix_may_have_its_first_decimal_mark_late(weeks):
    rows = ["1," * 199 + "1"] * 199 + ["1," * 198 + "1.234,1"]
    jobs = " / ".join(["job,time", *(f"j{at},5" for at in range(200))])
    mapping, built, _ = weeks(jobs, " / ".join(rows))
    assert (mapping["tables"][1]["decimal"], built(jobs).setup_on(0)[199, 198]) == (".", 1.234)


def test_a_date_order_that_has_shown_is_kept(weeks):
    _, built, inspected = weeks("job,hours,Due / a,1,13/03/2027", **START)
    for read in (built, inspected):
        assert read("job,hours,Due / a,1,02/03/2027").due.tolist() == [42]
        with pytest.raises(InputError, match="no date with the day first"):
            read("job,hours,Due / a,1,03/02/2027 / b,1,03/13/2027")


@pytest.mark.parametrize("release", ["03/03/2027", "2027-03-02"])
def test_a_date_order_that_did_not_matter_stays_open(weeks, release):
    mapping, built, inspected = weeks(f"job,hours,Release / a,1,{release}", plan_start=START["plan_start"])
    later = "job,hours,Release / a,1,03/02/2027 / b,1,03/13/2027"
    assert "date_order" not in str(mapping)
    assert inspected(later).release.tolist() == [18, 282]
    with pytest.raises(InputError, match="can be 3 February or 2 March"):
        built(later)


def test_a_unit_is_assumed_only_by_the_mapping(weeks):
    mapping, built, _ = weeks(JOBS, MATRIX)
    assert (mapping["assumed_units"], built(JOBS).unit) == ({"setup": "min"}, "min")
    del mapping["assumed_units"]
    with pytest.raises(InputError, match="the setups state no unit"):
        built(JOBS)


def test_an_assumed_unit_does_not_follow_the_durations_to_another(weeks):
    _, _, inspected = weeks("job,family,time / a,Red,30 min / b,Blue,90 min", MATRIX)
    with pytest.raises(InputError, match="the setups state no unit"):
        inspected("job,family,time / a,Red,30 h / b,Blue,90 h")


@pytest.mark.parametrize(
    ("jobs", "setups"),
    [(JOBS, "{}" + MATRIX), ("Times in {} / job,family,time / a,Red,30 / b,Blue,90", LIST)],
)
def test_a_title_that_has_changed_its_unit_is_warned_of(save, jobs, setups):
    def look(unit, **options):
        return inspect(save("jobs", jobs.format(unit)), save("setups", setups.format(unit)), 1, **options)

    mapping = look("minutes").mapping
    assert warnings(look("minutes", mapping=mapping)) == ""
    later = look("hours", mapping=mapping)
    mended = later.apply(later.issues[0].fixes[0])
    assert (content_digest(mended.instance), warnings(mended)) == (content_digest(look("hours").instance), "")


@pytest.fixture
def later(save):
    """Next week's reading by this week's mapping. Each week is the jobs, perhaps with setups and machines."""

    def run(first, second, **options):
        def files(jobs, setups=None, machines=1):
            return save("jobs", jobs), save("setups", setups), save("machines", machines)

        mapping = inspect(*files(*first), default_setup=0, **options).to_dict()["mapping"]
        assert not [own for own in inspect(*files(*first), mapping=mapping).issues if own.severity != "note"]
        return inspect(*files(*second), mapping=mapping)

    return run


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("job;hours / a;1,25", "job,hours / a,1.250", {}),
        ("job,hours / a,1.25", "job;hours / a;1,250", {}),
        ("job;hours / a;1.250", "job;hours / a;1,250 / b;2,5", {"decimal": "."}),
    ],
)
def test_a_file_that_has_changed_its_decimal_mark_is_warned_of(later, first, second, options):
    reading = later([first], [second], **options)
    mended = reading.apply(reading.issues[0].fixes[0])
    assert (mended.instance.processing[0, 0], warnings(mended)) == (1.25, "")


def test_a_decimal_mark_against_the_other_columns_is_warned_of(save):
    assert "'1,250' is read with the decimal mark ','" in warnings(
        inspect(save("jobs", "job;qty;rate / a;1,250;12.5"), machines=1)
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([JOBS, MATRIX], [JOBS, f"hours{MATRIX}"]),
        tuple(["job,family,time / a,Red,3 / b,Blue,9", unit + MATRIX] for unit in ("", "hours")),
        ([JOBS, f"From \\ To (min){MATRIX}"], [JOBS, f"To \\ From (min){MATRIX}"]),
        tuple(["job,qty / a,9", None, f"Rates per {unit} / Machine,Rate / L1,10"] for unit in ("hour", "minute")),
    ],
)
def test_a_title_that_now_says_otherwise_is_warned_of(later, first, second):
    assert later(first, second).issues[0].code == "outdated-mapping"


def test_a_new_column_of_units_is_warned_of(later):
    reading = later(["job,time / a,1"], ["job,time,unit / a,60,min"], units={"duration": "h"})
    assert "may hold the unit" in warnings(reading)


@pytest.mark.parametrize(
    ("where", "status", "said"),
    [
        ("Status!=90", "95", "'95' are planned"),
        ("Status=10", "20", "'20' are left out"),
        ("Status!=90", "Cancelled", "would be planned"),
        ("Status!=90", "Released", ""),
        ("Status=10", "Closed", ""),
    ],
)
def test_a_new_status_is_warned_of_unless_it_is_plain(later, where, status, said):
    jobs = "job,hours,Status / a,1,{} / b,2,90"
    rest = " / c,3,10" * (status != "Cancelled")
    reading = later([jobs.format(10)], [jobs.format(status) + rest], where=where)
    doubts = [issue for issue in reading.issues if issue.severity != "note"]
    assert [said in issue.message for issue in doubts] == [True] * bool(said)
    assert all(issue.message not in str(reading.apply(issue.fixes[0]).issues) for issue in doubts)


def test_a_start_and_an_end_may_change_their_names(later):
    setups = "minutes,Red,Blue,{} / {},1,2, / Red,0,6,3 / Blue,15,0,4"
    instance = later([JOBS, setups.format("End", "Start")], [JOBS, setups.format("Final", "START")]).instance
    assert (instance.initial_setup.tolist(), instance.final_setup.tolist()) == ([[1, 2, 1]], [[3, 4, 3]])


def test_the_start_and_the_end_are_those_of_the_mapping(weeks):
    mapping, built, _ = weeks(JOBS, WITH_ENDS)
    assert (mapping["start_labels"], mapping["end_labels"]) == (["0"], ["End"])
    assert (built(JOBS).initial_setup.tolist(), built(JOBS).final_setup.tolist()) == ([[1, 2, 1]], [[3, 4, 3]])
    mapping["start_labels"] = mapping["end_labels"] = []
    assert not (built(JOBS).initial_setup.any() or built(JOBS).final_setup.any())


def test_a_start_that_has_become_a_family_is_refused(weeks):
    _, _, inspected = weeks(JOBS, "min,0,Red,Blue / 0,0,1,2 / Red,0,0,6 / Blue,0,15,0")
    with pytest.raises(InputError, match="now a job has that label"):
        inspected(f"{JOBS} / d,0,10")


@pytest.mark.parametrize(
    "damage", [{"start_labels": "Start"}, {"assumed_units": {"setup": "weeks"}}, {"assumed_units": {"rate": "h"}}]
)
def test_damaged_decisions_are_refused(weeks, damage):
    with pytest.raises(InputError, match=next(iter(damage))):
        read_mapping(weeks(JOBS, LIST)[0] | damage)


def test_the_mapping_and_not_the_header_has_the_unit_of_due_times(save):
    jobs, options = save("jobs", "job,minutes,Due date/hour / a,1,2"), {"machines": 1, "objective": "tardiness"}
    assert inspect(jobs, **options).instance.due.tolist() == [2]
    assert inspect(jobs, **options, units={"due": "h"}).instance.due.tolist() == [120]
