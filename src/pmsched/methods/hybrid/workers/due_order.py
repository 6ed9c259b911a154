"""A first schedule for a few jobs, without compiled code: in order of due date, each where it ends first."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pmsched.methods.hybrid.workspace import Workspace
from pmsched.problem import InvalidSchedule


def work(workspace: Workspace, seed: int) -> Iterator[int]:
    instance, free = workspace.instance, workspace.incumbent.reduction.free
    sequences, loads = [list(jobs) for jobs in instance.frozen], np.zeros(instance.num_machines)
    for job in free[np.argsort(instance.due[free], kind="stable")].tolist():
        setups = [
            instance.setups_between(machine, jobs[-1], job) if jobs else instance.initial_setup[machine, job]
            for machine, jobs in enumerate(sequences)
        ]
        ends = loads + np.array(setups) + instance.processing[:, job]
        machine = int(ends.argmin())
        sequences[machine].append(job)
        loads[machine] = ends[machine]
    with suppress(InvalidSchedule):  # forbidden setups have led it into a dead end
        workspace.run.offer(sequences)
        workspace.run.tally("due-order").improvements += 1
    yield 0
