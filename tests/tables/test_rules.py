"""Setups as rules: tiers, wildcards, a family's own setup; and labels that are not spelled like the jobs."""

import itertools
import random

import numpy as np
import pytest
from tables.small_plan import JOBS, LIST, MATRIX, assert_minutes, warnings

from pmsched import InputError

PRODUCTS = "order,product,family,minutes / a,A1,FA,10 / b,A1,FA,10 / c,A2,FA,10 / d,B1,FB,10"


def tiered(same_product, same_family, other):
    p, f, o = same_product, same_family, other
    return [[0, p, f, o], [p, 0, f, o], [f, f, 0, o], [o, o, o, 0]]


@pytest.mark.parametrize(
    ("setups", "expected"),
    [
        ("same product,same family,other / 1,5,20", (1, 5, 20)),
        ("Same SKU (min),Different family (h),Different SKU same family (min) / 1,0.5,5", (1, 5, 30)),
        ("change,minutes / Same product,1 / Same family,5 / Different family,20", (1, 5, 20)),
        ("Regel;Rüstzeit (min) / gleicher Artikel;1 / gleiche Familie;5 / sonst;20", (1, 5, 20)),
        ("Tipo de troca;Tempo (min) / mesmo produto;1 / mesma família;5 / outra família;20", (1, 5, 20)),
        ("product_change_min,family_change_min / 5,20", (0, 5, 20)),
        ("Produktwechsel (min);Familienwechsel (min) / 5;20", (0, 5, 20)),
        ("intra_family_setup,inter_family_setup / 5,20", (5, 5, 20)),
        ("same product,different product / 1,20", (1, 20, 20)),
        ("from,to,minutes / FA,FA,5 / FA,FB,20 / FB,FA,20 / A1,A1,1", (1, 5, 20)),
        ("from,to,minutes / A*,A*,5 / *,*,20", (0, 5, 20)),
    ],
)
@pytest.mark.parametrize("sheet", [None, "Changeovers", "Sheet2"])
def test_tiers(read, setups, expected, sheet):
    tables = ({"Orders": PRODUCTS, sheet: setups.replace(";", ",")}, None) if sheet else (PRODUCTS, setups)
    assert read(*tables, 1).instance.setup[0].tolist() == tiered(*expected)


BY_LINE = "line,same_product_min,same_family_min,different_family_min / X1,1,5,20 / X2,2,6,30"


@pytest.mark.parametrize(
    "tables",
    [
        (PRODUCTS, BY_LINE, 2),
        (PRODUCTS, BY_LINE, None),
        (PRODUCTS, None, BY_LINE),
        (PRODUCTS, BY_LINE, BY_LINE),
        (PRODUCTS, BY_LINE.replace("X1", "all"), "line / X1 / X2"),
        ({"Orders": PRODUCTS, "Lines": BY_LINE},),
        ({"Orders": PRODUCTS, "Changeovers": BY_LINE},),
        (PRODUCTS, "change,X1 (min),X2 (min) / same product,1,2 / same family,5,6 / other,20,30", 2),
        (
            PRODUCTS,
            "line,rule,minutes / X1,same product,1 / X1,same family,5 / X1,other,20"
            " / X2,same product,2 / X2,same family,6 / X2,other,30",
            2,
        ),
    ],
)
def test_tiers_for_each_line(read, tables):
    reading = read(*tables)
    assert reading.instance.setup.tolist() == [tiered(1, 5, 20), tiered(2, 6, 30)]
    assert "ignored" not in warnings(reading) or tables[1:] == (BY_LINE, BY_LINE)


@pytest.mark.parametrize(
    ("jobs", "setups", "mention"),
    [
        (JOBS, "same product,same family,other / 1,5,20", "no such column"),
        (PRODUCTS, "same product,different family / 1,20", "no setup from 'A1' to 'A2'"),
        (PRODUCTS, "change,minutes / same product,1 / same family,5 / on Mondays,9", "'on Mondays'"),
        (PRODUCTS + " / e,A1,FB,10", "same product,same family,other / 1,5,20", "each without the other"),
        (JOBS, "from,to,minutes / Red,*,6 / *,Blue,9 / Blue,Red,15", "'Red' to 'Blue'"),
        (JOBS, LIST + " / ,Red,7 / ,Blue,8", "write 'start'"),
    ],
)
def test_rules_that_leave_doubt_are_refused(read, jobs, setups, mention):
    with pytest.raises(InputError, match=mention):
        read(jobs, setups, 1)


@pytest.mark.parametrize(
    "setups",
    [
        "from,to,minutes / *,*,15 / Red,Blue,6",
        "from,to,minutes / any,any,15 / Red,any,6",
        "from,to,minutes / Red,,6 / Blue,,15",
        "from,to,minutes / ,,15 / ,Blue,6",
        "from,to,minutes / Red,all others,6 / other,other,15",
        "from,to,minutes / R.*,B.*,6 / .*,.*,15",
        "priority,from,to,minutes / 1,Red,*,6 / 2,*,Blue,9 / 3,*,*,15",
        "priority,from,to,minutes / 9,Red,*,6 / 5,*,Blue,9 / 1,*,*,15",
        "line,from,to,minutes / ,*,*,15 / M1,Red,*,6 / M2,*,Blue,6",
        "min,Red,* / Red,0,6 / *,15,99",
        "family,setup (min) / Red,15 / Blue,6",
        "previous product,product,cleaning duration / Red,Blue,PT6M / Blue,Red,PT0.25H",
        "product,next product,minutes / Red,Blue,6 / Blue,Red,15",
        "last_sku,sku,changeover_min / Red,Blue,6 / Blue,Red,15",
        "setup_id,from,to,setup_min / 1,Red,Blue,6 / 2,Blue,Red,15",
        "changeover,from,to,minutes / wash,Red,Blue,6 / rinse,Blue,Red,15",
        "min,To Red,To Blue / From Red,0,6 / From Blue,15,0",
        "min,From Red,From Blue / To Red,0,15 / To Blue,6,0",
        "min,Fam_Red,Fam_Blue / Fam_Red,0,6 / Fam_Blue,15,0",
        "Red,Blue / 0,6 / 15,0",
    ],
)
@pytest.mark.parametrize("sheet", [None, "Setups"])
def test_spellings_of_the_small_plan(read, setups, sheet):
    tables = ({"Orders": JOBS, sheet: setups}, None) if sheet else (JOBS, setups)
    assert_minutes(read(*tables, 2).instance)


def test_wildcards_lead_from_a_current_setup_but_not_from_the_start(read):
    rules = "from,to,minutes / *,*,15 / Red,Blue,6 / start,*,2"
    instance = read(JOBS, rules, "machine,current / A,Green / B,Red / C,").instance
    assert instance.initial_setup.tolist() == [[15, 15, 15], [0, 6, 0], [2, 2, 2]]


def test_random_rules_give_the_most_specific_time(read):
    for seed in range(40):
        rng, names = random.Random(seed), ["Red", "Blue", "Teal", "Sand"]
        pairs = [*itertools.permutations(names, 2), *((name, "*") for name in names)]
        rules = {pair: rng.randint(1, 99) for pair in [*rng.sample(pairs, 6), ("*", "*")]}
        rows = rng.sample([f"{a},{b},{time}" for (a, b), time in rules.items()], len(rules))
        jobs = "job,family,time / " + " / ".join(f"j{at},{name},1" for at, name in enumerate(names))
        expected = [
            [0 if a == b else rules.get((a, b)) or rules.get((a, "*")) or rules["*", "*"] for b in names] for a in names
        ]
        assert read(jobs, " / ".join(["from,to,setup", *rows]), 1).instance.setup[0].tolist() == expected


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("job,type,minutes,setup", {"columns": {"family": "type"}}),
        ("job,Setup family,minutes,setup", {}),
        ("job,changeover group,minutes,changeover", {}),
        ("job,family,minutes,Family setup", {}),
        ("job,family,minutes,Setup family (min)", {}),
        ("Auftrag,Rüstfamilie,Dauer (min),Rüstzeit", {}),
    ],
)
def test_a_family_setup_is_paid_on_a_change(read, header, options):
    jobs = f"{header} / a,Red,30,15 / b,Blue,90,6 / c,Red,120,15"
    assert_minutes(read(jobs, None, 2, **options).instance)
    assert_minutes(read(jobs, None, "line,current / A,Red / B,", **options).instance, initial=[[0, 6, 0], [0, 0, 0]])


def test_a_setup_column_is_otherwise_paid_always_with_a_warning(read):
    reading = read("job,type,minutes,setup / a,Red,30,15 / b,Blue,90,6 / c,Red,120,15", None, 1)
    assert reading.instance.setup[0, 0].tolist() == [0, 6, 15]
    assert "--column family=type" in warnings(reading)


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        ("1 2 3", "Job_1 Job_2 Job_3"),
        ("J1 J2 J3", "1 2 3"),
        ("J1 J2 J3", "job-1 job-2 job-3"),
        ("01 02 03", "J1 J2 J3"),
    ],
)
def test_labels_may_differ_by_a_prefix(read, names, labels):
    (a, b, c), (x, y, z) = names.split(), labels.split()
    reading = read(
        f"job,minutes / {b},30 / {c},90 / {a},120", f"min,{x},{y},{z} / {x},0,0,6 / {y},0,0,6 / {z},15,15,0", 2
    )
    assert_minutes(reading.instance)
    assert not warnings(reading)


@pytest.mark.parametrize("start", ["0", "J0", "Idle", "dummy", "none"])
@pytest.mark.parametrize("layout", [MATRIX + " / {0},7,8", LIST + " / {0},Red,7 / {0},Blue,8 / Red,{0},0 / Blue,{0},0"])
def test_a_placeholder_row_is_the_start(read, start, layout):
    reading = read(JOBS, layout.format(start), 2)
    assert_minutes(reading.instance, initial=[[7, 8, 7]] * 2)
    assert f"'{start}'" in warnings(reading)


@pytest.mark.parametrize(
    ("setups", "label"),
    [
        (MATRIX + " / Morning,7,8", "'Morning'"),
        (MATRIX + " / *,7,8", "'*'"),
        (",Red,Blue,0 / Red,0,6,1 / Blue,15,0,2 / 0,7,8,0", "'0'"),
        (LIST + " / Red,Wash,7 / Blue,Wash,8", "'Wash'"),
    ],
)
def test_a_label_that_matches_nothing_is_warned_of(read, setups, label):
    reading = read(JOBS, setups, 2)
    assert_minutes(reading.instance)
    assert label in warnings(reading)


def test_a_family_without_orders_is_no_cause_for_a_warning(read):
    reading = read(JOBS, "min,Red,Blue,Green / Red,0,6,1 / Blue,15,0,2 / Green,7,8,0", 2)
    assert not warnings(reading)
    assert any("'Green'" in note for note in reading.notes)


def test_many_orders_keep_their_setups_by_family(read):
    jobs = "job,family,minutes / " + " / ".join(f"j{at},{('Red', 'Blue')[at % 2]},1" for at in range(12_000))
    for setups, options, change in ((LIST, {}, 6), (None, {"default_setup": 4}, 4), (None, {}, 0)):
        instance = read(jobs, setups, 3, **options).instance
        assert instance.family_setup.shape == (1, 2, 2)
        assert instance.setups_between(0, 0, np.array([11_998, 11_999])).tolist() == [0, change]


@pytest.mark.parametrize(
    "header",
    [
        "Produkt,Vorprodukt",
        "Folgeartikel,Vorgängerartikel",
        "New product,Old product",
        "Incoming SKU,Outgoing SKU",
        "Producto entrante,Producto saliente",
    ],
)
def test_sides_that_are_called_old_and_new(read, header):
    assert_minutes(read(JOBS, f"{header},setup (min) / Blue,Red,6 / Red,Blue,15", 2).instance)


def test_a_named_pair_goes_before_a_machines_wildcard(read):
    rules = "line,from,to,minutes / *,Red,Blue,6 / M1,*,*,15 / M2,*,*,15"
    reading = read(JOBS, rules, 2)
    assert_minutes(reading.instance)
    assert "add a row for that pair on 'M2'" in warnings(reading)
    assert "decide no pair" not in warnings(reading)
    followed = read(JOBS, f"{rules} / M2,Red,Blue,15", 2)
    assert [followed.instance.setup_on(machine)[0, 1] for machine in range(2)] == [6, 15]
    assert "'M2'" not in warnings(followed)


def test_a_priority_against_the_named_pair_is_refused(read):
    rules = "line,from,to,minutes,priority / *,Red,Blue,6,{} / M1,*,*,15,5 / M2,*,*,15,5"
    assert_minutes(read(JOBS, rules.format(1), 2).instance)
    with pytest.raises(InputError, match="Add a row for that pair on 'M1'"):
        read(JOBS, rules.format(9), 2)


def test_a_sheet_of_families_gives_the_setup_on_a_change(read):
    assert_minutes(read({"Orders": JOBS, "Families": "family,changeover (min) / Red,15 / Blue,6"}, None, 2).instance)


def test_changeover_costs_are_not_taken_for_times_unsaid(read):
    book = {"Orders": JOBS, "Changeover cost": ",Red,Blue / Red,0,20 / Blue,25,0"}
    assert "called costs" in warnings(read(book, None, 2))
    assert_minutes(read({**book, "Changeover time": MATRIX}, None, 2).instance)


def test_tiers_within_and_between_families(read):
    setups = "Tipo de cambio;Minutos / Mismo producto;1 / Dentro de la familia;5 / Entre familias;20"
    assert read(PRODUCTS, setups, 1).instance.setup[0].tolist() == tiered(1, 5, 20)


def test_tiers_for_each_family_are_not_taken_for_machines(read):
    with pytest.raises(InputError, match=r"'\*, A, 30'"):
        read(JOBS, "family,same family (min),other family (min) / Red,0,15 / Blue,0,6")
    assert_minutes(read(JOBS, "from,to,minutes / Red,Red,0 / *,Red,15 / Blue,Blue,0 / *,Blue,6", 2).instance)


@pytest.mark.parametrize("header", ["Changeover (min)", "Setup (min)", "Tempo de troca (min)"])
def test_one_setup_time_for_each_machine(read, header):
    instance = read(JOBS, None, f"line,{header},current family / L1,10,Red / L2,20,").instance
    setups = [[[0, time, 0], [time, 0, time], [0, time, 0]] for time in (10, 20)]
    assert_minutes(instance, setups=setups, initial=[[0, 10, 0], [0, 0, 0]])


def test_a_rule_without_a_time_is_warned_of(read):
    reading = read(JOBS, "from,to,minutes / Red,Blue,6 / Blue,Red, / *,*,15", 2)
    assert_minutes(reading.instance)
    assert "from 'Blue' to 'Red' has no time" in warnings(reading)
