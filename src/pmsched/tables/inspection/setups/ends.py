"""The labels of the setups that stand for a machine's start, before its first job, and for its end."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.setups.labels import label_jobs
from pmsched.tables.building.setups.rules import pattern
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.setups.spare_labels import is_placeholder
from pmsched.tables.issues import Findings, TableError
from pmsched.tables.messages import quote
from pmsched.tables.values.names import match_names
from pmsched.tables.values.text import is_word
from pmsched.tables.values.words import END, START


def propose_ends(plan: BuiltPlan, findings: Findings) -> None:
    """Fill in those that the mapping leaves open, or has by another name. A label that a job has is neither."""
    if plan.changeovers is None:
        return
    changeovers, mapping, tables = plan.changeovers, plan.mapping, plan.changeovers.tables
    sources = [label for table in tables if table.labelled for label in table.froms if is_placeholder(label)]
    targets = [label for table in tables if table.labelled for label in table.tos if is_word(label, END)]
    with contextlib.suppress(TableError):  # building reports it
        families = label_jobs(tables, changeovers.jobs, Findings()).names if sources or targets else []
        sources, targets = ([own for own in dict.fromkeys(side) if own not in families] for side in (sources, targets))
        starts, ends = mapping.start_labels or (), mapping.end_labels or ()
        if mapping.start_labels != ():
            known = [*families, *filter(None, changeovers.states())]
            lacking = [table for table in tables if set(starts).isdisjoint(table.froms)]
            mapping = replace(mapping, start_labels=(*starts, *_starts(sources, lacking, known, findings)) or None)
        if mapping.end_labels != () and set(ends).isdisjoint(targets):
            mapping = replace(
                mapping, end_labels=(*ends, *(t for t in targets if _is_end(t, tables, findings))) or None
            )
    plan.mapping = mapping


def _starts(
    labels: Sequence[str], tables: Sequence[SetupTable], known: Sequence[str], findings: Findings
) -> tuple[str, ...]:
    """A table's "Start". Or else its placeholder, such as "0", if no setup leads from the `known` labels into it."""
    found = []
    for table in tables:
        own = [label for label in labels if label in table.froms and not pattern(label)]
        if named := [label for label in own if is_word(label, START)]:
            found.append(named[0])
            continue
        leading = [*known, *filter(pattern, table.froms)]
        for label in own:
            into = table.between(leading, [label])
            if match_names([label], known)[0] is None and not into[np.isfinite(into)].any():
                message = (
                    f"Took {quote(label)} in {table.grid.name} for the start: the setup before a machine's first job. "
                    "If it is not that, delete its setups."
                )
                findings.warn("start-label", table.grid, message)
                found.append(label)
                break
    return tuple(dict.fromkeys(found))


def _is_end(label: str, tables: Sequence[SetupTable], findings: Findings) -> bool:
    """Nothing follows the end. A "Fine" or "Finish" with setups out of it is a family that has no job today."""
    onward = np.hstack([own.between([label], [to for to in own.tos if to != label] or [label]) for own in tables])
    onward, grid = onward[np.isfinite(onward)], next(table.grid for table in tables if label in table.tos)
    if onward.size and not onward.any():
        message = (
            f"Took {quote(label)} in {grid.name} for the setup after a machine's last job. If it is a family, "
            "rename it."
        )
        findings.warn("end-label", grid, message)
    return not onward.any()
