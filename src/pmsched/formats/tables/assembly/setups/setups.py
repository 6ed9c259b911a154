"""From setups between labels to setups between jobs, and before each machine's first job."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pmsched.formats.tables import words
from pmsched.formats.tables.assembly.jobs import Jobs
from pmsched.formats.tables.assembly.machines.machines import Machines
from pmsched.formats.tables.assembly.setups.scopes import assign
from pmsched.formats.tables.cells.grid import Grid
from pmsched.formats.tables.messages import listed, quote
from pmsched.formats.tables.options import TableOptions
from pmsched.formats.tables.roles.headers import is_word
from pmsched.formats.tables.roles.layouts.setup_table import SetupTable
from pmsched.formats.tables.roles.names import match_names
from pmsched.formats.tables.roles.numbers import EMPTY, Decoder
from pmsched.formats.tables.units import Floats, Mask, StatedTimes
from pmsched.problem import InputError
from pmsched.problem.limits import check_size

Chain = tuple[SetupTable, ...]


def default_setup(options: TableOptions, stated: str | None, unit: str | None) -> float | None:
    """The time of --default-setup in `unit`. A plain number is in the unit that the setups state."""
    given = options.default_setup
    if given is None or given == "reverse":
        return None
    decoder = Decoder(Grid("--default-setup", (), separator=","), (), options, "setup")
    cells = [str(given)]
    value = decoder.read(cells, lambda _: "--default-setup takes a time, 'forbidden' or 'reverse'")
    if math.isnan(value[0]) or (decoder.own_units and unit is None):
        raise InputError(f"--default-setup {quote(str(given))} must be a plain number, as the tables state no unit.")
    return float(StatedTimes(value, stated, np.array([bool(decoder.own_units)])).to(unit)[0])


class Setups:
    """Works out `matrices`, each machine's `index` among them, and `initial` and `final` (NaN where none is given)."""

    def __init__(
        self,
        tables: Sequence[SetupTable],
        jobs: Jobs,
        machines: Machines,
        runs: Mask,
        unit: str | None,
        notes: list[str],
    ) -> None:
        stated = next((table.times.unit for table in tables if table.times.unit), None)
        tables = [replace(table, times=StatedTimes(table.times.to(unit, stated), unit)) for table in tables]
        self.tables, self.jobs, self.machines, self.notes = tables, jobs, machines, notes
        self.options = jobs.table.options
        self._default = default_setup(self.options, stated, unit)
        self._filled = 0
        keys = self._job_keys()
        self._position = position = {key: at for at, key in enumerate(dict.fromkeys(keys))}
        self._keys, self._of_job = list(position), np.array([position[key] for key in keys])
        self._runs = np.zeros((len(runs), len(position)), dtype=bool)
        self._runs[np.nonzero(runs)[0], self._of_job[np.nonzero(runs)[1]]] = True

        chains = assign(tables, machines, notes)
        distinct = list(dict.fromkeys(chains))
        check_size(len(keys), len(chains), len(distinct))
        self.index = [distinct.index(chain) for chain in chains]
        self.matrices = [
            self._matrix(chain, [at for at, own in enumerate(chains) if own == chain]) for chain in distinct
        ]
        states = self._states()
        self.initial = np.array([self._initial(chain, at, states[at]) for at, chain in enumerate(chains)])
        ends = {chain: self._end_column(chain) for chain in distinct}
        self.final = np.array([self._final(chain, at, ends[chain]) for at, chain in enumerate(chains)])
        if self._filled:
            notes.append(f"Filled {self._filled:,} missing setups with --default-setup {self.options.default_setup}.")

    def _job_keys(self) -> list[str]:
        """Each job's label in the tables."""
        jobs, first = self.jobs, self.tables[0]
        labels = list(dict.fromkeys(label for table in self.tables for label in (*table.froms, *table.tos)))
        key = jobs.key(labels, first.grid.name) if first.labelled else None
        if key is None:
            for start in (0, 1):
                if set(labels) == set(places := [str(at + start) for at in range(len(jobs.names))]):
                    self.notes.append("The setups' rows and columns are the jobs, in the order of the jobs table.")
                    return places
            raise InputError(
                f"{first.grid.name}: its labels {listed(labels, 5)} are in no column of {jobs.table.grid.name}. "
                "Give the jobs a family column, or name it with --column family=HEADER. "
                "If letters look wrong, name the encoding with --encoding."
            )
        if "" in key.texts:
            raise InputError(f"{jobs.where(key, key.texts.index(''))}: the cell is empty, and the setups depend on it.")
        found = match_names(key.texts, labels)
        keys = [text if at is None else labels[at] for text, at in zip(key.texts, found, strict=True)]
        self.notes.append(f"Setups go by {quote(jobs.table.use(key, 'family').label)}: {len(set(keys)):,} different.")
        if respelled := {text: label for text, label in zip(key.texts, keys, strict=True) if text != label}:
            self.notes.append(f"Took {listed(respelled, 5)} for the setups' {listed(respelled.values(), 5)}.")
        return keys

    def _look_up(self, chain: Chain, sources: Sequence[str], targets: Sequence[str]) -> Floats:
        """The setups between these labels, NaN where no table of the chain has one."""
        merged = chain[0].between(sources, targets)
        for table in chain[1:]:
            merged = np.where(np.isnan(merged), table.between(sources, targets), merged)
        return merged

    def _matrix(self, chain: Chain, users: list[int]) -> Floats:
        values = self._look_up(chain, self._keys, self._keys)
        if len(self.tables) > 1:  # another chain may still fall back on this table's gaps
            values = values.copy()
        np.fill_diagonal(values, np.nan_to_num(values.diagonal(), nan=0, posinf=np.inf))
        if np.isnan(values).any():
            values = values.copy()
            if self.options.default_setup == "reverse":
                self._filled += int((np.isnan(values) & ~np.isnan(values.T)).sum())
                values = np.where(np.isnan(values), values.T, values)
            needed = np.zeros(values.shape, dtype=bool)
            for runs in np.unique(self._runs[users], axis=0):
                needed |= np.outer(runs, runs)
            self._fill(values, needed, chain, self._keys, self._keys)
        return values if len(values) == len(self._of_job) else values[np.ix_(self._of_job, self._of_job)]

    def _fill(self, values: Floats, needed: Mask, chain: Chain, sources: Sequence[str], targets: Sequence[str]) -> None:
        """Settle the gaps. Those between jobs that never share a machine do not matter."""
        missing = np.isnan(values) & needed
        if self._default is None and missing.any():
            row, column = divmod(int(missing.argmax()), len(targets))
            source, target, table = sources[row], targets[column], chain[0]
            place = table.where(match_names([source], table.froms)[0], match_names([target], table.tos)[0])
            scope = f" on {quote(table.scope)}" if table.scope.strip("*") else ""
            more = f" (nor for {missing.sum() - 1:,} other pairs)" if missing.sum() > 1 else ""
            raise InputError(
                f"{place}: there is no setup from {quote(source)} to {quote(target)}"
                f"{scope}{more}. Add it, or say what a missing setup is: "
                "--default-setup TIME, --default-setup forbidden, or --default-setup reverse (as the way back)."
            )
        self._filled += int(missing.sum())
        values[missing] = self._default
        values[np.isnan(values)] = 0

    def _states(self) -> list[str]:
        column = self.machines.state_column("current")
        return self.machines.texts(column) if column else [""] * len(self.machines.names)

    def _markers(self, labels: Sequence[str], tier: str) -> list[str]:
        """The labels such as "Start" that are no family of the plan."""
        return [text for text in labels if text not in self._position and is_word(text, tier)]

    def _end_column(self, chain: Chain) -> str | None:
        """Nothing follows the end. A "Fine" or "Finish" with setups out of it is a family that has no job today."""
        tos = list(dict.fromkeys(label for table in chain for label in table.tos))
        for label in self._markers(tos, words.END):
            onward = self._look_up(chain, [label], [other for other in tos if other != label] or [label])
            onward = onward[np.isfinite(onward)]
            if onward.any():
                continue
            doubt = (
                f"Warning: took {quote(label)} in {chain[0].grid.name} for the setup after a machine's last job. "
                "If it is a family, rename it."
            )
            if onward.size and doubt not in self.notes:
                self.notes.append(doubt)
            return label
        return None

    def _initial(self, chain: Chain, machine: int, state: str) -> Floats:
        froms = [label for table in chain for label in table.froms]
        if not state or match_names([state], [*froms, *self._keys])[0] is None:
            if state.lower() in EMPTY or is_word(state, words.IDLE, words.START):
                state = next(iter(self._markers(froms, words.START)), "")
            elif self._default is None:
                raise InputError(
                    f"{chain[0].grid.name} has no setups from {quote(state)}, which "
                    f"{quote(self.machines.names[machine])} is set up for now. "
                    "Add them, use --default-setup TIME, or ignore the state with --column current="
                )
        if not state:
            return np.full(len(self._of_job), np.nan)
        values = self._look_up(chain, [state], self._keys).copy()
        if (same := match_names([state], self._keys)[0]) is not None and np.isnan(values[0, same]):
            values[0, same] = 0
        if self.options.default_setup == "reverse":
            values = np.where(np.isnan(values), self._look_up(chain, self._keys, [state]).T, values)
        self._fill(values, self._runs[machine][None], chain, [state], self._keys)
        return np.take(values[0], self._of_job)

    def _final(self, chain: Chain, machine: int, end: str | None) -> Floats:
        if end is None:
            return np.full(len(self._of_job), np.nan)
        values = self._look_up(chain, self._keys, [end]).copy()
        self._fill(values, self._runs[machine][:, None], chain, self._keys, [end])
        return np.take(values[:, 0], self._of_job)
