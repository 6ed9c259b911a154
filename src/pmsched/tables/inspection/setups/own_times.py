"""Columns that change what a job's own setup means: a teardown, a minor setup, or a duration that includes it."""

import re
from dataclasses import replace

from pmsched.tables.inspection import words
from pmsched.tables.inspection.setups.tiers import setup_size
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, tokens, word_set
from pmsched.tables.values.words import TOTALS


def includes_setup(header: str) -> bool:
    """Such as "Duration incl. setup" or "Run + changeover", but not "Run time without setup"."""
    named = tokens(re.sub(r"[+&]|\bw/(?!o)", " plus ", header))
    rest = set(named) - word_set(*words.SETUP)
    is_joined = len(rest) < len(set(named)) and bool(rest & word_set(words.INCLUDING))
    return (
        is_joined
        and not rest & word_set(words.NOT, "excl exkl")
        and bool(rest & word_set(*words.DURATION, "run total"))
    )


def use_teardown(jobs: Table, findings: Findings) -> None:
    guessed = [c for c in jobs.candidates("teardown") if c.has_numbers and c not in jobs.used]
    if (column := only(jobs.chosen("teardown", guessed), "teardown")) is None:
        return
    jobs.reserved.add(jobs.use(column, "teardown"))
    if not jobs.named("teardown"):
        findings.warn(
            "two-meanings",
            column,
            f"{quote(column.label)} in {column.grid.name} is paid after every job, though it may be meant only for a "
            "machine's last.",
            Fix("confirm it", columns={"teardown": column.name}),
            Fix("pay it only after the last", columns={"final": column.name}),
        )


def doubt_setups_on_top(jobs: Table, setup: Column | None, findings: Findings) -> None:
    """A duration may hold its setup already. `setup` is the jobs' own column of those, if there is no table."""
    for column in jobs.having("duration") if not jobs.named("setup") else ():
        is_said = includes_setup(column.label)
        if is_said or (setup and has_word(column.label, TOTALS, "gross brutto bruto")):
            fixes = [Fix("name durations without them", columns={"duration": Ask("HEADER")})]
            if setup:
                fixes = [Fix("leave them out", columns={"setup": ""}), Fix("confirm it", columns={"setup": setup.name})]
            report = findings.error if is_said and setup else findings.warn
            message = f"Setups are paid on top of {quote(column.label)}, which may include them."
            report("setup-twice", column, message, *fixes)


def use_minor_and_major(table: Table, jobs: Table) -> bool:
    """A pair of columns, of the jobs or of the machines: the setups within a family, and between two."""
    sizes: dict[str, list[Column]] = {"minor": [], "major": []}
    for column in table.unused():
        if column.has_numbers and (size := setup_size(column.label)):
            sizes[size].append(column)
    minor = only(table.chosen("minor_setup", sizes["minor"]), "minor_setup")
    plain = replace(table, vocabulary=jobs.vocabulary).candidates("setup") if minor else []
    majors = [c for c in table.named("setup") or sizes["major"] or plain if c is not minor and c.has_numbers]
    if minor is None or (major := only(majors, "setup")) is None:
        return False
    if not jobs.column("family"):
        raise refuse(
            "no-family",
            minor,
            f"{quote(minor.label)} in {minor.grid.name} is paid within a family, and {quote(major.label)} between "
            f"two, but {jobs.grid.name} has no families.",
            Fix("name their column", columns={"family": Ask("HEADER")}),
        )
    table.reserved.update((table.use(minor, "minor_setup"), table.use(major, "setup", on_change=table is jobs)))
    return True
