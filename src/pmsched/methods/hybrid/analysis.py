"""The facts about an instance that decide which workers suit it."""

from functools import cached_property

import numpy as np

from pmsched.kernels.families import in_families, most_families
from pmsched.kernels.family_detection import find_families
from pmsched.methods.lepst import lepst
from pmsched.problem import PLAIN_MAKESPAN, Instance, Objective
from pmsched.problem.limits import fits_by_job

_FEW_SETS = 5 << 14  # machines x sets of jobs that the subset programme tries in moments
# The makespan's workers hold several copies of tables of these sizes. Timelines hold one, and by kind of machine.
_MOST_JOBS_BY_MACHINE, _MOST_SETUPS_BY_JOB = 10_000_000, 125_000_000
_FEW_FREE_JOBS = 12  # the labelling prover settles any ranking of so many jobs in moments
# Where these hold, single jobs matter as much as families do, so the instance is searched in both forms.
_FEW_JOBS_IN_FAMILIES = 20
_MOST_JOBS_IN_SMALL_GROUPS, _SMALL_FAMILY, _SHORT_SEQUENCE = 300, 4, 6
_MOST_JOBS_WITH_FORBIDDEN_CHANGEOVERS = 2_000


class Analysis:
    """An instance and an objective, looked at once. The traits in `table.py` read its attributes.

    `plain` is the plain makespan problem that has the same optimum as the first rank, or None if there is none.
    It is solved in one or two forms: with `few_jobs`, `by_job` or `by_family`.
    """

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.objective = instance, objective
        self.machines = instance.num_machines
        self.jobs = instance.num_jobs - sum(map(len, instance.frozen))  # that are still to be placed
        self.few_jobs = self.by_job = self.by_family = False
        self.plain = self._first_rank_as_makespan() if self.jobs * self.machines <= _MOST_JOBS_BY_MACHINE else None
        if self.plain is not None:
            self._choose_forms(self.plain)

    @property
    def needs_timelines(self) -> bool:
        """Whether the plain makespan's workers leave something undone: a constraint, a rank, or all of it."""
        return self.plain is None or not PLAIN_MAKESPAN.covers(self.instance, self.objective)

    @property
    def is_settled_in_moments(self) -> bool:
        """Whether the labelling prover is so quick that a search on timelines is not worth compiling."""
        return self.jobs <= 8 or max(self.jobs, self.machines) <= _FEW_FREE_JOBS

    @cached_property
    def kinds(self) -> int:
        """How many kinds of machine `plain` has. Machines of one kind are interchangeable."""
        plain = self._plain
        times = plain.processing, plain.initial_setup, plain.final_setup
        differing = [rows for rows in times if rows.strides[0]]  # the others are one row, shared by all machines
        return len({(plain.setup_index[k], *(rows[k].tobytes() for rows in differing)) for k in range(self.machines)})

    @property
    def given_families(self) -> int:
        """How many of the instance's own families have jobs. Without families, each job is one."""
        return len(np.unique(self.instance.setup_row))

    @property
    def families(self) -> int:
        """How many families `plain` has."""
        return len(self._plain.compact_setup[0])

    @property
    def _plain(self) -> Instance:
        assert self.plain is not None, "only the plain makespan's workers ask"
        return self.plain

    def _first_rank_as_makespan(self) -> Instance | None:
        instance, first = self.instance, self.objective.first
        if PLAIN_MAKESPAN.covers(instance, self.objective):
            return instance
        if self.jobs <= _FEW_FREE_JOBS:
            return None
        if first == "makespan" and not instance.constraints:
            return instance
        # On one machine, the total setup is the makespan of jobs that take no time, whatever the clock says.
        if first == "setup" and self.machines == 1 and set(instance.constraints) <= {"release", "shifts", "downtime"}:
            no_work = np.where(instance.processing < np.inf, 0, np.inf)
            setups = instance.compact_setup, instance.initial_setup, instance.final_setup
            return Instance(1, no_work, *setups, family=instance.family, job_names=instance.job_names)
        return None

    def _choose_forms(self, plain: Instance) -> None:
        jobs, machines = plain.num_jobs, plain.num_machines
        if machines << jobs <= _FEW_SETS and lepst(plain, 0.5) is not None:
            self.few_jobs = True
            return
        matrices = len(plain.compact_setup)
        fits = fits_by_job(jobs, matrices) and matrices * jobs**2 <= _MOST_SETUPS_BY_JOB
        family = find_families(plain, most_families(plain))
        if family is None or (fits and not family.any()):
            self.by_job, self.plain = fits, plain if fits else None
            return
        self.by_family, self.plain = True, in_families(plain, family)
        in_small_groups = jobs < _SMALL_FAMILY * self.families or jobs < _SHORT_SEQUENCE * machines
        forbids = any(np.isinf(times).any() for times in (self.plain.compact_setup, plain.final_setup))
        self.by_job = fits and (
            jobs <= _FEW_JOBS_IN_FAMILIES
            or (in_small_groups and jobs <= _MOST_JOBS_IN_SMALL_GROUPS)
            or (forbids and jobs <= _MOST_JOBS_WITH_FORBIDDEN_CHANGEOVERS)
        )
