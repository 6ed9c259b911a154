"""The changeovers from an order of the previous plan, which today's input may no longer have."""

import contextlib
from collections.abc import Mapping

import numpy as np

from pmsched.formats.schedules.handover import job_families
from pmsched.problem import InputError, Instance
from pmsched.problem.arguments import Times
from pmsched.tables.details import OrderDetails
from pmsched.tables.values.names import match_names


class SetupLookup:
    """Looks setups up by `labels`: what each job's changeovers go by, be it its family or its own name."""

    def __init__(self, instance: Instance, details: OrderDetails) -> None:
        self.instance, self._details = instance, details
        self.labels = job_families(instance) or tuple(details.setup_labels.get(own, own) for own in instance.job_names)
        self._known: dict[tuple[int, str], Times | None] = {}

    def prepare(self, labels: Mapping[int, str]) -> None:
        """Look up a label for each of these machines in one go, since each look-up goes through all the tables."""
        if labels and (rows := self._from_tables(labels)) is not None:
            self._known.update({(machine, label): rows[machine] for machine, label in labels.items()})

    def after(self, machine: int, label: str) -> Times | None:
        """By job, its setup on a machine that is set up for `label`; None if the input does not say."""
        if (machine, label) not in self._known:
            rows = self._from_tables({machine: label})
            self._known[machine, label] = self._from_instance(machine, label) if rows is None else rows[machine]
        return self._known[machine, label]

    def extremes(self, machine: int) -> tuple[Times, Times]:
        """By job, its shortest and its longest setup after any other. With no other job, its initial setup."""
        instance = self.instance
        matrix = instance.compact_setup[instance.setup_index[machine]]
        sizes = np.bincount(instance.setup_row, minlength=len(matrix))
        usable = np.isfinite(matrix) & (sizes > 0)[:, None]
        usable[np.diag_indices(len(matrix))] &= sizes > 1
        has_any, initial = usable.any(axis=0)[instance.setup_row], instance.initial_setup[machine]
        shortest = matrix.min(axis=0, where=usable, initial=np.inf)[instance.setup_row]
        longest = matrix.max(axis=0, where=usable, initial=0.0)[instance.setup_row]
        return np.where(has_any, shortest, initial), np.where(has_any, longest, initial)

    def _from_tables(self, labels: Mapping[int, str]) -> Times | None:
        if self._details.setups_from is not None:
            with contextlib.suppress(InputError):
                return self._details.setups_from([labels.get(at) for at in range(self.instance.num_machines)])
        return None

    def _from_instance(self, machine: int, label: str) -> Times | None:
        instance = self.instance
        row = match_names([label], instance.family_names or self.labels)[0]
        if row is None:
            return None
        matrices = instance.compact_setup if instance.family_setup is None else instance.family_setup
        return np.asarray(matrices[instance.setup_index[machine], row, instance.setup_row])
