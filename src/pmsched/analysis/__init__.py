"""All that a study makes from its Parquet files. Nothing heavy is loaded until an output is built."""

from pmsched.analysis.benchmark import check_benchmark
from pmsched.analysis.presentation import PLOT_STYLES, Presentation
from pmsched.analysis.stages import build, print_summary
from pmsched.analysis.targets import AUDIT_SCHEDULES, DEFAULT_TARGETS, OUTPUTS

__all__ = [
    "AUDIT_SCHEDULES",
    "DEFAULT_TARGETS",
    "OUTPUTS",
    "PLOT_STYLES",
    "Presentation",
    "build",
    "check_benchmark",
    "print_summary",
]
