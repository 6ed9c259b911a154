"""Unread columns that tie a job to other jobs or to the machines, which their values show in any language."""

from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.inspection import words
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, means_all, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word, tokens
from pmsched.tables.values.words import REMARKS

_SAMPLE = 200


def lists_only(column: Column, known: frozenset[str], share: float = 1.0) -> bool:
    """Whether that share of the names in its cells is among the `known`, which are loosely spelled."""
    texts = (text for text in column.values[:_SAMPLE] if not means_all(text))
    are_known = []
    for name in (name for text in texts for name in split_names(text, known)):
        are_known.append(loose(name) in known)
        if share == 1 and not are_known[-1]:
            return False
    return bool(are_known) and sum(are_known) >= share * len(are_known)


def names_jobs(column: Column, jobs: Jobs) -> str | None:
    """What to say of a column that is named like a job, or whose cells name other jobs."""
    names = set(jobs.names)
    beside = jobs.table.columns if column.label in names else ()
    across = [other for other in beside if other.label in names and not other.mapped.role]
    if len(across) > 1 and across[0].index == column.index:
        return f"and {len(across) - 1:,} more columns are named like jobs. Setups need a table of their own."
    pairs = zip(jobs.names[:_SAMPLE], column.texts, strict=False)
    others = [text for name, text in pairs if text != name and text.lower() not in EMPTY]
    if others and not column.has_numbers and all(names.issuperset(split_names(text)) for text in others):
        return "names other jobs, but no job is made to wait for another."
    return None


def limits_machines(need: Column, machines: Machines) -> str | None:
    """What to say of a "Width" or a "Technology" that the machines have too. One that all share restricts nothing."""
    own = machines.table.columns if machines.table and _is_trait(need) else ()
    traits = [column for column in own if not column.mapped.role and len(column.values) > 1 and _is_trait(column)]
    if trait := next((trait for trait in traits if _correspond(need, trait)), None):
        return (
            f"is not matched with the machines' {quote(trait.label)}. If it limits where a job can run, list those "
            "machines in a column 'Eligible machines'."
        )
    return None


def _is_trait(column: Column) -> bool:
    is_label = has_word(column.label, REMARKS, words.NUMBERING, "description cost") or not column.header.text
    return not is_label and not is_ticks(column.values[:_SAMPLE])


def _correspond(need: Column, trait: Column) -> bool:
    if need.has_numbers and trait.has_numbers:
        own, other = (set(tokens(column.label.split("(")[0])) for column in (need, trait))
        return own <= other or other <= own
    offered = {loose(name) for text in trait.values for name in split_names(text)}
    return offered.issuperset(loose(text) for text in need.values[:_SAMPLE] if text)
