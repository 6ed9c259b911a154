"""One small plan: jobs of 30, 90 and 120 minutes in the families Red, Blue and Red."""

import numpy as np

from pmsched import InputError
from pmsched.cli.flags import issue_lines
from pmsched.tables import TableError, read_tables

JOBS = "job,family,duration (min) / a,Red,30 / b,Blue,90 / c,Red,120"
ORDERS = "job,family,quantity / a,Red,300 / b,Blue,900 / c,Red,1200"
LIST = "from,to,setup (min) / Red,Blue,6 / Blue,Red,15"
MATRIX = ",Red,Blue / Red,0,6 / Blue,15,0"
OTHER_MATRIX = ",Red,Blue / Red,0,12 / Blue,3,0"
LINES = "machine,group / Line 1,Old / Line 2,New"
TIMES = [30, 90, 120]
SETUP = [[0, 6, 0], [15, 0, 15], [0, 6, 0]]
OTHER_SETUP = [[0, 12, 0], [3, 0, 3], [0, 12, 0]]

# An export with finished orders, and the workbook of its plant.
PLANT = {
    "Lines": "Line,Current product / A,Mint / B,",
    "Products": "Material,Family,Rate (pcs/h) / Mint,Red,100 / Plum,Blue,50 / Fig,Red,100",
    "Changeovers (min)": MATRIX,
    "Shifts": "Days,From,To / Mon-Fri,06:00,22:00",
}
HEADER = "Order,Material,Description,Customer,Order Qty,Confirmed Qty,Status,Created on,Net price,Due date"
MONDAY = (
    f"{HEADER} / 1,Mint,Mint 1 l,Acme,1000,1000,Finished,2027-02-01,3.5,2027-03-01"
    " / 2,Plum,Plum 1 l,Bolt,200,50,Released,2027-02-02,4,2027-03-02"
    " / 3,Gone,Old,Bolt,70,0,Cancelled,2027-02-02,4,2027-03-02 / 4,Fig,Fig 5 l,Acme,500,0,Open,2027-02-03,9,2027-03-03"
)


def assert_minutes(instance, processing=(TIMES, TIMES), setups=(SETUP, SETUP), initial=0):
    scale = {"s": 1 / 60, "h": 60}.get(instance.unit, 1)
    np.testing.assert_allclose(instance.processing * scale, processing)
    np.testing.assert_allclose([instance.setup_on(at) * scale for at in range(instance.num_machines)], setups)
    np.testing.assert_allclose(instance.initial_setup * scale, initial)
    assert instance.grain is not None


def warnings(reading):
    return "\n".join(issue_lines(issue for issue in reading.issues if issue.severity == "warning"))


def read_with_flags(*files, **options):
    """As `read_tables`, with the command line's wording of errors."""
    try:
        return read_tables(*files, **options)
    except TableError as error:
        raise InputError("\n".join(issue_lines(error.issues))) from None
