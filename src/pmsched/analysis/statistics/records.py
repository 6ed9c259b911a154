"""The numbers of a study, as tables and figures see them. What is undefined is NaN."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from pmsched.analysis.arms import Arm, has_controls, nearest_to_paper
from pmsched.analysis.cell import Cell
from pmsched.analysis.outline import Outline

# Scores are quotients or means, so equal ones can differ by rounding; a test would take that for a difference.
NOISE = 1e-9


class Summary(NamedTuple):
    """One method on some instances: a row of the frames `cells` and `methods`."""

    # How many runs have finished, and have each of these.
    runs: int
    with_schedule: int
    with_score: int
    with_excess: int
    # Over the instances that have a score, which is the mean of their repeats; `low` to `high` is the t interval.
    instances: int
    mean: float
    sd: float
    low: float
    high: float
    # The means, over those instances, of their repeats' best and worst score and of its standard deviation.
    mean_best: float
    mean_worst: float
    mean_spread: float
    # Excesses are over the runs with one; shares are of all finished runs.
    mean_excess: float
    max_excess: float
    percent_proved: float
    percent_at_bound: float
    # Over the instances with a best known value. The three counts go by the best repeat.
    best_deviation: float
    mean_deviation: float
    better: int
    equal: int
    worse: int
    # Each measure's mean over the runs with a schedule.
    makespan: float
    tardiness: float
    late_jobs: float
    total_setup: float
    changes: float  # a column only in a study with previous plans
    # Runs that ended in the method's own failure, and runs whose bound a checked schedule refutes.
    failures: int
    refuted: int
    # Means over the runs that have them: 100 (value - the back end's own bound) / value, and its nodes.
    solver_gap: float
    nodes: float


class PairedTest(NamedTuple):
    """Two methods in a cell: a row of the frame `tests`. A difference is the first's score less the second's."""

    p_value: float
    pairs: int
    p_unpaired: float
    p_wilcoxon: float
    p_holm: float
    mean_difference: float
    sd_difference: float


class Contrast(NamedTuple):
    """A first score less a second, by instance: part of a row of the frames `ranking`, `lead` and `controls`."""

    # The instances that both have run on, those that give a difference, and those where a side has no schedule.
    instances: int
    pairs: int
    first_missing: int
    second_missing: int
    # Over the pairs: the mean difference with its t interval, and the median.
    effect: float
    low: float
    high: float
    median: float
    # Over the instances, with no schedule as the worst outcome. The first wins where its score is lower.
    wins: int
    ties: int
    losses: int
    rank_biserial: float
    # The t-test is over the pairs, and Wilcoxon's over the instances.
    p_paired: float
    p_wilcoxon: float


@dataclass(frozen=True)
class Conditions:
    """Under what the runs were made, in words. `arms` has each method with a finished run."""

    coverage: str
    budget: str
    warnings: Sequence[str]
    software: Sequence[str]
    processors: Sequence[str]
    arms: Sequence[Arm]


@dataclass(frozen=True, eq=False)
class Statistics:
    """`frame` gives each of `FRAMES` by its name, be it read from its file or computed."""

    outline: Outline
    conditions: Conditions
    frame: Callable[[str], pd.DataFrame]

    def of(self, cell: Cell, method: str) -> Summary:
        return self._cells[cell, method]

    @cached_property
    def overall(self) -> dict[str, Summary]:
        return {row[0]: Summary._make(row[1:]) for row in self._rows("methods", "method", *Summary._fields)}

    def test(self, cell: Cell, first: str, second: str) -> PairedTest:
        if (test := self._tests.get((cell, first, second))) is not None:
            return test
        test = self._tests[cell, second, first]
        return test._replace(mean_difference=-test.mean_difference)

    def label_of(self, algorithm: str) -> str | None:
        """The column that stands for a built-in method: the variant that is nearest to the paper's."""
        arm = nearest_to_paper(algorithm, self.conditions.arms)
        return arm.label if arm else None

    @property
    def targets(self) -> tuple[str, ...]:
        return self.outline.targets(controls=has_controls((arm.algorithm, arm.options) for arm in self.conditions.arms))

    @property
    def has_failures(self) -> bool:
        """Whether the tables have a column for failed runs."""
        return self.outline.config.get("failures") == "count" or any(own.failures for own in self.overall.values())

    @cached_property
    def _cells(self) -> dict[tuple[Cell, str], Summary]:
        rows = self._rows("cells", *Cell._fields, "method", *Summary._fields)
        return {(Cell._make(row[:3]), row[3]): Summary._make(row[4:]) for row in rows}

    @cached_property
    def _tests(self) -> dict[tuple[Cell, str, str], PairedTest]:
        rows = self._rows("tests", *Cell._fields, "method_a", "method_b", *PairedTest._fields)
        return {(Cell._make(row[:3]), row[3], row[4]): PairedTest._make(row[5:]) for row in rows}

    def _rows(self, name: str, *columns: str) -> list[tuple[Any, ...]]:
        frame = self.frame(name)
        complete = frame if "changes" in frame else frame.assign(changes=math.nan)
        return list(complete[list(columns)].itertuples(index=False, name=None))
