"""Single cells. The plan starts on Monday, 1 March 2027."""

from datetime import date, datetime, timedelta

import pytest

from pmsched import InputError
from pmsched.tables.values.clock import parse_plan_start
from pmsched.tables.values.numbers import CellError
from pmsched.tables.values.spelling import read_date, time_of_day
from pmsched.tables.values.weekdays import languages_of, read_days

NEAR = date(2027, 3, 1)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-02", "2027/3/2", "2027.03.02", "20270302", "'2027-03-02", "2027-Mar-02", "02MAR2027", "02-Mar-27"),
        *("2 March 2027", "March 2nd, 2027", "Mar. 2, 2027", "Tuesday, March 2, 2027", "2nd of March", "Mar 2"),
        *("2 de março de 2027", "terça-feira, 2 de março de 2027", "martes, 2 de marzo de 2027", "2/mar/27"),
        *("2. März 2027", "Di., 02.03.2027", "2. Mrz 27", "mar. 2 mars 2027", "mardi 2 mars", "martedì 2 marzo 2027"),
        *("Tue 02/03/2027", "Tue 03/02/2027 ", "02/03/2027 (Tue)", "２０２７-03-02"),
    ],
)
def test_second_of_march(text):
    """2 March is a Tuesday and 3 February a Wednesday, so a weekday settles the order."""
    written = read_date(text, NEAR)
    assert (set(written.days.values()), written.time) == ({date(2027, 3, 2)}, None)


@pytest.mark.parametrize(
    "day", ["2027-03-02 ", "2 March 2027, ", "2 de março de 2027 às ", "Di 2.3.2027 um ", "Mar 2 "]
)
@pytest.mark.parametrize(
    "time", ["14:30", "14:30:00", "2:30 PM", "2:30pm", "2:30 p. m.", "14h30", "14.30 Uhr", "14.30"]
)
def test_day_with_a_time(day, time):
    written = read_date(day + time, NEAR)
    assert (set(written.days.values()), written.time) == ({date(2027, 3, 2)}, timedelta(hours=14.5))


@pytest.mark.parametrize(
    ("text", "hours"),
    [("12 AM", 0), ("12:30 am", 0.5), ("12 PM", 12), ("noon", 12), ("6h", 6), ("24:00", 24), ("13:59:59.9997", 14)]
    + [(text, None) for text in ("14", "14.30", "13 PM", "0 AM", "24:01", "6:60", "30 min", "")],
)
def test_time_of_day(text, hours):
    assert time_of_day(text) == (None if hours is None else timedelta(hours=hours))


@pytest.mark.parametrize("text", ["03/04/2027", "3.4.27", "3-4-2027", "03/04", "3. 4. 2027"])
def test_both_orders_are_kept(text):
    assert read_date(text, NEAR).days == {"dmy": date(2027, 4, 3), "mdy": date(2027, 3, 4)}


def test_a_year_that_is_left_out_is_the_nearest():
    assert set(read_date("28 Dec", NEAR).days.values()) == {date(2026, 12, 28)}


@pytest.mark.parametrize("text", ["ASAP", "3.4", "90 min", "Mar-27", "March 2027", "week 9", "2027-03-02 25:00", "1-2"])
def test_what_is_no_date(text):
    assert read_date(text, NEAR) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2027-02-29", "not a day"),
        ("13/13/2027", "not a day"),
        ("27-03-01", "four digits"),
        ("1 September", "its year"),
        ("Fri 2 March 2027", "day of the week"),
        ("2027-03-02T06:00Z", "zone"),
        ("2027-03-02 06:00:00+01:00", "zone"),
    ],
)
def test_faulty_dates(text, cause):
    with pytest.raises(CellError, match=cause):
        read_date(text, NEAR)


@pytest.mark.parametrize(
    ("texts", "days"),
    [
        ("Mon-Fri|monday to friday|M-F|Seg a Sex|de segunda-feira a sexta-feira|2ª-6ª|L-V|lunes a viernes", "01234"),
        ("Mo–Fr|Mo. bis Fr.|du lundi au vendredi|lun-ven|dal lunedì al venerdì|Weekdays|dias úteis", "01234"),
        ("Mon, Wed & Fri|Mon-Wed-Fri|Mo/Mi/Fr|seg, qua e sex|Mondays Wednesdays Fridays", "024"),
        ("Sun-Tue|Dom-Ter|So, Mo-Di", "016"),
        ("Weekend|Sáb e Dom|Sa+So", "56"),
        ("daily|Mon-Sun|täglich|todos os dias", "0123456"),
    ],
)
def test_weekdays(texts, days):
    for text in texts.split("|"):
        assert read_days(text, languages_of([text])) == set(map(int, days)), text


def test_the_column_says_whether_do_is_thursday_or_sunday():
    assert read_days("Do", languages_of(["Mo-Mi", "Do"])) == {3}
    assert read_days("Do", languages_of(["Lu-Vi", "Do"])) == {6}
    with pytest.raises(CellError, match="other languages"):
        read_days("Do", languages_of(["Do"]))


@pytest.mark.parametrize("text", ["1-5", "Mon-", "-Fri", "S", "Mon-Fri except Wed", "werktags"])
def test_what_are_no_weekdays(text):
    with pytest.raises(CellError):
        read_days(text, languages_of([text]))


def test_plan_start():
    for given in ("2027-03-01T06:00", "1 March 2027 6 AM", datetime(2027, 3, 1, 6)):
        assert parse_plan_start(given) == datetime(2027, 3, 1, 6)
    assert parse_plan_start("01/03/2027", "dmy") == parse_plan_start(date(2027, 3, 1)) == datetime(2027, 3, 1)
    for given, cause in (("01/03/2027", "date_order"), ("now", "year"), ("1 March", "year"), ("", "year")):
        with pytest.raises(InputError, match=cause):
            parse_plan_start(given)
