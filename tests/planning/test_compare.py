import json
from pathlib import Path

import pytest
from planning.shop import Shop, read_table, write_table

from pmsched import Instance, check
from pmsched.formats import write_schedule
from pmsched.planning import compare, read_plan, roll_forward

OLD = Path(__file__).parent / "9c3bb5b"


def plan(names, sequences, **fields):
    instance = Instance(2, [10] * len(names), due=[15] * len(names), job_names=list(names), **fields)
    return check(instance, [[names.index(name) for name in line] for line in sequences])


def test_orders_are_new_gone_moved_newly_late_or_no_longer_late():
    comparison = compare(plan("abcde", ["abc", "de"]), plan("bcdex", ["bc", "edx"]))
    assert (comparison.new, comparison.gone) == (("x",), ("a",))
    assert comparison.moved == {"e": (("M2", "d"), ("M2", None)), "d": (("M2", None), ("M2", "e"))}
    assert (comparison.newly_late, comparison.no_longer_late) == (("d", "x"), ("b", "e"))
    assert comparison.measures["tardiness"] == (25, 25)


@pytest.mark.parametrize("seed", range(10))
def test_the_moved_orders_are_those_that_the_measure_changes_counts(seed):
    shop = Shop(seed, orders=7, lines=2)
    names = list(shop.orders)
    old = shop.any_plan(shop.instance(names=names[:-1]))
    new = shop.any_plan(roll_forward(shop.instance(names=names[2:]), old).instance)
    assert set(compare(old, new).moved) == {new.instance.job_names[job] for job in new.changed_jobs}


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_file_gives_the_plan_that_was_written_whatever_its_names(form, tmp_path):
    names = ["=1+1", "007", "a;b", "São João", "7"]
    fields = {"weight": [1, 2, 3, 4, 5], "unit": "h", "plan_start": "2027-03-01 06:00", "machine_names": ["@x", "-"]}
    schedule = plan(names, [names[:3], names[3:]], **fields)
    write_schedule(schedule, path := tmp_path / f"plan.{form}")
    comparison = compare(schedule, read_plan(path))
    assert comparison.old_plan.lines == comparison.new_plan.lines
    assert comparison.measures["tardiness"] == (80, 80)


def test_the_command_counts_each_order_once_beside_a_plan_without_weights(pmsched):
    rows = read_table(OLD / "week.csv")
    write_table("edited.csv", [*rows[:-2], ["O-208", "Line 1", *rows[-1][2:]]])
    status, out, _ = pmsched("compare", OLD / "week.xlsx", "edited.csv")
    assert status == 0
    assert "Every late order counts once" in out
    assert "Gone: 1\n  O-202\n" in out
    assert "O-208: on Line 1 after L-205; it was first on Line 3" in out
    answer = json.loads(pmsched("compare", OLD / "week.xlsx", OLD / "week.json", "--json").out)
    assert (answer["measures"]["tardiness"], answer["moved"], answer["weighted"]) == (
        {"old": 420, "new": 420},
        {},
        True,
    )


def test_plans_without_dates_can_be_compared(pmsched):
    released = Path(__file__).parents[1] / "released" / "files"
    status, out, _ = pmsched("compare", released / "schedule.csv", released / "schedule.xlsx")
    assert status == 0
    assert out.endswith("No order has moved.\n")


def test_a_csv_file_shows_its_plan_start_to_the_second_and_also_once_its_seconds_are_cut(tmp_path):
    def plan_start(instance, keep):
        write_schedule(check(instance, [[0, 1]]), path := tmp_path / "plan.csv")
        header, *rows = read_table(path)
        cut = [
            [cell[:keep] if name.endswith("_at") else cell for name, cell in zip(header, row, strict=True)]
            for row in rows
        ]
        return read_plan(write_table(path, [header, *cut])).plan_start

    waiting = Instance(1, [10, 10], release=[9.5, 0], unit="min", plan_start="2027-03-01 05:50:30")
    assert plan_start(waiting, keep=19) == waiting.plan_start  # though every date is a whole minute
    odd = Instance(1, [10.7, 10.1], unit="min", plan_start="2027-03-01 06:00")
    assert plan_start(odd, keep=16) == odd.plan_start
