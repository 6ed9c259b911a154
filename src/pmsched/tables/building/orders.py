"""Gathering what the tables say of the orders beyond the instance."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from pmsched.tables.building.jobs import row_names
from pmsched.tables.building.setups.changeovers import Changeovers
from pmsched.tables.building.setups.setups import PlanSetups, is_idle
from pmsched.tables.details import OrderDetails
from pmsched.tables.issues import Findings
from pmsched.tables.units import Floats, StatedTimes


def order_details(changeovers: Changeovers, setups: PlanSetups, times: StatedTimes) -> OrderDetails:
    jobs, states = changeovers.jobs, list(setups.states)
    columns = {column.label: column for column in reversed(jobs.table.columns)}  # of two alike, the jobs' own
    columns = {column.label: columns[column.label] for column in jobs.table.columns}
    planned, left_out = set(jobs.names), row_names(jobs.left_out)
    labels = dict(zip(jobs.names, setups.labels, strict=False))
    if labels and jobs.family and left_out:
        spelled = dict(zip(jobs.family.texts, setups.labels, strict=True))
        families = zip(left_out, jobs.left_out.named(jobs.family.name, jobs.family).texts, strict=True)
        labels = {name: spelled.get(text, text) for name, text in families if text} | labels

    def setups_from(given: Sequence[str | None]) -> Floats:
        wanted = [read if label is None else label for label, read in zip(given, states, strict=True)]
        return np.array(changeovers.between_jobs(times, wanted, Findings()).initial)

    return OrderDetails(
        cells={label: column.cells for label, column in columns.items()},
        roles={label: column.mapped.role for label, column in columns.items() if column.mapped.role not in ("", "key")},
        done=tuple(name for name in dict.fromkeys(left_out) if name and name not in planned),
        with_progress=frozenset(compress(jobs.names, jobs.progress.is_stated) if jobs.progress else ()),
        current={
            name: state for name, state in zip(changeovers.machines.names, states, strict=False) if not is_idle(state)
        },
        setup_labels=labels,
        setups_from=setups_from if states else None,
    )
