"""Tables of setups whose numbers may be no times: costs, or shares of a column that is not read."""

import re

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import is_money, parse_header
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.values.text import has_word


def doubt_shares(plan: BuiltPlan, jobs: Jobs, findings: Findings) -> None:
    """Beside an unread column of setups, a table with no unit and nothing above 1 says how much of them is paid."""
    unread = [c for own in (jobs.table, *plan.holding("machines")) for c in own.columns if not c.mapped.role]
    columns = [c for c in unread if c.has_numbers and _heads_setups(c.label, c in jobs.table.columns)]
    for table in plan.holding("setups"):
        if table.mapping.unit or any(column.mapped.unit or column.mapped.unit_in for column in table.columns):
            continue
        area, grid = table.matrix, table.grid
        titles = [grid.sheet or "", *((area.corner, *area.titles) if area else map(grid.line, table.above))]
        if any(map(is_money, titles)):
            fix = Fix("confirm it", units={"setup": Ask("UNIT")})
            findings.warn(
                "two-meanings", grid, f"Took the numbers in {grid.name} for times, though they are called costs.", fix
            )
        cells = [text for column in table.having("setup") for text in column.values]
        if area and columns:
            cells = [
                text for row in area.rows[:200] for text in grid.texts(row, area.columns.stop)[area.columns.start :]
            ]
        sizes = [float(text.replace(",", ".")) for text in cells if re.fullmatch(r"\d+([.,]\d+)?", text)]
        is_called_so = any("%" in title or has_word(title, words.FACTOR, "percent") for title in titles)
        if columns and any(sizes) and (max(sizes) <= 1 or is_called_so):
            is_own = columns[0] in jobs.table.columns and grid.sheet and table.mapping.file != "setups"
            findings.error(
                "two-meanings",
                grid,
                f"{grid.name} holds only numbers from 0 to {max(*sizes, 1):g}, which look like shares of "
                f"{quote(columns[0].label)} in {columns[0].grid.name}. Replace them by the times that they stand for.",
                Fix("take them for hours", units={"setup": "h"}),
                *[Fix("pay the column alone", sheets={"setups": ""})] * bool(is_own),
            )


def _heads_setups(label: str, is_of_jobs: bool) -> bool:
    """In the machines' table, a bare "Setup" is what a machine is set up for."""
    header = parse_header(label)
    return header.tier(ROLES["jobs"]["setup"].words) is not None and (
        is_of_jobs or "setup" not in header.keys or bool(header.unit)
    )
