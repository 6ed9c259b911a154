"""What the tables say of the orders beyond the instance, for planning again and for the floor's sheets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pmsched.tables.cells.grid import Cell
from pmsched.tables.units import Floats


@dataclass(frozen=True)
class OrderDetails:
    """Orders and machines are given by name. An input that is no table, such as native JSON, leaves all empty.

    Attributes
    ----------
    cells
        By header, each planned order's cell, in the order of the jobs: its own columns, then those looked up for it.
    roles
        By header, the role of those columns that have one.
    done
        The orders that were left out: nothing is left to make of them, or `where` excludes them.
    with_progress
        The planned orders for which a column `done` or `open` says what is left. Their times are for that rest.
    due_by_day
        The orders whose due date is a whole day, which counts until its end.
    current
        What a machine is stated to be set up for, as a label of the setups.
    setup_labels
        The label that the setups go by for each order, and for each done one whose row tells.
    setups_from
        Given each machine's label, or None for the state that was read, the initial setups by machine and job.
        It raises `InputError` if the tables lack one. None where the setups do not depend on a state.
    handovers
        For each machine, when its shifts begin.
    """

    cells: Mapping[str, Sequence[Cell]] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    done: tuple[str, ...] = ()
    with_progress: frozenset[str] = frozenset()
    due_by_day: frozenset[str] = frozenset()
    current: Mapping[str, str] = field(default_factory=dict)
    setup_labels: Mapping[str, str] = field(default_factory=dict)
    setups_from: Callable[[Sequence[str | None]], Floats] | None = None
    handovers: Mapping[str, Sequence[Any]] = field(default_factory=dict)
