"""Which of the hybrid method's teams suit an instance."""

import numpy as np

from pmsched.kernels.families import in_families, most_families
from pmsched.kernels.family_detection import find_families
from pmsched.methods.lepst import lepst
from pmsched.problem import Instance
from pmsched.problem.limits import fits_by_job

_FEW_STATES = 5 << 14  # machines x sets of jobs: so many are searched in moments
_ALWAYS_SOLVED_BY_JOB = 20  # jobs; the subset programme has a guarantee
_LARGEST_FOR_BOTH = 300  # jobs
_LARGEST_FOR_REPAIRS = 2_000  # jobs; with forbidden changeovers, the workers by job can prove infeasibility
_SMALL_FAMILIES, _SHORT_SEQUENCES = 4, 6  # jobs


def outgrows_teams(instance: Instance) -> bool:
    """Too many jobs for a matrix by job, in too many families for their changeovers on every machine."""
    if fits_by_job(instance.num_jobs, len(instance.compact_setup)):
        return False
    return find_families(instance, most_families(instance)) is None


def choose_teams(instance: Instance) -> tuple[Instance, list[str]]:
    """The instance as the teams want it, and their names."""
    jobs, machines = instance.num_jobs, instance.num_machines
    if machines << jobs <= _FEW_STATES and lepst(instance, 0.5) is not None:
        return instance, ["few_jobs"]
    family = find_families(instance, most_families(instance))
    if family is None or (not family.any() and fits_by_job(jobs, len(instance.compact_setup))):
        return instance, ["by_job"]
    instance, families = in_families(instance, family), int(family.max()) + 1
    # Where families or sequences are short, the single jobs matter as much as the families do.
    fine_grained = jobs < _SMALL_FAMILIES * families or jobs < _SHORT_SEQUENCES * machines
    forbids = any(np.isinf(times).any() for times in (instance.compact_setup, instance.final_setup))
    both = (
        jobs <= _ALWAYS_SOLVED_BY_JOB
        or (fine_grained and jobs <= _LARGEST_FOR_BOTH)
        or (forbids and jobs <= _LARGEST_FOR_REPAIRS)
    ) and fits_by_job(jobs, len(instance.compact_setup))
    return instance, ["by_family", "by_job"] if both else ["by_family"]
