"""Which function gives which frame. Each is computed when it is first asked for."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from pmsched.analysis.runs import StudyRuns
from pmsched.analysis.statistics import comparisons, curves, summaries
from pmsched.analysis.statistics.conditions import conditions
from pmsched.analysis.statistics.records import Statistics


def compute(runs: StudyRuns) -> Statistics:
    makers: dict[str, Callable[[], pd.DataFrame]] = {
        "instances": lambda: summaries.by_instance(runs),
        "cells": lambda: summaries.by_cell(runs, frame("instances")),
        "methods": lambda: summaries.by_method(runs, frame("instances")),
        "tests": lambda: comparisons.paired_tests(runs.outline, frame("instances")),
        "sweeps": lambda: comparisons.ranked_variants(runs.outline, frame("instances")),
        "profile": lambda: curves.profile(runs),
        "convergence": lambda: curves.convergence(runs),
    }

    @cache
    def frame(name: str) -> pd.DataFrame:
        return makers[name]()

    return Statistics(runs.outline, conditions(runs), frame)
