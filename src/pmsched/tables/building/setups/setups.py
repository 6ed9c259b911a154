"""From setups between labels to setups between jobs, and before each machine's first job."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmsched.problem.limits import check_size
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.setups.labels import JobLabels, family_of, label_jobs
from pmsched.tables.building.setups.rules import apply_rules, yield_to_pairs
from pmsched.tables.building.setups.scopes import assign
from pmsched.tables.building.setups.setup_table import SetupTable
from pmsched.tables.building.setups.spare_labels import doubt_dummy_jobs, report_spare_labels
from pmsched.tables.cells.grid import Grid
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.units import Floats, Mask, StatedTimes
from pmsched.tables.values import words
from pmsched.tables.values.names import match_names
from pmsched.tables.values.numbers import EMPTY, Decoder
from pmsched.tables.values.text import is_word

Chain = tuple[SetupTable, ...]
Markers = Mapping[str, Sequence[str]]  # the labels of a machine's "start" and of its "end"

_DEFAULT = Fix("give missing setups a time", default_setup=Ask("TIME"))


def default_setup(options: TableOptions, stated: str | None, unit: str | None) -> float | None:
    """The default setup in `unit`. A plain number is in the unit that the setups state."""
    given = options.default_setup
    if given is None or given == "reverse":
        return None
    cells = [str(given)]
    decoder = Decoder(Grid("The default setup", ()), (), options, "setup", decimal=None if "," in cells[0] else ".")
    value = decoder.read(cells, lambda _: "The default setup must be a time, 'forbidden' or 'reverse'")
    if math.isnan(value[0]) or (decoder.own_units and unit is None):
        message = f"The default setup {quote(str(given))} must be a plain number, as the tables state no unit."
        raise refuse("no-unit", None, message)
    return float(StatedTimes(value, stated, np.array([bool(decoder.own_units)])).to(unit)[0])


class PlanSetups(NamedTuple):
    """The setups as `Instance` takes them. `initial` and `final` are by machine and job, and NaN where not given."""

    matrices: list[Floats]
    machine_matrix: list[int] | None = None
    family: NDArray[np.int64] | None = None
    family_names: list[str] | None = None
    initial: Floats | float = math.nan
    final: Floats | float = math.nan
    labels: Sequence[str] = ()  # each job's in the setups
    states: Sequence[str] = ()  # and each machine's


def from_tables(
    tables: Sequence[SetupTable],
    jobs: Jobs,
    machines: Machines,
    times: StatedTimes,
    states: Sequence[str],
    markers: Markers,
    findings: Findings,
) -> PlanSetups:
    """`times` are the processing times, which tell what each machine can run, and `states` what each is set up for."""
    unit, stated = times.unit, next((table.times.unit for table in tables if table.times.unit), None)
    tables = [replace(table, times=StatedTimes(table.times.to(unit, stated), unit)) for table in tables]
    labels = label_jobs(tables, jobs, findings)
    states = _as_labels(states, tables, labels, jobs, findings)
    mounted = [state for state in dict.fromkeys(states) if not is_idle(state)]
    mounted = [state for state, at in zip(mounted, match_names(mounted, labels.names), strict=True) if at is None]
    by_family = len(labels.names) < len(jobs.names)
    check_size(len(jobs.names), len(machines.names), families=len(labels.names) if by_family else None)
    tables = [apply_rules(table, [*labels.names, *mounted], labels.groups, labels.alike, findings) for table in tables]

    chains = assign(tables, machines, findings)
    weighed = {chain: _weighed(chain, len(labels.names) + len(mounted), findings) for chain in dict.fromkeys(chains)}
    chains = [weighed[chain] for chain in chains]
    users: dict[Chain, list[int]] = {}
    for machine, chain in enumerate(chains):
        users.setdefault(chain, []).append(machine)
    distinct = {chain: at for at, chain in enumerate(users)}
    check_size(len(jobs.names), len(chains), len(distinct), len(labels.names) if by_family else None)
    finder = _Finder(
        labels, markers, states, np.isfinite(times.values), default_setup(jobs.options, stated, unit), jobs, findings
    )
    matrices = [finder.matrix(chain, own) for chain, own in users.items()]
    initial = np.array([finder.initial(chain, at, machines.names[at]) for at, chain in enumerate(chains)])
    ends = {chain: finder.marker(chain, "end") for chain in distinct}
    final = np.array([finder.final(chain, at, ends[chain]) for at, chain in enumerate(chains)])
    finder.report(distinct)
    doubt_dummy_jobs(jobs, times.values, labels.of_job, matrices[0], findings)
    index = [distinct[chain] for chain in chains]
    family, names = (labels.of_job, labels.names) if by_family else (None, None)
    return PlanSetups(
        matrices, index, family, names, initial, final, [labels.names[at] for at in labels.of_job], states
    )


def _as_labels(
    states: Sequence[str], tables: Sequence[SetupTable], labels: JobLabels, jobs: Jobs, findings: Findings
) -> list[str]:
    """Where the setups go by family, a machine's product stands for its family."""
    known = [*labels.names, *(label for table in tables for label in table.froms)]
    families = {}
    for state in dict.fromkeys(states):
        if not is_idle(state) and match_names([state], known)[0] is None and (family := family_of(state, jobs)):
            findings.note("state", None, f"A machine that is set up for {quote(state)} starts from {quote(family)}.")
            families[state] = family
    return [families.get(state, state) for state in states]


def _weighed(chain: Chain, families: int, findings: Findings) -> Chain:
    tables = list(chain)
    for own, wider in itertools.combinations(range(len(chain)), 2):
        tables[own] = yield_to_pairs(tables[own], chain[wider], families, findings)
    return tuple(tables)


def is_idle(state: str) -> bool:
    return state.lower() in EMPTY or is_word(state, words.IDLE, words.START)


class _Finder:
    """Looks setups up in a machine's chain of tables, settles the gaps, and keeps count of what it used."""

    def __init__(
        self,
        labels: JobLabels,
        markers: Markers,
        states: list[str],
        runs: Mask,
        default: float | None,
        jobs: Jobs,
        findings: Findings,
    ) -> None:
        self.options, self.findings, self._default, self._states = jobs.options, findings, default, states
        self._keys, self._of_job, self._markers = labels.names, labels.of_job, markers
        self._runs = np.array([np.bincount(labels.of_job, own) > 0 for own in runs])
        self._filled = 0
        self._understood = [*filter(None, states), *labels.of_left_out]

    def report(self, chains: Iterable[Chain]) -> None:
        """Say which labels were not needed, and what was filled in."""
        tables = list(dict.fromkeys(table for chain in chains for table in chain))
        understood = list(dict.fromkeys(self._understood))
        for table in tables:
            report_spare_labels(table, self._keys, understood, self.findings)
        if self._filled:
            message = f"Filled {self._filled:,} missing setups with the default, {self.options.default_setup}."
            self.findings.note("default-setup", None, message)
            found = match_names(self._keys, [label for table in tables for label in (*table.froms, *table.tos)])
            if absent := [key for key, at in zip(self._keys, found, strict=True) if at is None]:
                message = f"{listed(absent)} are nowhere in the setups, so all theirs are the default. Add them there."
                self.findings.warn("default-setup", tables[0].grid, message)

    def _look_up(self, chain: Chain, sources: Sequence[str], targets: Sequence[str]) -> Floats:
        """The setups between these labels, NaN where no table of the chain has one."""
        merged = chain[0].between(sources, targets)
        for table in chain[1:]:
            merged = np.where(np.isnan(merged), table.between(sources, targets), merged)
        return merged

    def matrix(self, chain: Chain, users: list[int]) -> Floats:
        values = self._look_up(chain, self._keys, self._keys)
        if np.isnan(values.diagonal()).any() and len(chain) == 1 and chain[0].scope:
            values = values.copy()  # another chain may still fall back on this table's gaps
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
        return values

    def _fill(self, values: Floats, needed: Mask, chain: Chain, sources: Sequence[str], targets: Sequence[str]) -> None:
        """Settle the gaps. Those between jobs that never share a machine do not matter."""
        missing = np.isnan(values) & needed
        if self._default is None and missing.any():
            row, column = divmod(int(missing.argmax()), len(targets))
            source, target, table = sources[row], targets[column], chain[0]
            place = table.where(match_names([source], table.froms)[0], match_names([target], table.tos)[0])
            scope = f" on {quote(table.scope)}" if table.scope.strip("*") else ""
            more = f" (nor for {missing.sum() - 1:,} other pairs)" if missing.sum() > 1 else ""
            fixes = [_DEFAULT, Fix("forbid such changes", default_setup="forbidden")]
            if sources is targets and not (missing & np.isnan(values.T)).any():
                fixes.append(Fix("take the way back", default_setup="reverse"))
            message = f"{place}: there is no setup from {quote(source)} to {quote(target)}{scope}{more}. Add it."
            raise refuse("no-setup", table.grid, message, *fixes)
        self._filled += int(missing.sum())
        values[missing] = self._default
        values[np.isnan(values)] = 0

    def marker(self, chain: Chain, role: str) -> str:
        """The chain's label for a machine's "start" or "end", or "" if the mapping has none of them for that."""
        labels = {label for table in chain for label in (table.froms if role == "start" else table.tos)}
        label = next((label for label in self._markers[role] if label in labels), "")
        if label and label in self._keys:
            raise refuse(
                "outdated-mapping",
                chain[0].grid,
                f"By the mapping, {quote(label)} in {chain[0].grid.name} is a machine's {role}, but now a job has that "
                f'label. Rename one of them, or take it out of the mapping\'s "{role}_labels".',
            )
        self._understood.append(label)
        return label

    def initial(self, chain: Chain, machine: int, name: str) -> Floats:
        state = self._states[machine]
        froms = [label for table in chain for label in table.froms]
        if not state or match_names([state], [*froms, *self._keys])[0] is None:
            if is_idle(state):
                state = self.marker(chain, "start")
            elif self._default is None:
                message = (
                    f"{chain[0].grid.name} has no setups from {quote(state)}, which {quote(name)} is set up for now."
                )
                if chain[0].mapping.levels:
                    message = (
                        f"{quote(name)} is set up for {quote(state)}, which no job has, so the kind of its first "
                        "change is not known."
                    )
                without = Fix("ignore what the machines are set up for", columns={"current": ""})
                raise refuse("no-setup", chain[0].grid, message, _DEFAULT, without)
        if not state:
            return np.full(len(self._of_job), np.nan)
        values = self._look_up(chain, [state], self._keys).copy()
        if (same := match_names([state], self._keys)[0]) is not None and np.isnan(values[0, same]):
            values[0, same] = 0
        if self.options.default_setup == "reverse":
            values = np.where(np.isnan(values), self._look_up(chain, self._keys, [state]).T, values)
        self._fill(values, self._runs[machine][None], chain, [state], self._keys)
        return np.take(values[0], self._of_job)

    def final(self, chain: Chain, machine: int, end: str) -> Floats:
        if not end:
            return np.full(len(self._of_job), np.nan)
        values = self._look_up(chain, self._keys, [end]).copy()
        self._fill(values, self._runs[machine][:, None], chain, self._keys, [end])
        return np.take(values[:, 0], self._of_job)
