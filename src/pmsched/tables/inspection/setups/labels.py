"""Which column of the jobs holds the labels of the setups."""

from collections.abc import Collection, Sequence

from pmsched.tables.building.setups.labels import numbering
from pmsched.tables.building.setups.rules import pattern
from pmsched.tables.inspection import words
from pmsched.tables.inspection.jobs import JobsDraft, is_index
from pmsched.tables.inspection.keys import Key, find_key, is_label_column
from pmsched.tables.inspection.setups import attributes
from pmsched.tables.inspection.setups.columns import doubt_setups_on_top
from pmsched.tables.inspection.setups.draft import SetupsDraft
from pmsched.tables.inspection.setups.tiers import jobs_column, same_subject, use_levels
from pmsched.tables.inspection.table import Table, choice
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import is_wildcard, loose, without_prefix
from pmsched.tables.values.text import is_word
from pmsched.tables.values.words import END, START


def use_labels(drafts: Sequence[SetupsDraft], jobs: JobsDraft, findings: Findings) -> None:
    first, table, labels = drafts[0], jobs.table, _labels(drafts)
    doubt_setups_on_top(table, None, findings)
    for draft in (draft for draft in drafts if draft.fields["layout"] == attributes.LAYOUT):
        attributes.use_attributes(draft, table, findings)
        return
    if first.kinds:
        for draft in drafts:
            use_levels(draft, table)
        return
    chosen = table.named("family")
    key = None if first.labels is None else find_key(table, labels, first.grid.name, among=chosen)
    numbers = range(jobs.listed) if first.labels is None else numbering(labels, jobs.listed)
    if numbers and (key is None or key.share < 1):
        _check_row_order(first, table, key, numbers, findings)
        return
    key = key or _key_of_rules(labels, table, first, findings)
    column, same = key.column, {}
    if first.table:
        same = _same_columns(labels, key, first.table, table)
        column = _finest(key, labels, table, same.values())
    table.use(column, "family")
    for draft in drafts:
        draft.fields["prefix"] = bool(key.prefix) and column is key.column
        draft.fields["same"] = {label: table.refer(other) for label, other in same.items()}
    key.report_prefix(first.grid, findings)
    if numbers and not column.is_unique and not chosen and is_index(table.columns[0]):
        findings.warn(
            "two-meanings",
            first.grid,
            f"The labels of {first.grid.name} are numbered like the jobs' rows, but were taken for "
            f"{quote(column.label)}. If they are the jobs in their order, delete the labels.",
            Fix("confirm it", columns={"family": column.name}),
        )


def _labels(drafts: Sequence[SetupsDraft]) -> list[str]:
    return list(dict.fromkeys(label for draft in drafts for label in draft.labels or ()))


def _same_columns(labels: Sequence[str], key: Key, rules: Table, jobs: Table) -> dict[str, Column]:
    """The column of the jobs that each label such as "same" or "same product" compares."""
    subjects = {label: same_subject(label) for label in labels if label not in key.positions}
    named = {subject for subject in subjects.values() if subject}
    return {
        label: jobs_column(jobs, subject, rules.grid, len(named) == 1) if subject else key.column
        for label, subject in subjects.items()
        if subject is not None
    }


def _check_row_order(setups: SetupsDraft, jobs: Table, key: Key | None, numbers: range, findings: Findings) -> None:
    """Numbered or bare setups are the jobs in their order, unless a column of the jobs says otherwise."""
    place = setups.grid.name
    in_order = [list(map(str, range(start, start + len(numbers)))) for start in (0, 1)]
    rival = next(iter(jobs.named("family")), key.column if key else None)
    what = "has no labels" if setups.labels is None else f"is numbered from {numbers[0]} to {numbers[-1]}"
    if rival is not None:
        texts = list(map(loose, rival.texts))
        is_shuffled = sorted(texts) in map(sorted, in_order)
        by_index = key is not None and not jobs.named("family") and not is_shuffled and is_index(jobs.columns[0])
        if (texts not in in_order and not by_index) or (setups.table and jobs.options.default_setup is not None):
            raise refuse(
                "no-key",
                rival,
                f"{place} {what}, but the jobs' family or name, {quote(rival.label)}, has the values "
                f"{listed(sorted(rival.values), 6)}. Label its rows and columns with those values. If they are the "
                "jobs in their order, use a matrix with no labels, and name no column as the family.",
            )
        jobs.refer(rival)
        if setups.labels is not None:
            message = f"{place} {what}, unlike {quote(rival.label)}. It was matched by the order of rows."
            findings.warn("row-order", setups.grid, f"{message} Label it with those values, to be sure.")
    for column in jobs.columns if rival is None and len(numbers) > 2 else ():
        texts = list(map(loose, without_prefix(column.texts)[1])) if is_label_column(jobs, column) else []
        if texts not in in_order and sorted(texts) in map(sorted, in_order):
            findings.warn(
                "row-order",
                setups.grid,
                f"{place} {what}, and was matched by the order of rows, not by {quote(column.label)}. "
                "If it goes by that name or family, label its rows and columns with it.",
            )


def _key_of_rules(labels: Sequence[str], jobs: Table, setups: SetupsDraft, findings: Findings) -> Key:
    """For setups whose labels are in no column. Only rules, such as "* to *", can do without."""
    grid = setups.grid
    if column := _column_of_patterns(labels, jobs):
        if plain := [label for label in labels if not _is_rule(label) and not is_word(label, START, END)]:
            message = f"No job has the labels {listed(plain, 5)} of {grid.name}. Check how they are spelled."
            findings.warn("odd-labels", grid, message)
        return Key(column, dict.fromkeys(column.values))
    if named := jobs.named("family"):
        cause = f"not in {quote(named[0].label)}. Use its values, or leave that option out"
    else:
        cause = f"in no column of {jobs.grid.name}. Give the jobs a family column"
    raise refuse(
        "no-key",
        grid,
        f"{grid.name}: its labels {listed(labels, 5)} are {cause}.",
        Fix("name it", columns={"family": Ask("HEADER")}),
        Fix("give the table that holds it", products=Ask("FILE")),
        Fix("if letters look wrong, name the encoding", encoding=Ask("NAME")),
    )


def _is_rule(label: str) -> bool:
    return bool(pattern(label)) or same_subject(label) is not None


def _column_of_patterns(labels: Sequence[str], table: Table) -> Column | None:
    """The column that most labels such as "PET*" fit; with only bare wildcards, the families or else the names."""
    if not any(map(_is_rule, labels)):
        return None
    patterns = [fits for label in labels if not is_wildcard(label) and (fits := pattern(label))]
    columns = table.named("family") or [column for column in table.columns if is_label_column(table, column)]
    counts = {column: sum(any(map(fits.fullmatch, column.values)) for fits in patterns) for column in columns}
    best = [column for column in columns if counts[column] == max(counts.values()) > 0]
    best = [column for column in best if column.header.tier(words.FAMILY) is not None] or best
    best = best if patterns else table.candidates("family") or table.having("job")
    if len(best) > 1:
        names = listed(column.label for column in best)
        raise choice(f"The rules of the setups fit each of the columns {names} of {table.grid.name}.", "family", best)
    return next(iter(best), None)


def _finest(key: Key, labels: Sequence[str], jobs: Table, compared: Collection[Column]) -> Column:
    """A list may give setups between families, and exceptions between products. It then goes by the products."""
    taken = {labels[at] for at in key.positions.values() if at is not None}
    spare = {label for label in labels if label not in taken and not label.isdigit() and not pattern(label)}
    for column in jobs.columns if spare else ():
        is_listed = is_label_column(jobs, column) and spare & set(column.values) and not taken & set(column.values)
        if is_listed or (column in compared and not key.column.determines(column)):
            fine, coarse = (column, key.column) if column.determines(key.column) else (key.column, column)
            if not fine.determines(coarse):
                raise refuse(
                    "not-nested",
                    column,
                    f"The setups name values of both {quote(fine.label)} and {quote(coarse.label)} in "
                    f"{column.grid.name}, and it is not clear how they combine. List them by one column.",
                )
            jobs.use(coarse, "group")
            return fine
    return key.column
