"""From the mapped tables of shifts, overtime and downtime to the calendars of an instance.

Start with `plant.build_calendars`. `by_day` and `periods` read the layouts as `entries`, the first with the help of
`days`, `row_hours` and `cell_hours`. `working_time` adds one machine's entries up.
"""

from pmsched.tables.building.calendars.plant import build_calendars

__all__ = ["build_calendars"]
