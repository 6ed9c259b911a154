"""The named outputs of a study, and the files that each consists of."""

from collections.abc import Iterable

from pmsched.problem import InputError

TABLES = ("table1", "table2", "table3", "optimality")
FIGURES = ("figure1", "convergence", "profile")
DEFAULT_TARGETS = (*TABLES, *FIGURES, "report")
AUDIT_SCHEDULES = "audit/schedules.parquet"


def _files(folder: str, names: Iterable[str], *suffixes: str) -> tuple[str, ...]:
    return tuple(f"{folder}/{name}.{suffix}" for name in names for suffix in suffixes)


OUTPUTS: dict[str, tuple[str, ...]] = {
    **{name: _files("tables", [name], "csv", "md", "tex") for name in TABLES},
    **{name: _files("figures", [name], "png", "pdf") for name in FIGURES},
    "report": ("report.html",),
    "comparison": (
        "comparison/comparison.md",
        *_files("comparison", ["winners", "margins", "table1", "table2", "table3", "split"], "csv", "tex"),
        *_files("comparison", ["figure1", "split"], "png", "pdf"),
    ),
    "audit": ("audit/audit.md", *_files("audit", ["bound", "p_values", "start"], "csv", "tex")),
    "benchmark": ("benchmark.csv",),
}


def check_targets(targets: Iterable[str]) -> None:
    for target in targets:
        if target not in OUTPUTS:
            raise InputError(f"Unknown target {target!r}; choose from {', '.join(OUTPUTS)}.")
