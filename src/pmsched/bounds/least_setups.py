"""The setup that a job needs wherever it stands."""

import numpy as np

from pmsched.kernels.jit import Floats, Floats2
from pmsched.kernels.plant import Plant


class LeastSetups:
    """By kind of machine and job: the least setup `after_any` other job, and `after_other_family`.

    Every job is charged `charge`, and one job of each family `surcharge` more, since each family is entered at least
    once. A machine's first job may pay less than that: the machine is given the difference as `credit`.
    """

    def __init__(self, plant: Plant) -> None:
        self._rows = rows = plant.jobs[0]["row"]
        sizes = np.bincount(rows, minlength=plant.setup.shape[1])
        from_others = (sizes > 0)[:, None] & ~np.eye(len(sizes), dtype=bool)
        outside = plant.setup.min(axis=1, where=from_others, initial=np.inf)
        inside = np.where(sizes > 1, plant.setup.diagonal(axis1=1, axis2=2), np.inf)
        self.after_other_family: Floats2 = outside[plant.kinds["matrix"]][:, rows]
        self.after_any: Floats2 = np.minimum(outside, inside)[plant.kinds["matrix"]][:, rows]

        initial = plant.jobs["initial_setup"]
        self.usable = np.isfinite(plant.jobs["processing"] + np.minimum(initial, self.after_any))
        self.charge: Floats2 = np.where(np.isfinite(self.after_any), self.after_any, np.where(self.usable, initial, 0))
        entry = np.where(np.isfinite(self.after_other_family), self.after_other_family, self.charge)
        self.surcharge: Floats2 = np.where(self.usable, entry - self.charge, np.inf)
        self.credit: Floats = (entry - initial).max(axis=1, where=self.usable, initial=0.0)

    def surcharges(self, worth: Floats) -> float:
        """The families' least surcharges together, where a tick of each kind of machine has this `worth`."""
        by_family = np.full(self._rows.max() + 1, np.inf)
        np.minimum.at(by_family, self._rows, (worth[:, None] * self.surcharge).min(axis=0))
        return float(by_family.sum(where=np.isfinite(by_family)))
