"""Product master data in a table of its own."""

from math import inf

import pytest
from tables.small_plan import JOBS, LIST, MATRIX, ORDERS, TIMES, assert_minutes, warnings

from pmsched import InputError

BY_ARTICLE = "order,article,qty / a,Cherry,300 / b,Sky,900 / c,Rose,1200"
NAMES_ONLY = "order,article / a,Cherry / b,Sky / c,Rose"
MASTER = "article,family,pcs/min / Sky,Blue,10 / Rose,Red,10 / Cherry,Red,10 / Moss,Green,5"


@pytest.mark.parametrize(
    ("jobs", "products"),
    [
        (BY_ARTICLE, MASTER),
        (BY_ARTICLE, "code,article,rate_units_hr / Blue,Sky,600 / Red,Rose,600 / Red,Cherry,600"),
        (
            BY_ARTICLE,
            "no,description,family,cycle time (s) / 1,Sky,Blue,6 / 2,Rose,Red,6 / 3,Cherry,Red,6".replace(
                "description", "product name"
            ),
        ),
        (BY_ARTICLE, "Stand 2027 /  / Artikel;Rüstgruppe;Stück/h / sky;Blue;600 / ROSE;Red;600 / Cherry;Red;600"),
        (BY_ARTICLE, "article,wash class,throughput_pcs_min / Sky,Blue,10 / Rose,Red,10 / Cherry,Red,10"),
        (BY_ARTICLE, "article,family,M1 (pcs/min),M2 (pcs/h) / Sky,Blue,10,600 / Rose,Red,10,600 / Cherry,Red,10,600"),
        (NAMES_ONLY, "article,family,batch time (min) / Sky,Blue,90 / Rose,Red,120 / Cherry,Red,30"),
        (NAMES_ONLY, "article,family,min/batch / Sky,Blue,90 / Rose,Red,120 / Cherry,Red,30"),
        (NAMES_ONLY, "Ürün,Aile,minutes / Sky,Blue,90 / Rose,Red,120 / Cherry,Red,30"),
        ("order,sku,minutes / a,1,30 / b,2,90 / c,3,120", "sku,family / SKU-1,Red / SKU-2,Blue / SKU-3,Red"),
        ("order,sku,minutes / a,1,30 / b,2,90 / c,3,120", "sku,family / 1,Red / 2,Blue / 3,Red / 4,Blue"),
    ],
)
@pytest.mark.parametrize("where", ["file", "Products", "Stammdaten", "Sheet2"])
def test_products_in_a_file_or_on_a_sheet_of_any_name(read, save, jobs, products, where):
    if where == "file":
        reading = read(jobs, LIST, 2, products=save("products", products))
    else:
        reading = read({"Sheet1": jobs, where: products.replace(";", ","), "Sheet3": LIST}, None, 2)
    assert_minutes(reading.instance)
    assert reading.instance.family_names == ("Red", "Blue")
    assert where not in warnings(reading)


@pytest.mark.parametrize(
    ("jobs", "table"),
    [
        (ORDERS, "product,Line 1 (pcs/min),Line 2 (pcs/min) / Red,10,20 / Blue,10,"),
        (ORDERS, "product,Line 1 pcs/min,Line 2 pcs/min / Red,10,20 / Blue,10,"),
        (ORDERS, "product,line,pcs/min / Red,Line 1,10 / Red,Line 2,20 / Blue,Line 1,10"),
        (ORDERS, "line,product,cycle time (s) / Line 1,Red,6 / Line 2,Red,3 / Line 1,Blue,6"),
        (ORDERS, "line,Red (pcs/min),Blue (pcs/min) / Line 1,10,10 / Line 2,20,"),
        (NAMES_ONLY, "line,article,minutes / A,Cherry,30 / A,Sky,90 / A,Rose,120 / B,Cherry,15 / B,Rose,60"),
        (NAMES_ONLY, "article,line,time per batch / Cherry,A,30 / Sky,A,90 / Rose,A,120 / Cherry,B,15 / Rose,B,60"),
        (NAMES_ONLY, "line,order,minutes / A,a,30 / A,b,90 / A,c,120 / B,a,15 / B,c,60"),
        (NAMES_ONLY, "article,Kiln 1 (min),Kiln 2 (min) / Cherry,30,15 / Sky,90,- / Rose,120,60"),
        (NAMES_ONLY, "article,Saw (min),Mill (min) / Cherry,30,15 / Sky,90,- / Rose,120,60"),
        (NAMES_ONLY, "machine,Cherry,Sky,Rose / A,30,90,120 / B,15,,60"),
    ],
)
@pytest.mark.parametrize("where", ["machines", "products", "Machines", "Kapazität"])
def test_times_or_rates_by_product_and_machine(read, save, jobs, table, where):
    # In a table of products, such columns could as well be steps of the work, so the machines must be listed.
    names = {"Kiln": "machine / Kiln 1 / Kiln 2", "Saw ": "machine / Saw / Mill"}.get(table[8:12])
    if where == "machines":
        reading = read(jobs, None, table)
    elif where == "products":
        reading = read(jobs, None, names, products=save("products", table))
    else:
        reading = read({"Orders": jobs, where: table}, None, None if where == "Machines" else names)
    assert_minutes(reading.instance, (TIMES, [15, inf, 60]), setups=0)


@pytest.mark.parametrize(
    ("jobs", "products"),
    [
        ("job,family,batches / a,Red,1 / b,Blue,2 / c,Red,4", "family,batch time (min) / Red,30 / Blue,45"),
        (
            "job,family,quantity (t) / a,Red,0.3 / b,Blue,0.6 / c,Red,1.6",
            "family,batch size (kg),minutes / Red,500,30 / Blue,300,45",
        ),
    ],
)
def test_a_job_of_several_batches(read, save, jobs, products):
    assert_minutes(read(jobs, LIST, 2, products=save("products", products)).instance)


def test_a_time_by_job_is_for_all_its_batches(read):
    book = {"Jobs": "job,family,batches / a,Red,1 / b,Blue,2 / c,Red,4", "Times": "job,minutes / a,30 / b,90 / c,120"}
    assert_minutes(read(book, LIST, 2).instance)


@pytest.mark.parametrize("plan", ["job,machine / a,M1 / b,M2 / c,M1", "job,machine,setup / a,M1,0 / b,M2,0 / c,M1,5"])
def test_an_older_plan_restricts_nothing(read, plan):
    reading = read({"Orders": JOBS, "Friday": plan}, LIST, 2)
    assert_minutes(reading.instance)
    assert "'Friday'" in warnings(reading)


def test_lookups_follow_each_other_in_any_order(read):
    book = {
        "Orders": BY_ARTICLE,
        "X": "family,pcs/min / Red,10 / Blue,10",
        "Y": "article,family / Sky,Blue / Rose,Red / Cherry,Red",
    }
    assert_minutes(read(book, LIST, 2).instance)


@pytest.mark.parametrize(
    "master",
    [
        "family,eligible machines / Red,Saw;Mill / Blue,Saw",
        "family,Saw,Mill / Red,1,1 / Blue,1,0",
        "family,machine / Red,Saw / Red,Mill / Blue,Saw",
    ],
)
def test_a_sheet_that_restricts_the_products_counts_even_if_the_plan_reads_without_it(read, master):
    assert_minutes(
        read({"Orders": JOBS, "Master": master}, LIST, "machine / Saw / Mill").instance, (TIMES, [30, inf, 120])
    )


@pytest.mark.parametrize("other", ["family,quantity,rate / Red,5,1 / Blue,7,1", JOBS.replace("30", "7")])
def test_a_sheet_that_is_not_needed_is_left_with_a_warning(read, other):
    reading = read({"Orders": JOBS, "Archive": other}, LIST, 2)
    assert_minutes(reading.instance)
    assert "'Archive'" in warnings(reading)


def test_a_time_by_product_beside_a_quantity_is_doubted(read, save):
    products = save("products", "family,minutes / Red,0.1 / Blue,0.1")
    assert "--column cycle=" in warnings(read(ORDERS, LIST, 2, products=products))
    assert_minutes(read(ORDERS, LIST, 2, products=products, columns={"cycle": "minutes"}).instance)


@pytest.mark.parametrize(
    ("products", "mention"),
    [
        (MASTER.replace("Rose", "Tulip"), "'Rose' is not in"),
        (MASTER + " / Sky,Red,10", "'Sky' twice"),
        ("article,pcs/min / Oak,1 / Ash,2", "none of its columns"),
    ],
)
def test_faulty_products(read, save, products, mention):
    with pytest.raises(InputError, match=mention):
        read(BY_ARTICLE, MATRIX, 2, products=save("products", products))


def test_two_sheets_that_disagree_are_refused(read):
    book = {"Orders": BY_ARTICLE, "2026": MASTER.replace("10", "9"), "2027": MASTER}
    with pytest.raises(InputError, match="--sheet products="):
        read(book, LIST, 2)
    assert_minutes(read(book, LIST, 2, sheets={"products": "2027"}).instance)


def test_a_current_product_stands_for_its_family(read, save):
    lines = "line,current product / L1,Rose / L2,Navy"  # no order is for Navy
    reading = read(BY_ARTICLE, LIST, lines, products=save("products", f"{MASTER} / Navy,Blue,10"))
    assert_minutes(reading.instance, initial=[[0, 6, 0], [15, 0, 15]])


@pytest.mark.parametrize(
    "table",
    [
        "family,line,allowed / Red,L1,1 / Red,L2,1 / Blue,L1,1 / Blue,L2,0",
        "family,line,minutes,approved / Red,L1,30,yes / Red,L2,30,yes / Blue,L1,90,yes / Blue,L2,90,no",
    ],
)
def test_rows_of_product_and_machine_that_say_no(read, save, table):
    jobs = "job,family / a,Red / b,Blue" if "minutes" in table else "job,family,minutes / a,Red,30 / b,Blue,90"
    instance = read(jobs, None, "line / L1 / L2", products=save("products", table)).instance
    assert instance.processing.tolist() == [[30, 90], [30, inf]]


def test_a_time_of_zero_on_one_machine_is_warned_of(read, save):
    products = save("products", "family,Line 1 (min),Line 2 (min) / Red,30,0")
    assert "'a' takes no time on 'Line 2'" in warnings(read("job,family / a,Red", products=products))


def test_a_gap_in_the_jobs_own_rates_is_named(read, save):
    with pytest.raises(InputError, match=r"(?s)row 3: no machine can run.*'pcs/h' is ignored, as the jobs have"):
        read("job,item,qty,pcs/h / a,A,9,3 / b,B,9,", None, 1, products=save("products", "item,pcs/h / A,1 / B,1"))
