"""Stage 1: a file or a data frame goes in, and a `Grid` for each sheet comes out, with no meaning given to it yet.

Start with `sources.load_grids`. A new kind of file gets a module beside `delimited` and `xlsx`.
`sheet_xml`, `number_formats` and `merged` help `xlsx` to show cells as a spreadsheet does.
"""
