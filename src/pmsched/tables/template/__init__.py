"""The workbook of `pmsched template` and `pmsched convert`: an Instance goes in, and a file that reads back as it.

Start with `workbook.write_workbook`. `layout` chooses the sheets and columns, `writing` makes XLSX of them, and
`example` is the plant that the template shows.
"""
