"""The small plant that `pmsched template` writes."""

from pathlib import Path

from pmsched.problem import Instance
from pmsched.tables.template.dated_layout import with_example_dates
from pmsched.tables.template.layout import sheets_of
from pmsched.tables.template.workbook import write_workbook
from pmsched.tables.template.writing import SheetColumn

_REMARKS = (
    "Replace the example rows with your own. Point at a header to see what its column means.",
    "Only the jobs' names and durations, and the machines' names, are needed. Leave the other columns empty, and "
    "delete the sheets that do not apply to you.",
    "Then run pmsched solve on this file. It says how it read each sheet.",
)
_SPEED = "With 2 the machine takes half of each job's duration, and with 0.5 twice. Empty is 1. Setups take the same."


def write_template(path: Path) -> None:
    durations = [240, 180, 420, 120, 300, 360]
    setups = [[0, 20, 35], [45, 0, 30], [90, 60, 0]]
    family = [0, 1, 2, 0, 1, 2]
    plant = Instance(
        machines=2,
        processing=[durations, [*durations[:4], None, durations[5]]],
        setup=setups,
        initial_setup=[[setups[0][own] for own in family], [0] * len(family)],
        family=family,
        family_names=["White", "Red", "Black"],
        job_names=[f"Order {number}" for number in range(101, 107)],
        machine_names=["Line 1", "Line 2"],
        unit="min",
    )
    plant = with_example_dates(plant)
    sheets = sheets_of(plant)
    sheets["Machines"].insert(1, SheetColumn("Speed factor", _SPEED, [1, 1]))
    write_workbook(plant, path, _REMARKS, sheets)
