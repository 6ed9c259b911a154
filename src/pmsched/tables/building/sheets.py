"""Finding the grid of each mapped table among the files."""

from pmsched.tables.building.table import header_row
from pmsched.tables.cells.grid import Grid
from pmsched.tables.files import InputFiles, book_name
from pmsched.tables.issues import Ask, Fix, Location, refuse
from pmsched.tables.mapping import PlantMapping, TableMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS, has_matrix
from pmsched.tables.structure.regions import split_tables
from pmsched.tables.values.names import loose


def grid_of(table: TableMapping, files: InputFiles, mapping: PlantMapping) -> Grid:
    """The table's sheet, or its part of a sheet that it shares."""
    sheet = sheet_of(table, files)
    if not table.shares_sheet:
        return sheet
    sharing = [other for other in mapping.tables if other.shares_sheet and other.file == table.file]

    def holds(part: Grid) -> str | None:
        if any(_is_in(other, part) for other in sharing if other.holds == table.holds):
            return table.holds
        return next((other.holds for other in sharing if _is_in(other, part)), None)

    return next((part for part in split_tables(sheet, holds) if holds(part) == table.holds), sheet)


def sheet_of(table: TableMapping, files: InputFiles) -> Grid:
    if table.file not in files.sources:
        message = f"The mapping reads the {table.holds} from the file of the {table.file}, and none was given."
        raise refuse("outdated-mapping", None, message, Fix("give it", **{table.file: Ask("FILE")}))
    grids = files.grids(table.file)
    found = [grid for grid in grids if grid.sheet == table.sheet]
    found = found or [grid for grid in grids if loose(grid.sheet or "") == loose(table.sheet or "")]
    # An export's only sheet is often named after its date.
    if found or (len(grids) == 1 and (table.file == table.holds or table.shares_sheet)):
        return (found or grids)[0]
    book = book_name(grids[0])
    raise refuse(
        "outdated-mapping",
        Location(book),
        f"{book} has no sheet {quote(table.sheet or '')}, from which the mapping reads the {table.holds}. "
        f"It has {listed(grid.sheet or '' for grid in grids)}.",
        Fix("name the one in its place", sheets={table.holds: Ask("NAME")}),
    )


def _is_in(table: TableMapping, part: Grid) -> bool:
    if not part.filled:
        return False
    if table.layout in MATRIX_LAYOUTS:
        return has_matrix(part)
    return bool(table.columns) and header_row(part, table)[1] == len(table.columns)
