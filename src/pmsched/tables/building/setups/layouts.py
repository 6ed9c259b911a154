"""Finding the mapped tables of setups, and reading each by its layout."""

from collections.abc import Sequence

from pmsched.problem.limits import MAX_SETUP_CELLS
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.setups.matrix_values import read_matrix
from pmsched.tables.building.setups.pairs import read_list
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.setups.tiers import read_tiers
from pmsched.tables.building.table import MappedTable, find_mapped
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Findings, refuse
from pmsched.tables.mapping import TableMapping
from pmsched.tables.messages import check_limit, listed
from pmsched.tables.structure.matrix import MATRIX_LAYOUTS, by_machine, find_matrices


def find_setups(grid: Grid, mappings: Sequence[TableMapping], num_orders: int) -> list[MappedTable]:
    """The tables of one grid. Several matrices are told apart by their titles, or else by their order."""
    if mappings[0].layout not in MATRIX_LAYOUTS:
        return [find_mapped(grid, mapping) for mapping in mappings]
    areas = find_matrices(grid, mappings[0].layout, num_orders)
    titles, wanted = [area.title for area in areas], [mapping.title or "" for mapping in mappings]
    if len(areas) != len(mappings) or (len(areas) > 1 and sorted(titles) != sorted(wanted)):
        expected = f"matrices headed {listed(wanted)}" if len(wanted) > 1 else f"one {mappings[0].layout}"
        if mappings[0].layout == "bare matrix":
            expected += f", with a row for each of the {num_orders:,} orders"
        found = f"{len(areas)}, headed {listed(titles)}" if areas else "none"
        raise refuse("outdated-mapping", grid, f"By the mapping, {grid.name} has {expected}, but it has {found}.")
    check_limit(grid.name, "setups", sum(len(area.rows) * len(area.columns) for area in areas), MAX_SETUP_CELLS)
    if titles != wanted and len(areas) > 1:
        mappings = sorted(mappings, key=lambda mapping: titles.index(mapping.title or ""))
    return [MappedTable(grid, own, [], area.rows, matrix=area) for own, area in zip(mappings, areas, strict=True)]


def read_setups(table: MappedTable, jobs: Jobs, findings: Findings) -> list[SetupTable]:
    """One for each set of machines that the table names."""
    if table.matrix is not None:
        areas = by_machine(table.grid, table.matrix) if table.mapping.columns else [table.matrix]
        return [read_matrix(table.grid, area, table.mapping, jobs.options, findings) for area in areas]
    return read_tiers(table, jobs) if table.mapping.layout == "by change" else read_list(table, jobs.options, findings)
