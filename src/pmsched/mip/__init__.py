"""The paper's MILP and its back ends. Importing this loads no solver."""

from pmsched.mip.capacity import check_gurobi_licence, check_memory, peak_memory
from pmsched.mip.process import end_idle_solvers

__all__ = ["check_gurobi_licence", "check_memory", "end_idle_solvers", "peak_memory"]
