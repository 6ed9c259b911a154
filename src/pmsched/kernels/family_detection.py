"""Finding the families of an instance: jobs that every setup treats alike."""

import numpy as np
from numpy.typing import NDArray

from pmsched.problem import Instance
from pmsched.problem.arguments import stored_rows

Numbering = NDArray[np.int64]


def find_families(instance: Instance, most: int) -> Numbering | None:
    """Each job's family, numbered from 0, or None if there are more than `most`.

    The jobs of a family share their initial and final setups too, so a given family may be split.
    """
    ends = np.vstack([stored_rows(instance.initial_setup), stored_rows(instance.final_setup)])
    if instance.family is not None:
        family = _number(np.vstack([instance.family, ends]))
        return family if family.max() < most else None
    # The jobs of a family have the same setups in another order, so their sums tell most instances apart at once.
    fingerprints = [_scramble(setups).sum() for matrix in instance.setup for setups in matrix]
    alike = _number(np.vstack([np.reshape(fingerprints, (len(instance.setup), -1)) >> 12, ends]))
    return _split_by_setups(instance.setup, alike, most) if alike.max() < most else None


def _split_by_setups(setup: NDArray[np.float64], alike: Numbering, most: int) -> Numbering | None:
    family = np.full(len(alike), -1)
    for number in range(most):
        first = int(family.argmin())
        family[first] = number
        others = np.flatnonzero((alike == alike[first]) & (family < 0))
        for matrix in setup:
            others = _twins(matrix.T, first, _twins(matrix, first, others))
        family[others] = number
        if family.min() >= 0:
            return family
    return None


def _twins(matrix: NDArray[np.float64], job: int, others: Numbering) -> Numbering:
    """Those of `others` whose setups to all jobs are the same as those of `job`."""
    if len(others) > 1:  # a few columns rule out most of them
        for column in np.linspace(0, len(matrix) - 1, 16).astype(int):
            others = others[(matrix[others, column] == matrix[job, column]) | (others == column) | (job == column)]
    row, twins = matrix[job].copy(), []
    for other in others:
        row[[job, other]] = row[[other, job]]
        if np.array_equal(row, matrix[other]):
            twins.append(other)
        row[[job, other]] = row[[other, job]]
    return np.array(twins, dtype=np.int64)


def _scramble(times: NDArray[np.float64]) -> NDArray[np.uint64]:
    """Turn times into whole numbers, whose sum does not depend on their order."""
    bits = times.view(np.uint64)
    return bits ^ (bits >> np.uint64(29))


def _number(features: NDArray[np.float64]) -> Numbering:
    """Number the distinct columns in order of appearance."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(column.tobytes(), len(numbers)) for column in features.T], dtype=np.int64)
