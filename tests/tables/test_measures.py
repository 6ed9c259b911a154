"""A quantity and its rate may be counted in different measures. They are converted, or refused."""

import pytest
from tables.small_plan import warnings

from pmsched import InputError

PIECES = "order,item,qty / a,X,200 / b,Y,500"
KILOS = "order,item,quantity (kg) / a,X,2000 / b,Y,500"
MIXED = "Auftrag;Material;Sollmenge;ME / a;X;2;TO / b;Y;500;KG"


@pytest.mark.parametrize(
    ("jobs", "products", "times", "unit"),
    [
        (PIECES, "item,run time per 100 pcs (min) / X,30 / Y,40", [60, 200], "min"),
        (PIECES, "item,hours/1000 / X,10 / Y,4", [2, 2], "h"),
        (PIECES, "item,rate (1000 pcs/h) / X,0.1 / Y,0.5", [2, 1], "h"),
        (PIECES, "item,Line 100 (pcs/h) / X,100 / Y,500", [2, 1], "h"),
        (PIECES, "item,rate,rate unit / X,100,pcs/min / Y,500,pcs/h", [2, 60], "min"),
        (PIECES, "item,cycle time,unit / X,3,s / Y,2,min", [10, 1000], "min"),
        (PIECES, "item;Basismenge;Bearbeitungszeit (min) / X;100;30 / Y;1000;40", [60, 20], "min"),
        (KILOS, "item,time (min/t) / X,30 / Y,40", [60, 20], "min"),
        (KILOS, "item,min/unit / X,1 / Y,2", [2000, 1000], "min"),
        (KILOS, 'item,"minutes per 1,000" / X,30 / Y,40', [60, 20], "min"),
        (KILOS, "item,cycle time M1 (s) / X,1 / Y,2", [2000, 1000], "s"),
        (MIXED, "Material;Leistung (kg/h) / X;500 / Y;250", [4, 2], "h"),
        (MIXED, "Material;units/h / X;1 / Y;250", [2, 2], "h"),  # each in its own unit
        (MIXED, "Material;Losgröße (kg);Dauer (h) / X;1000;3 / Y;1000;4", [6, 4], "h"),
        ("order,item,quantity (1000 kg) / a,X,2", "item,kg/h / X,500", [4], "h"),
        ("order,item,quantity (thousands) / a,X,2", "item,cycle time (s) / X,3", [6000], "s"),
        ("order,item,cases / a,X,20", "item,units/h / X,5", [4], "h"),
        ("Pedido,Produto,Caixas / a,X,20", "Produto,Caixas/hora / X,5", [4], "h"),
    ],
)
def test_measures_are_converted(read, save, jobs, products, times, unit):
    instance = read(jobs, None, None if "Line" in products else 1, products=save("products", products)).instance
    assert (instance.processing[0].tolist(), instance.unit) == (pytest.approx(times), unit)


@pytest.mark.parametrize(
    ("jobs", "products"),
    [
        ("order,item,quantity (cases) / a,X,20", "item,bottles/h / X,5"),
        ("order,item,quantity (pcs) / a,X,20", "item,min/pallet / X,5"),
        ("order,item,quantity (gal) / a,X,20", "item,l/h / X,5"),
        ("order,item,qty,UoM / a,X,20,EA", "item,kg/h / X,5"),
    ],
)
def test_measures_of_different_things_are_refused(read, save, jobs, products):
    with pytest.raises(InputError, match="measure different things"):
        read(jobs, None, 1, products=save("products", products))


@pytest.mark.parametrize("header", ["Bottles per case", "Cavities", "Yield %", "Wirkungsgrad", "Max width"])
def test_a_column_that_may_change_the_work_is_warned_of(read, header):
    assert header in warnings(read(f"order,quantity,pcs/h,{header} / a,100,50,4", None, 1))


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ("order,operation,machine,minutes / a,10,Saw,5 / a,20,Mill,8", "not on several in turn"),
        ("order,machine,duration,unit / a,Saw,1,h / a,Mill,50,min", "'unit' differs by machine"),
    ],
)
def test_rows_of_one_job_must_be_alternatives_in_one_unit(read, jobs, words):
    with pytest.raises(InputError, match=words):
        read(jobs)


def test_an_orders_own_amount_goes_before_its_products_batch_size(read, save):
    def hours(products):
        return read("order,item,volume (l) / a,X,3000", None, 1, products=save("products", products)).instance

    assert hours("item,batch size (l),l/h / X,1000,500").processing.tolist() == [[6]]
    assert hours("item,batch size (l),batch time (h) / X,1000,4").processing.tolist() == [[12]]
