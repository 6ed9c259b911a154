"""The tables that every study has."""

from pmsched.analysis.tables.gaps import table1, table2
from pmsched.analysis.tables.optimality import optimality
from pmsched.analysis.tables.significance import table3

MAKERS = {"table1": table1, "table2": table2, "table3": table3, "optimality": optimality}
