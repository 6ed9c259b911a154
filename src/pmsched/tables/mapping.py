"""The mapping: all that was decided about a plant's tables, so that `build` has nothing to guess.

It names sheets and columns and never rows, so it fits next week's export. `mapping_file` saves and opens it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ColumnMapping:
    """What one column is. `roles` declares the roles, and other columns are referred to by their names.

    Its numbers are in `unit` of time and count `multiple` of a `measure`, such as 1000 "kg". A rate is for a `period`
    of that many units. Or the column `unit_in` states that row by row.
    """

    role: str = ""
    unit: str | None = None
    measure: str | None = None
    multiple: int = 1
    period: float = 1
    unit_in: str | None = None
    machine: str | None = None  # the machine or group that it is for, if not for all
    product: str | None = None  # the product that it is for, in a table of machines
    days: str | None = None  # the weekdays that it is for, in a table of shifts
    matches: str | None = None  # the column of the jobs whose values it names
    prefix: bool = False  # the names in the two columns differ by a prefix, as "Job_1" and "1" do
    is_family: bool = False  # of the jobs' names: the setups go by them
    on_change: bool = False  # of a job's own setup: it is paid only after a job of another family
    empty: float | None = None  # what an empty cell counts as
    decimal: str | None = None  # its decimal mark, once its cells have shown or needed one
    date_order: str | None = None  # the same of "dmy" or "mdy"


@dataclass(frozen=True)
class TableMapping:
    """One table: what it `holds`, the argument that gives its `file`, its `layout`, and its columns by name.

    A column's name is its header. Columns that share a header, or have none, are numbered: "Unit #2", "#1".
    """

    holds: str
    file: str
    sheet: str | None = None
    shares_sheet: bool = False  # with other tables, apart by empty rows or columns
    layout: str = "rows"
    header: str = "one row"  # or "none", "with units" (in a second row), "two rows"
    columns: Mapping[str, ColumnMapping] = field(default_factory=dict)
    named_by: str | None = None  # jobs that have no names are called after this column and their row

    decimal: str | None = None  # of a matrix
    date_order: str | None = None  # of the dates that head a grid
    # Of setups only.
    title: str | None = None  # tells a matrix from the others of its sheet
    machines: tuple[str, ...] = ()  # those that it is for, or their groups, if it is not for all
    unit: str | None = None  # of a matrix
    earlier: str = "rows"  # the side of a matrix that is the earlier job, or "columns"
    prefix: bool = False  # its labels differ from the jobs' by a prefix
    levels: tuple[str, ...] = ()  # the jobs' columns whose change takes time, the finest first
    changes: Mapping[str, int] = field(default_factory=dict)  # for each kind of change, how many of those differ
    same: Mapping[str, str] = field(default_factory=dict)  # the jobs' column for a label such as "same family"


@dataclass(frozen=True)
class PlantMapping:
    """The tables of a plan, and the settings that hold for all of them."""

    tables: tuple[TableMapping, ...] = ()
    machines: tuple[str, ...] = ()  # their names, where no table lists them
    where: tuple[str, ...] = ()
    statuses: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # those met so far in a column of `where`
    ignore: tuple[str, ...] = ()  # columns and sheets that are known not to matter
    no_columns: tuple[str, ...] = ()  # the roles that were said to have none
    no_sheets: tuple[str, ...] = ()
    # The setups' labels for the time before a machine's first job, and after its last. Without the key, it is open.
    start_labels: tuple[str, ...] | None = None
    end_labels: tuple[str, ...] | None = None
    assumed_units: Mapping[str, str] = field(default_factory=dict)  # the other's, if "duration" or "setup" states none
    default_setup: float | str | None = None
    decimal: str | None = None  # for all tables, whatever their own
    encoding: str | None = None
    date_order: str | None = None  # the same
    undecided: tuple[str, ...] = ()  # the questions that were still open

    def holding(self, what: str) -> list[TableMapping]:
        return [table for table in self.tables if table.holds == what]
