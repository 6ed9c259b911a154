"""Recognising the tables of shifts, overtime and downtime: their sheets, their layouts and their columns' roles.

Start with `detection.detect`. `headers` finds the header and takes it apart, `looks` says what a column seems to hold,
`roles` gives each column its role from the two, and `words` has what a header may say.
"""

from pmsched.tables.inspection.calendars.detection import detect, has_grid_of_days, kind_of_sheet, qualifies_row

__all__ = ["detect", "has_grid_of_days", "kind_of_sheet", "qualifies_row"]
