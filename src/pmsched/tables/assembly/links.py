"""Unused columns that tie a job to other jobs or to the machines, which their values show in any language."""

from collections.abc import Iterator

from pmsched.tables.assembly.jobs import Jobs
from pmsched.tables.assembly.machines.machines import Machines
from pmsched.tables.inspection import words
from pmsched.tables.messages import listed, quote
from pmsched.tables.values import words as cell_words
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose, split_names
from pmsched.tables.values.numbers import EMPTY, is_ticks
from pmsched.tables.values.text import has_word, tokens

_SAMPLE = 200


def link_notes(jobs: Jobs, machines: Machines) -> list[str]:
    return [*_between_jobs(jobs), *_to_machines(jobs, machines)]


def _between_jobs(jobs: Jobs) -> Iterator[str]:
    names, unused = set(jobs.names), jobs.table.unused()
    if len(across := [column.label for column in unused if column.label in names]) > 1:
        yield f"Warning: ignored the columns {listed(across, 5)}, named like jobs. If they are setups, use --setups."
    for column in unused:
        pairs = zip(jobs.names[:_SAMPLE], column.texts, strict=False)
        others = [text for name, text in pairs if text != name and text.lower() not in EMPTY]
        if others and not column.has_numbers and all(names.issuperset(split_names(text)) for text in others):
            yield f"Warning: {quote(column.label)} names other jobs, but no job is made to wait for another."


def _to_machines(jobs: Jobs, machines: Machines) -> Iterator[str]:
    """Such as a "Width" or a "Technology" in both tables. One that all machines share restricts nothing."""
    if machines.table is None or "eligible" in jobs.table.used.values():
        return
    traits = [c for c in machines.table.unused() if len(c.values) > 1 and _is_trait(c)]
    needs = [c for c in jobs.table.columns if c not in jobs.table.used or jobs.table.used[c] == "family, for display"]
    for need in filter(_is_trait, needs if traits else ()):
        if trait := next((trait for trait in traits if _correspond(need, trait)), None):
            yield (
                f"Warning: the jobs' {quote(need.label)} is not matched with the machines' {quote(trait.label)}. If "
                "it limits where a job can run, list those machines in a column 'Eligible machines'."
            )


def _is_trait(column: Column) -> bool:
    is_label = has_word(column.label, cell_words.REMARKS, words.NUMBERING, "description cost") or not column.header.text
    return not is_label and not is_ticks(column.values[:_SAMPLE])


def _correspond(need: Column, trait: Column) -> bool:
    if need.has_numbers and trait.has_numbers:
        own, other = (set(tokens(column.label.split("(")[0])) for column in (need, trait))
        return own <= other or other <= own
    offered = {loose(name) for text in trait.values for name in split_names(text)}
    return offered.issuperset(loose(text) for text in need.values[:_SAMPLE] if text)
