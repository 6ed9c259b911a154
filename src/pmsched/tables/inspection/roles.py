"""Every role that a column can play, declared once. The reader, the template and the reference are made from these."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from pmsched.problem import InputError
from pmsched.tables.files import CALENDARS
from pmsched.tables.inspection import words
from pmsched.tables.inspection.words import Vocabulary
from pmsched.tables.options import TableOptions

Kind = Literal["name", "names", "time", "time per piece", "rate", "quantity", "number", "mark", "date", "hour", "unit"]


class Role(NamedTuple):
    """What a column is for.

    Attributes
    ----------
    kind
        What its cells hold.
    header
        An example of its header, and the template's if that has the column.
    words
        The tiers of words that it is known by, best first. Without any, other signs or the user say which column it is.
    unit
        The key of `units` that states its unit of time.
    is_dated
        Whether it counts only with an objective or a plan start.
    """

    name: str
    kind: Kind
    header: str
    help: str
    words: tuple[str, ...] = ()
    unit: str | None = None
    is_dated: bool = False


_KEY = Role("key", "name", "Product", "Joins two tables, whose names for one thing it holds.")
_UNIT = Role("unit", "unit", "Unit", "The unit of a time, a rate or a quantity, row by row.", words.UNIT)

_CAVITIES = Role(
    "cavities", "number", "Cavities", "How many pieces one cycle makes, beside a cycle time or cycles per hour."
)
_MINOR = Role(
    "minor_setup", "time", "Minor changeover", "Paid within a family. The setup beside it is then paid between two.",
    unit="setup",
)  # fmt: skip
_BY_ATTRIBUTE = (
    Role(
        "added_setup", "time", "Colour change", "Paid if an attribute changes. Those of several add up.", unit="setup"
    ),
    Role(
        "overlapping_setup", "time", "Colour change", "The same, but of several only the longest counts.", unit="setup"
    ),
)

_JOBS = (
    Role("job", "name", "Job", "A name or number, different for each job.", words.JOB),
    Role("family", "name", "Family", "What decides the setup: the product, colour or tool.", words.FAMILY),
    Role("duration", "time", "Duration", "How long the job runs, without its setup.", words.DURATION, "duration"),
    Role("quantity", "quantity", "Quantity (kg)", "How much is ordered.", words.QUANTITY),
    Role("done", "quantity", "Produced qty", "How much of it is made already. Only the rest is planned."),
    Role("open", "quantity", "Open qty", "How much of it is still to make. It goes before what is done."),
    Role("cycle", "time per piece", "Cycle time (s)", "The time for one unit of a quantity.", words.CYCLE, "duration"),
    Role("rate", "rate", "Rate (kg/h)", "How much is made in a unit of time.", (*words.RATE, *words.SPEED), "rate"),
    _CAVITIES,
    Role("batches", "number", "Batches", "How often the job takes its product's duration."),
    Role("batch_size", "quantity", "Batch size", "The product's duration is for each whole or begun batch of this."),
    Role("base_quantity", "quantity", "Base quantity", "The product's duration is for this much, and in proportion."),
    Role(
        "eligible", "names", "Eligible machines",
        "The machines that can run the job, with semicolons between them. Empty means all.", words.ELIGIBLE,
    ),
    Role("excluded", "names", "Excluded machines", "The machines that cannot run the job."),
    Role("machine", "name", "Machine", "In a table with a row for each job or product and machine.", words.MACHINE),
    Role("allowed", "mark", "Allowed", "In such a table of products, only the rows with a yes count."),
    Role("setup", "time", "Setup", "Paid before the job, unless it is first.", (*words.SETUP, "<change>"), "setup"),
    Role(
        "initial", "time", "Initial setup",
        "Paid if the job is a machine's first. Write forbidden if it may not be.", words.INITIAL, "setup",
    ),
    Role(
        "final", "time", "Final setup",
        "Paid if the job is a machine's last. Write forbidden if it may not be.", words.FINAL, "setup",
    ),
    Role("teardown", "time", "Teardown", "Paid after every job, on top of the next setup.", words.TEARDOWN, "setup"),
    _MINOR,
    Role("group", "name", "Range", "A wider family, which a list of setups names beside the family."),
    _KEY,
    _UNIT,
    Role(
        "due", "date", "Due date",
        "When the order should be done: 2027-03-02 14:00, or a day alone for the end of that day. Empty for none.",
        words.DUE, "due", True,
    ),
    Role("due_time", "hour", "Due time", "The time of day of a due date that is a day alone.", is_dated=True),
    Role(
        "release", "date", "Release",
        "Work starts no earlier, though its setup may. A day alone is its beginning. Empty for now.",
        words.RELEASE, "release", True,
    ),
    Role("release_time", "hour", "Release time", "The time of day of a release that is a day alone.", is_dated=True),
    Role(
        "weight", "number", "Weight of lateness",
        "With 3, being late costs three times as much as with 1. Empty is 1.", words.WEIGHT, is_dated=True,
    ),
    Role(
        "frozen", "name", "Frozen on",
        "The machine on which the order stays. Frozen orders run first, in the order of their rows.",
        words.FROZEN, is_dated=True,
    ),
    Role("frozen_mark", "mark", "Frozen", "Only the orders with a yes are frozen on their machine.", is_dated=True),
    Role(
        "frozen_position", "number", "Frozen position",
        "The order of the frozen jobs on their machine, in place of that of the rows.",
        ("frozenposition frozensequence",), is_dated=True,
    ),
)  # fmt: skip

_MACHINES = (
    Role("machine", "name", "Machine", "A name, different for each machine.", (*words.MACHINE, words.JOB[1])),
    Role("group", "name", "Machine group", "A name for several machines, which other tables can use.", words.GROUP),
    Role("count", "number", "Count", "Makes several machines of one row.", words.COUNT),
    Role("rate", "rate", "Rate (pcs/h)", "How much it makes in a unit of time.", words.RATE, "rate"),
    Role("speed", "number", "Speed", "A factor: 2, or 200%, takes half the duration.", words.SPEED),
    Role("cycle", "time per piece", "Cycle time (s)", "Its time for one unit of a quantity.", words.CYCLE, "duration"),
    Role("duration", "time", "Duration", "In a row or a column for each product: its time there.", unit="duration"),
    Role(
        "products", "names", "Products", "What it can run. Empty means all.",
        (*words.PRODUCTS, "<capable>", words.ONE_PRODUCT),
    ),
    Role("excluded", "names", "Cannot run", "The products that it cannot run."),
    Role(
        "current", "name", "Current family",
        "What the machine is set up for now. Empty if its first job needs no setup.", words.CURRENT,
    ),
    Role("initial", "time", "Initial setup", "Paid before its first job.", words.INITIAL, "setup"),
    Role("setup", "time", "Changeover", "Paid on each change of family, if there are no other setups.", unit="setup"),
    Role(
        "available", "date", "Available from",
        "Until then the machine is busy with other work. Empty for now.", words.AVAILABLE, "release", True,
    ),
    _MINOR,
    *_BY_ATTRIBUTE,
    _CAVITIES,
    Role("unit", "unit", "Rate unit", "The unit of its rate, row by row."),
)  # fmt: skip

_SETUPS = (
    Role("from", "name", "From", "The earlier job's family.", ("<from> i", "<old>")),
    Role("to", "name", "To", "The later job's family.", ("<to> j", "<new>")),
    Role(
        "setup", "time", "Setup", "The time of the change, or x if it is forbidden.",
        (*words.SETUP, *words.DURATION, "value valor wert sij"), "setup",
    ),
    Role("machine", "names", "Machine", "The machines or groups that the row is for.", (*words.MACHINE, *words.GROUP)),
    Role("change", "name", "Change", "The kind of change, such as same family; or the attribute that changes."),
    *_BY_ATTRIBUTE,
    Role("priority", "number", "Priority", "Decides between rules of which neither is more specific."),
    Role("allowed", "mark", "Allowed", "A no forbids the change."),
    Role("forbidden", "mark", "Forbidden", "A yes forbids the change."),
    _UNIT,
)  # fmt: skip

_CALENDARS = (
    Role("machine", "names", "Machine", "The machines that the row is for. Empty means all."),
    Role("days", "date", "Days", "Weekdays, such as Mon-Fri, or a date."),
    Role("week", "date", "Week of", "The first date of the week whose weekdays the row is for."),
    Role("first_day", "date", "Valid from", "The first date on which the row's hours hold."),
    Role("last_day", "date", "Valid to", "The last such date."),
    Role("from", "date", "From", "The beginning: a time of day, or in a table of periods a date, perhaps with one."),
    Role("to", "date", "To", "The end."),
    Role("from_time", "hour", "Start time", "The time of day of a beginning whose date is in another column."),
    Role("to_time", "hour", "End time", "The same of an end."),
    Role("duration", "time", "Duration (h)", "The length of a period, in place of its end."),
    Role("hours", "hour", "Hours", "A day's hours in one cell: 06:00-14:00, their number, or the names of shifts."),
    Role("works", "mark", "Working", "Whether it is a working day."),
    Role("break", "hour", "Break", "A break within the row's shift, such as 12:00-12:30."),
    Role("break_from", "hour", "Break start", "The beginning of such a break."),
    Role("break_to", "hour", "Break end", "Its end."),
    Role("stop", "hour", "Maintenance", "A stop on the row's day. Empty means none."),
    Role("stop_from", "date", "Maintenance start", "The beginning of such a stop."),
    Role("stop_to", "date", "Maintenance end", "Its end."),
    Role("overtime", "hour", "Overtime", "Overtime on the row's day. Empty means none."),
    Role("overtime_from", "date", "Overtime start", "The beginning of such overtime."),
    Role("overtime_to", "date", "Overtime end", "Its end."),
    Role("name", "name", "Shift", "The shift's name, or the reason. Break, Maintenance or Overtime make the row that."),
    Role("remark", "name", "Notes", "Nothing that changes the calendar."),
)

_TABLES = {"jobs": _JOBS, "products": _JOBS, "machines": _MACHINES, "setups": _SETUPS}
ROLES: Mapping[str, Mapping[str, Role]] = {
    holds: {role.name: role for role in roles}
    for holds, roles in (_TABLES | dict.fromkeys(CALENDARS, _CALENDARS)).items()
}
UNIT_KEYS = tuple(dict.fromkeys(role.unit for roles in ROLES.values() for role in roles.values() if role.unit))


def _vocabulary(holds: str) -> Vocabulary:
    """The words by which a table's header row is found. Those of dates are looked up in a way of their own."""
    return {name: role.words for name, role in ROLES[holds].items() if role.words and not role.is_dated}


JOBS_TABLE, MACHINES_TABLE, SETUPS_TABLE = map(_vocabulary, ("jobs", "machines", "setups"))


def declared(name: str) -> Role | None:
    """The role of that name in the first table that has it."""
    return next((roles[name] for roles in ROLES.values() if name in roles), None)


def check_roles(options: TableOptions) -> None:
    """Refuse an option that names no role."""
    columns = dict.fromkeys(name for roles in ROLES.values() for name in roles)
    for what, given, known in (
        ("column", options.columns, columns),
        ("sheet", options.sheets, ROLES),
        ("unit", options.units, UNIT_KEYS),
    ):
        for role in given:
            if role not in known:
                raise InputError(f"There is no role {role!r} for a {what}. Choose from {', '.join(known)}.")
