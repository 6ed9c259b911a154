"""Adding a job's own times to the setups between jobs: its teardown, and its minor setup within its family."""

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.limits import check_size
from pmsched.tables.building.setups.setups import PlanSetups
from pmsched.tables.units import Floats
from pmsched.tables.values.column import Column


def with_teardown(setups: PlanSetups, teardown: Floats, saved_within: Column | None) -> PlanSetups:
    """It is paid before whatever follows the job, unless that has the same value in the column `saved_within`."""
    setups, jobs = _split_by(setups, teardown)
    added = teardown[jobs, None]
    if saved_within is not None:
        added = np.where(saved_within.codes[jobs, None] == saved_within.codes[jobs], 0.0, added)
    return setups._replace(matrices=[matrix + added for matrix in setups.matrices])


def with_minor_setup(setups: PlanSetups, minor: Floats, family: Column) -> PlanSetups:
    """It is paid after a job of the same family, and on a machine that is set up for that family."""
    setups, jobs = _split_by(setups, minor)
    is_same = family.codes[jobs, None] == family.codes[jobs]
    matrices = [np.where(is_same, minor[jobs], matrix) for matrix in setups.matrices]
    return setups._replace(matrices=matrices, initial=np.where(np.equal(setups.initial, 0), minor, setups.initial))


def _split_by(setups: PlanSetups, own: Floats) -> tuple[PlanSetups, NDArray[np.int64]]:
    """The setups by families whose jobs agree in their `own` time, and a job for each row of the matrices."""
    if setups.family is None or setups.family_names is None:
        return setups, np.arange(len(own))
    _, jobs, of_job = np.unique(np.column_stack([setups.family, own]), axis=0, return_index=True, return_inverse=True)
    check_size(len(own), len(setups.matrices), len(setups.matrices), len(jobs))
    families, names = setups.family[jobs], setups.family_names
    is_split = np.bincount(families)[families] > 1
    return setups._replace(
        matrices=[matrix[np.ix_(families, families)] for matrix in setups.matrices],
        family=of_job.ravel(),
        family_names=[
            f"{names[family]} ({time!r})" if split else names[family]
            for family, time, split in zip(families.tolist(), own[jobs].tolist(), is_split.tolist(), strict=True)
        ],
    ), jobs
