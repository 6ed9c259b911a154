"""All that a study makes from its Parquet files. Nothing heavy is loaded until an output is built."""

from pmsched.study.analysis.benchmark import check_benchmark
from pmsched.study.analysis.presentation import PLOT_STYLES, Presentation
from pmsched.study.analysis.targets import (
    AUDIT_SCHEDULES,
    DEFAULT_TARGETS,
    OUTPUTS,
    build,
    check_targets,
    print_summary,
)

__all__ = [
    "AUDIT_SCHEDULES",
    "DEFAULT_TARGETS",
    "OUTPUTS",
    "PLOT_STYLES",
    "Presentation",
    "build",
    "check_benchmark",
    "check_targets",
    "print_summary",
]
