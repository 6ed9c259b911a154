"""How runs are scored and compared, which depends on the study's first objective."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import pandas as pd

Column: TypeAlias = "pd.Series[float]"

# Each objective in words, and its column in runs.parquet.
IN_WORDS = {
    "makespan": "makespan",
    "tardiness": "weighted tardiness",
    "late-jobs": "weight of late jobs",
    "setup": "total setup time",
    "changes": "number of changes",
}
COLUMN_OF = {
    "makespan": "makespan",
    "tardiness": "tardiness",
    "late-jobs": "late_jobs",
    "setup": "total_setup",
    "changes": "changes",
}


def percent_above(values: Column, base: Column) -> Column:
    """100 (value - base) / base. Over a base of 0 it is NaN, unless the value is 0 too."""
    return (100 * (values - base) / base.where(base > 0)).mask(values == base, 0.0)


@dataclass(frozen=True)
class Scoring:
    """A run's *value* is that of the first objective, and its *score* is what Tables I to III are about.

    For the makespan the score is the paper's GAP. The other objectives have no such reference and are often 0 at the
    optimum, where a percentage would drop the very runs that miss it; so their score is the value itself.
    """

    objective: str

    @property
    def is_makespan(self) -> bool:
        return self.objective == "makespan"

    @property
    def value_name(self) -> str:
        return IN_WORDS[self.objective]

    @property
    def score_name(self) -> str:
        return "GAP" if self.is_makespan else self.value_name

    @property
    def score_with_unit(self) -> str:
        return "GAP (%)" if self.is_makespan else self.value_name

    def score(self, values: Column, paper_bound: Column) -> Column:
        return 100 * (values - paper_bound) / paper_bound.where(paper_bound > 0) if self.is_makespan else values

    def excess(self, values: Column, base: Column) -> Column:
        """The distance above `base` in percent: of the base for the makespan, else of the value, since 0 occurs."""
        if self.is_makespan:
            return percent_above(values, base)
        return (100 * (values - base) / values.where(values > 0)).mask(values <= base, 0.0)
