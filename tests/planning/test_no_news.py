"""With no news, planning again moves nothing and shifts no time, whenever it is done and however often."""

import os

import pytest
from planning.shop import DAY, Shop, as_older_release, at, minutes, timetable

from pmsched import check, read
from pmsched.formats import write_schedule
from pmsched.planning import read_plan, read_replanning, replan, roll_forward

SEEDS = int(os.environ.get("PMSCHED_DATED_CASES", "24"))
FORMS = (".csv", ".json", ".xlsx")


def awkward_moments(shop, plan, count):
    """Whole seconds at, just before and just after the edges of setups, work and shifts; and others in between."""
    edges = [time for slot, span in zip(plan.slots, plan.setup_spans, strict=True) for time in (*span, *slot[3:])]
    edges = [round(time * shop.per_hour * 60) / 60 for time in edges] + [240, 270, 480, DAY]
    last = max(minutes(end) for _, _, end in timetable(plan).values())
    moments = {edge + shift for edge in edges for shift in (0, 0, -1, 1, 17, 400) if 0 <= edge + shift < last}
    moments |= {edge for edge in edges if edge < last}
    return sorted(shop.random.sample(sorted(moments), min(count, len(moments))))


def still_open(monday, now):
    return [name for name, (_, _, end) in monday.items() if end > at(now)]


def assert_unchanged(plan, monday, now):
    for name, (line, start, end) in timetable(plan).items():
        assert (line, end) == monday[name][::2], name
        assert start == monday[name][1] or monday[name][1] < at(now), name
    assert plan.measures["changes"] == 0


def rolled_plan(replanning):
    assert not replanning.new and not replanning.overdue and not replanning.retimed
    return check(replanning.instance, replanning.first_plan("changes"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_chain_of_plans_at_awkward_moments_keeps_every_time(seed, tmp_path):
    shop = Shop(seed)
    plan = shop.any_plan(shop.instance())
    monday = timetable(plan)
    for turn, now in enumerate(awkward_moments(shop, plan, 7)):
        write_schedule(plan, path := tmp_path / f"plan{FORMS[(seed + turn) % 2 if turn else seed % 3]}")
        plan = rolled_plan(roll_forward(shop.instance(now, still_open(monday, now)), read_plan(path)))
        assert_unchanged(plan, monday, now)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_moment_keeps_every_time_of_the_first_plan(seed):
    shop = Shop(seed)
    first = shop.any_plan(shop.instance())
    monday = timetable(first)
    for now in awkward_moments(shop, first, 12):
        assert_unchanged(rolled_plan(roll_forward(shop.instance(now, still_open(monday, now)), first)), monday, now)


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_a_plan_of_the_older_release_keeps_every_time(seed, tmp_path):
    """It states neither durations nor pauses, and today's export has lost the products that are done."""
    shop = Shop(seed, orders=12)
    jobs, options = shop.tables(tmp_path)
    first = shop.any_plan(read(jobs, **options))
    monday = timetable(first)
    write_schedule(first, path := tmp_path / "monday.csv")
    as_older_release(path)
    for now in awkward_moments(shop, first, 4):
        jobs, options = shop.tables(tmp_path, now, still_open(monday, now))
        assert_unchanged(rolled_plan(read_replanning(jobs, path, **options)), monday, now)


@pytest.mark.parametrize("seed", range(SEEDS // 6))
def test_five_days_in_a_row_from_files_through_the_solver(seed, tmp_path):
    shop = Shop(100 + seed, orders=8, lines=2, longest=1500)
    shop.orders["O-0"]["duration"] = 6 * DAY  # under way for days on end
    jobs, options = shop.tables(tmp_path)
    plan = shop.any_plan(read(jobs, **options))
    monday = timetable(plan)
    for day in range(1, 6):
        write_schedule(plan, path := tmp_path / f"day{day}{FORMS[(seed + day) % 3]}")
        now = day * DAY + shop.random.choice([0, 0, 100, 250, 700])
        jobs, options = shop.tables(tmp_path, now, still_open(monday, now))
        result = replan(read_replanning(jobs, path, freeze="8h", **options), "changes,tardiness", time_limit=600)
        plan = result.schedule
        assert_unchanged(plan, monday, now)
