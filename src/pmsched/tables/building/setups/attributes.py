"""Setups by attribute: a time for each of the jobs' columns that changes, such as the colour and the size."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pmsched.problem.limits import check_size
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines, machines_in
from pmsched.tables.building.setups.setups import PlanSetups, is_idle
from pmsched.tables.building.setups.tiers import change_times
from pmsched.tables.building.table import MappedTable
from pmsched.tables.issues import Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.units import Floats, StatedTimes
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose

ATTRIBUTE_ROLES = ("added_setup", "overlapping_setup")
_BETWEEN = " / "  # the attributes in a family's name

Values = tuple[str, ...]  # one for each attribute


class AttributeSetups(NamedTuple):
    """`times` are by machine and attribute. They add up, unless they `overlap`: then the longest counts."""

    attributes: Sequence[Column]
    times: StatedTimes
    overlap: bool

    def between_jobs(self, jobs: Jobs, times: Floats, states: Sequence[str], findings: Findings) -> PlanSetups:
        """`times` are its own in the plan's unit. Jobs that agree in all attributes are a family."""
        written = list(zip(*(column.texts for column in self.attributes), strict=True))
        kinds: dict[Values, Values] = {}
        for values in dict.fromkeys(written):
            kinds.setdefault(_plain(values), values)
        position = {kind: at for at, kind in enumerate(kinds)}
        family = np.array([position[_plain(values)] for values in written])
        distinct, index = np.unique(times, axis=0, return_inverse=True)
        check_size(len(written), len(times), len(distinct), len(kinds))
        mounted = [None if is_idle(state) else _plain(self._values_of(state, jobs)) for state in states]
        initial = [
            np.full(len(kinds), np.nan) if state is None else self._setups([state], list(kinds), own)[0]
            for state, own in zip(mounted, times, strict=True)
        ]
        names = list(map(_BETWEEN.join, kinds.values()))
        how = "the longest" if self.overlap else "the sum"
        message = f"A setup is {how} of the times for those of {listed(c.label for c in self.attributes)} that change."
        findings.note("setups", None, message)
        return PlanSetups(
            [self._setups(list(kinds), list(kinds), own) for own in distinct], index.ravel().tolist(), family, names,
            np.array(initial)[:, family], labels=[names[at] for at in family], states=states,
        )  # fmt: skip

    def _setups(self, sources: Sequence[Values], targets: Sequence[Values], times: Floats) -> Floats:
        total = np.zeros((len(sources), len(targets)))
        for at, time in enumerate(times.tolist()):
            codes = np.unique([values[at] for values in (*sources, *targets)], return_inverse=True)[1]
            own = np.where(codes[: len(sources), None] != codes[len(sources) :], time, 0.0)
            total = np.maximum(total, own) if self.overlap else total + own
        return total

    def _values_of(self, state: str, jobs: Jobs) -> Values:
        """Of what a machine is set up for: an order, a product, or the attributes as in "Teal / 5 l"."""
        if len(parts := state.split(_BETWEEN)) == len(self.attributes):
            return tuple(parts)
        found = set()
        for table in (jobs.table, jobs.left_out) if jobs.left_out.rows else (jobs.table,):
            own = [table.named(column.name, column) for column in self.attributes]
            for key in table.having("job", "key", "family"):
                if all(key.determines(column) for column in own):
                    rows = (at for at, text in enumerate(key.texts) if loose(text) == loose(state))
                    found |= {_plain(tuple(column.texts[at] for column in own)) for at in rows}
        if len(found) != 1:
            example = _BETWEEN.join(column.texts[0] for column in self.attributes)
            raise refuse(
                "no-setup",
                self.attributes[0],
                f"A machine is set up for {quote(state)}, whose {listed(c.label for c in self.attributes)} the orders "
                f"do not tell. Write them as in {quote(example)}.",
                Fix("ignore what the machines are set up for", columns={"current": ""}),
            )
        return found.pop()


def read_attributes(table: MappedTable, jobs: Jobs, machines: Machines) -> AttributeSetups:
    """From a table of setups, or from the machines' own. A row that names a machine goes before one for all."""
    entries = sorted(_entries(table, jobs, machines), key=lambda entry: -len(entry[0]))
    names = list(dict.fromkeys(name for _, name, _ in entries))
    if not names:
        raise refuse("incomplete", table.grid, f"{table.grid.name} has no attribute with a time.")
    unit = next((time.unit for *_, time in entries if time.unit), None)
    times, reach = np.full((len(machines.names), len(names)), np.nan), np.zeros((len(machines.names), len(names)))
    for owners, name, time in entries:
        place, value = (owners, names.index(name)), float(np.nan_to_num(time.to(unit), posinf=np.inf))
        if ((reach[place] == len(owners)) & (times[place] != value)).any():
            message = f"{table.grid.name} gives two times for a change of {quote(name)}. Keep one."
            raise refuse("setup-twice", table.grid, message)
        times[place], reach[place] = value, len(owners)
    for machine, at in np.argwhere(np.isnan(times))[:1].tolist():
        message = (
            f"{table.grid.name} has no time for a change of {quote(names[at])} on {quote(machines.names[machine])}."
        )
        raise refuse("no-setup", table.grid, message)
    attributes = [jobs.labels(jobs.table.named(name)) for name in names]
    return AttributeSetups(attributes, StatedTimes(times, unit), bool(table.having("overlapping_setup")))


def _entries(table: MappedTable, jobs: Jobs, machines: Machines) -> Iterator[tuple[list[int], str, StatedTimes]]:
    """The machines, the jobs' column and the time of each cell."""
    by_row = table.column("change") is not None
    for scope, change, time, column, at in change_times(table, ATTRIBUTE_ROLES, jobs.options):
        if (name := table.mapping.same.get(change) if by_row else column.mapped.matches) is None:
            message = f"{column.where(at)}: the mapping does not say which column of the jobs {quote(change)} is."
            raise refuse("incomplete", (column, at), message)
        if table is machines.table:
            yield [machine for machine, rows in enumerate(machines.rows) if at in rows], name, time
        else:
            yield machines_in(scope, machines, table.column("machine") or column, at), name, time


def _plain(values: Values) -> Values:
    return tuple(map(loose, values))
