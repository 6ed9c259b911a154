"""Unread columns that tie their table to another, which their values show in any language."""

import re
from collections.abc import Iterable, Iterator

from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.products import key_of
from pmsched.tables.building.table import MappedTable
from pmsched.tables.inspection import words
from pmsched.tables.inspection.left_over import HARMLESS, Doubt, concern
from pmsched.tables.issues import Fix
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, means_all, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word, tokens
from pmsched.tables.values.words import REMARKS

_SAMPLE = 200


def doubt_links(column: Column, whole: Column, table: MappedTable, plan: BuiltPlan) -> Iterator[Doubt]:
    """`column` has the rows of the planned jobs, and `whole` all those of its `table`."""
    holds, jobs, machines = table.mapping.holds, plan.jobs, plan.machines
    if holds == "machines" and jobs:
        yield from _of_machines(column, jobs, plan)
    if holds not in ("jobs", "products"):
        return
    is_step = jobs and table.having("machine") and column.header.tier([words.STEPS]) is not None
    if is_step and not all(
        key.determines(whole) for key in ([key_of(table)] if holds == "products" else table.having("job"))
    ):
        reason = (
            "differs by machine. A job runs on one machine, not on several in turn. Keep only the rows of the step "
            "that is to be planned, unless the rows are alternatives."
        )
        yield Doubt(reason, (), "error", "several-steps")
    if holds == "products" and jobs and whole.rows is column.rows:  # it was not joined
        yield _rival(column, key_of(table), jobs)
    is_free = jobs and not any(any(own.values) for own in jobs.table.having("eligible"))
    if machines and is_free and "eligible" not in plan.mapping.no_columns:
        yield from _to_machines(column, machines)
    if jobs and not column.has_numbers:
        pairs = zip(jobs.names[:_SAMPLE], column.texts, strict=False)
        others = [text for name, text in pairs if text != name and text.lower() not in EMPTY]
        if others and set(jobs.names).issuperset(name for text in others for name in split_names(text)):
            yield Doubt("names other jobs, but no job is made to wait for another.")
    if jobs and len(column.values) > 1 and _names_only(column, _setup_labels(plan)) and not _repeats(column, jobs):
        reason = (
            f"has setups of its own, such as for {quote(column.values[0])}, which would not be paid: setups from and "
            "to go by one column only. Give them for each combination, or give one time for a change of each column."
        )
        yield Doubt(reason, (), "error")


def _names_only(column: Column, names: Iterable[str], share: float = 1.0) -> bool:
    """Whether that share of the names in its cells is among these. Bare numbers fit too often to count."""
    known, are_known = frozenset(loose(name) for name in names if name and not name.isdigit()), list[bool]()
    for text in (text for text in column.values[:_SAMPLE] if known and not means_all(text)):
        are_known += [loose(name) in known for name in split_names(text, known)]
        if share == 1 and not all(are_known):
            return False
    return bool(are_known) and sum(are_known) >= share * len(are_known)


def _setup_labels(plan: BuiltPlan) -> list[str]:
    return [label for table in (plan.changeovers.tables if plan.changeovers else ()) for label in table.froms]


def _repeats(column: Column, jobs: Jobs) -> bool:
    """Whether a column that is read has one of its values too."""
    own = set(map(loose, column.values)) - {""}
    return any(loose(text) in own for other in jobs.table.columns if other.mapped.role for text in other.values)


def _rival(column: Column, key: Column, jobs: Jobs) -> Doubt:
    """A product's column that the jobs have already. Their own goes first; between two of products, nothing decides."""
    own = next((other for other in jobs.table.columns if loose(other.label) == loose(column.label)), None)
    if own is None or not (own.mapped.role or concern(column.label, column.values)):
        return HARMLESS
    theirs, keys = dict(zip(map(loose, key.texts), column.texts, strict=False)), jobs.table.named(key.mapped.matches)
    if all(theirs.get(loose(name), text) in (text, "") for name, text in zip(keys.texts, own.texts, strict=True)):
        return HARMLESS
    if own.grid is jobs.table.grid:
        return Doubt("is ignored, as the jobs have a column of that name, which differs.")
    sheets = filter(None, (own.grid.sheet, column.grid.sheet))
    fixes = [Fix(f"take only {quote(sheet)}", sheets={"products": sheet}) for sheet in sheets]
    return Doubt(f"differs from that in {own.grid.name}. Delete one of them.", fixes, "error", "several-columns")


def _to_machines(column: Column, machines: Machines) -> Iterator[Doubt]:
    """Names or lists of machines; or a "Width" or a "Technology" in which the machines differ too."""
    texts = [text for text in column.values[:_SAMPLE] if text]
    lists = [text for text in texts if re.search(r"\d[ ,;|]+\d|\[\d", text)]
    if _names_only(column, machines.names) or (lists and all(all(machines.listed_in(t).values()) for t in texts)):
        is_decimal = lists and all(re.fullmatch(r"\d+,\d+", text) for text in lists)  # "1,2" may be one number
        fixes = [Fix("let the jobs run only there", columns={"eligible": column.name})]
        reason = "names machines, which may be those that can run the job."
        yield Doubt(reason, fixes, "warning" if is_decimal else "error", "names-machines")
    for trait in machines.table.columns if machines.table and _is_trait(column) else ():
        if not trait.mapped.role and len(trait.values) > 1 and _is_trait(trait) and _correspond(column, trait):
            yield Doubt(
                f"is not matched with the machines' {quote(trait.label)}. If it limits where a job can run, list those "
                "machines in a column 'Eligible machines'."
            )


def _is_trait(column: Column) -> bool:
    is_label = has_word(column.label, REMARKS, words.NUMBERING, "description cost") or not column.header.text
    return not is_label and not is_ticks(column.values[:_SAMPLE])


def _correspond(need: Column, trait: Column) -> bool:
    if need.has_numbers and trait.has_numbers:
        own, other = (set(tokens(column.label.split("(")[0])) for column in (need, trait))
        return own <= other or other <= own
    return _names_only(need, (name for text in trait.values for name in split_names(text)))


def _of_machines(column: Column, jobs: Jobs, plan: BuiltPlan) -> Iterator[Doubt]:
    """Names of shifts, or of products."""
    shifts = (own for table in plan.holding("shifts") if not table.having("machine") for own in table.having("name"))
    if len(column.values) > 1 and _names_only(column, (name for own in shifts for name in own.values)):
        yield Doubt(
            "names shifts, but is not read, so they hold for all machines. In the shifts, list the machines of each "
            "row in a column Machine."
        )
    keys = [own for own in jobs.table.columns if own.mapped.role in ("family", "key") or own.mapped.is_family]
    is_open = {"current", "products"}.isdisjoint(plan.mapping.no_columns)
    if is_open and _names_only(column, (name for own in keys for name in own.values), share=0.5):
        fixes = [
            Fix("take it for what a machine is set up for", columns={"current": column.name}),
            Fix("take it for what it can run", columns={"products": column.name}),
        ]
        is_taken = any(own.having("current", "products") for own in plan.holding("machines"))
        yield Doubt("names products.", fixes, "warning" if is_taken else "error", "names-products")
    # Their second name, or the one work centre that they all belong to.
    if column.header.tier(words.MACHINE) is not None and (column.is_unique or len(column.values) == 1):
        yield HARMLESS
