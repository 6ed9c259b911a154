"""LEPST, longest expected processing with setup time: equations (12) and (13) of the paper."""

import numpy as np

from pmsched.methods.run import Run
from pmsched.problem import Instance
from pmsched.problem.instance import Times


def prepare(instance: Instance, backend: str, **options: object) -> None:
    from pmsched.bounds import quick  # not above, or `hybrid` would compile these kernels whenever it uses the rule

    quick.prepare()


def solve(instance: Instance, run: Run, *, alpha: float) -> None:
    from pmsched.bounds import quick

    offer_lepst(run, alpha)
    quick.apply_quick_bounds(run)


def offer_lepst(run: Run, alpha: float) -> None:
    """Hand LEPST's schedule to the run, if it finds one."""
    if (sequences := lepst(run.instance, alpha)) is not None:
        run.offer(sequences)


def lepst(instance: Instance, alpha: float) -> list[list[int]] | None:
    """Return a sequence per machine, or None if what is forbidden leads to a dead end.

    Where machines differ, (12) takes the job's worst machine among those that can take it next, and
    (13) adds its processing time. Ties go to the lowest job and the lowest machine.
    """
    processing = instance.processing
    sequences: list[list[int]] = [[] for _ in range(instance.num_machines)]
    loads = np.zeros(instance.num_machines)
    added = instance.initial_setup + processing  # to each machine's load, by each job
    priorities = _Priorities(_weigh(alpha, processing, instance.initial_setup))
    for _ in range(instance.num_jobs):
        if (job := priorities.pop()) is None:
            return None
        machine = int(np.argmin(loads + added[:, job]))  # (13)
        sequences[machine].append(job)
        loads[machine] += added[machine, job]
        setups = instance.setups_between(machine, job, slice(None))
        added[machine] = setups + processing[machine]
        priorities.update(machine, _weigh(alpha, processing[machine], setups))
    may_end = all(instance.final_setup[machine, jobs[-1]] < np.inf for machine, jobs in enumerate(sequences) if jobs)
    return sequences if may_end else None


def _weigh(alpha: float, processing: Times, setups: Times) -> Times:
    """Equation (12), with minus infinity where the job cannot come next."""
    with np.errstate(invalid="ignore"):  # 0 x infinity
        weights = alpha * processing + (1 - alpha) * setups
    return np.where(np.isfinite(weights), weights, -np.inf)


class _Priorities:
    """Each waiting job's largest weight over the machines, kept without scanning all of them at each step."""

    def __init__(self, weights: Times) -> None:
        self._weights = weights
        self._waiting = np.ones(weights.shape[1], dtype=bool)
        self._largest = weights.max(axis=0)
        self._holder = _last_argmax(weights)

    def pop(self) -> int | None:
        job = int(self._largest.argmax())
        if self._largest[job] == -np.inf:
            return None
        self._waiting[job], self._largest[job] = False, -np.inf
        return job

    def update(self, machine: int, weights: Times) -> None:
        self._weights[machine] = weights
        fallen = np.flatnonzero((self._holder == machine) & (weights < self._largest))
        risen = self._waiting & (weights > self._largest)
        self._holder[risen], self._largest[risen] = machine, weights[risen]
        self._holder[fallen] = _last_argmax(self._weights[:, fallen])
        self._largest[fallen] = self._weights[self._holder[fallen], fallen]


def _last_argmax(weights: Times) -> np.ndarray:
    """Of equal machines take the last, which (13) is the least likely to change next."""
    return np.asarray(len(weights) - 1 - weights[::-1].argmax(axis=0))
