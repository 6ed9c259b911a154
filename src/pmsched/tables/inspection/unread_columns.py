"""The columns that a mapping leaves out. Each that could change the plan gets a question or a warning of its own."""

import re
from collections.abc import Iterator

from pmsched.tables.building.dates import DATED_ROLES
from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.jobs import Jobs
from pmsched.tables.building.machines import Machines
from pmsched.tables.building.products import TIME_ROLES
from pmsched.tables.building.table import MappedTable
from pmsched.tables.files import CALENDARS
from pmsched.tables.inspection import words
from pmsched.tables.inspection.amounts import progress_role
from pmsched.tables.inspection.doubt import HARMLESS, Doubt
from pmsched.tables.inspection.eligibility import is_line_number
from pmsched.tables.inspection.headers import heads, parse_header
from pmsched.tables.inspection.jobs import is_ignored
from pmsched.tables.inspection.left_over import concern
from pmsched.tables.inspection.links import limits_machines, lists_only, names_jobs
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.inspection.unread_factors import doubt_cavities, doubt_factors
from pmsched.tables.inspection.unread_progress import conditions_on, doubt_part, doubt_progress, doubt_status
from pmsched.tables.inspection.unread_shares import doubt_shares
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import looks_like_date
from pmsched.tables.values.column import Column
from pmsched.tables.values.names import loose
from pmsched.tables.values.text import has_word, is_word


def review_columns(mapping: PlantMapping, plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    asked_about = " ".join(issue.message for issue in findings.errors)
    used = {(column.grid, column.index) for table in plan.tables for column in table.columns if column.mapped.role}
    joined = {(column.grid, column.index): column for column in plan.jobs.table.columns} if plan.jobs else {}
    quiet: list[str] = []
    for table in plan.tables:
        for whole in table.columns if table.mapping.layout != "grid" else ():
            place = (whole.grid, whole.index)
            column = joined.get(place, whole).understood(header=parse_header(whole.header.text))
            if place in used or not any(column.values) or quote(column.label) in asked_about:
                continue
            used.add(place)
            doubt = next(_doubts(column, whole, table, mapping, plan, options), HARMLESS)
            if doubt.severity == "note" or (mapping.undecided and _may_follow(doubt, column, plan)):
                is_condition = table.mapping.holds == "jobs" and conditions_on(column, mapping)
                quiet += [] if is_condition else [column.label]
                continue
            report = findings.error if doubt.severity == "error" else findings.warn
            confirm = Fix("confirm that it does not matter", ignore=[column.name])
            report(
                doubt.code, column, f"{column.grid.name}: {quote(column.label)} {doubt.reason}", *doubt.fixes, confirm
            )
    if quiet:
        findings.note("unread-column", None, f"Ignored columns: {listed(dict.fromkeys(quiet), 40)}.")
    if not options.is_dated:
        _warn_of_dates(mapping, plan, findings)
    if plan.jobs:
        doubt_shares(plan, plan.jobs, findings)


def _may_follow(doubt: Doubt, column: Column, plan: BuiltPlan) -> bool:
    """Whether a column may be unread only because a question is open, as those of times are until that is settled."""
    is_timed = any(table.having(*TIME_ROLES) for table in plan.tables)
    return doubt.code == "unread-column" and (not plan.jobs or (column.has_numbers and not is_timed))


def _doubts(
    column: Column, whole: Column, table: MappedTable, mapping: PlantMapping, plan: BuiltPlan, options: TableOptions
) -> Iterator[Doubt]:
    """The first one counts. `column` has the rows of the planned jobs, and `whole` all those of its `table`."""
    holds, jobs, machines = table.mapping.holds, plan.jobs, plan.machines
    if is_ignored(column, options) or _was_declined(column, holds, mapping):
        yield HARMLESS
    if holds in CALENDARS:
        yield Doubt("unread-column", "warning", "is not read, though it may change the working time.")
    if holds in ("jobs", "products") and table.having("machine") and column.header.tier([words.STEPS]) is not None:
        keys = [c for c in table.columns if c.mapped.matches] or table.having("job")
        if keys and not keys[0].determines(whole):
            reason = (
                "differs by machine. A job runs on one machine, not on several in turn. Keep only the rows of the step "
                "that is to be planned, unless the rows are alternatives."
            )
            yield Doubt("several-steps", "error", reason)
    yield from doubt_cavities(column, plan)
    if holds == "jobs":
        yield from doubt_status(column, mapping)
        yield from doubt_progress(column, jobs) if jobs else ()
    if holds == "products" and jobs and whole.rows is column.rows:  # it was not joined
        yield _rival(column, table, jobs)
    if holds in ("jobs", "products") and jobs and machines:
        yield from _of_jobs(column, jobs, machines, mapping)
        yield from _of_dates(column, jobs) if options.is_dated else ()
    if holds == "machines" and _names_shifts(column, plan):
        reason = (
            "names shifts, but is not read, so they hold for all machines. In the shifts, list the machines of each "
            "row in a column Machine."
        )
        yield Doubt("unread-column", "warning", reason)
    if holds == "machines" and jobs:
        yield from _of_machines(column, jobs, mapping)
    if holds in ("jobs", "products") and _heads_other_setups(column, plan):
        reason = (
            f"has setups of its own, such as for {quote(column.values[0])}, which would not be paid: setups from and "
            "to go by one column only. Give them for each combination, or give one time for a change of each column."
        )
        yield Doubt("unread-column", "error", reason)
    if why := concern(column.label, column.values):
        yield Doubt("unread-column", "warning", f"is not read, though {why}.")
    yield from doubt_factors(whole, table, plan)
    if holds == "jobs" and jobs:
        yield from doubt_part(column, jobs)


def _names_shifts(column: Column, plan: BuiltPlan) -> bool:
    """Whether the machines differ in it, and it lists names of shifts that are for all of them."""
    tables = [table for table in plan.holding("shifts") if not table.having("machine")]
    names = frozenset(loose(text) for table in tables for own in table.having("name") for text in own.values)
    return len(column.values) > 1 and bool(names) and lists_only(column, names)


def _heads_other_setups(column: Column, plan: BuiltPlan) -> bool:
    """Whether the setups have labels for its values, beside those of the column that they go by."""
    own = {loose(text) for text in column.values if text}
    if plan.jobs is None or len(own) < 2 or all(text.isdigit() for text in own):
        return False
    labels: set[str] = set()
    for table in plan.holding("setups"):
        labels.update(text for side in table.having("from", "to") for text in side.values)
        labels.update(table.matrix.row_labels or () if table.matrix else ())
    if not own <= set(map(loose, labels)):
        return False
    read = (other for other in plan.jobs.table.columns if other.mapped.role)
    return own.isdisjoint(loose(text) for other in read for text in other.values)


def _was_declined(column: Column, holds: str, mapping: PlantMapping) -> bool:
    """Whether it is headed like a role that is said to have no column."""
    roles = {*mapping.no_columns, *(["machine"] if "eligible" in mapping.no_columns else [])}
    tiers = [tier for name, role in ROLES[holds].items() if name in roles for tier in role.words]
    tiers += [words.BARE_WEIGHT] * ("weight" in roles) + ["<barred>"] * bool(roles & {"eligible", "products"})
    return column.header.tier(tiers) is not None or heads(column.label, *tiers) or progress_role(column) in roles


def _rival(column: Column, products: MappedTable, jobs: Jobs) -> Doubt:
    """A product's column that the jobs have too."""
    own = next((c for c in jobs.table.columns if loose(c.label) == loose(column.label)), None)
    key = next(c for c in products.columns if c.mapped.matches)
    theirs = dict(zip(map(loose, key.texts), column.texts, strict=False))
    keys = jobs.table.named(key.mapped.matches).texts
    differs = own and any(
        theirs.get(loose(name), text) not in (text, "") for name, text in zip(keys, own.texts, strict=True)
    )
    if own and differs and (own.mapped.role or concern(column.label, column.values)):
        return Doubt("unread-column", "warning", "is ignored, as the jobs have a column of that name, which differs.")
    return HARMLESS


def _has(jobs: Jobs, *roles: str) -> bool:
    """Whether a column of these roles has any entry."""
    return any(any(column.values) for column in jobs.table.having(*roles))


def _of_jobs(column: Column, jobs: Jobs, machines: Machines, mapping: PlantMapping) -> Iterator[Doubt]:
    if not _has(jobs, "eligible") and "eligible" not in mapping.no_columns:
        fixes = [Fix("let the jobs run only there", columns={"eligible": column.name})]
        if lists_only(column, frozenset(loose(name) for name in machines.names if not name.isdigit())):
            yield Doubt("names-machines", "error", "names machines, which may be those that can run the job.", fixes)
        texts = [text for text in column.values[:200] if text]
        lists = [text for text in texts if re.search(r"\d[ ,;|]+\d|\[\d", text)]
        if lists and all(all(machines.listed_in(text).values()) for text in texts):
            is_decimal = all(re.fullmatch(r"\d+,\d+", text) for text in lists)  # "1,2" may be one
            why = "lists numbers of machines, which may be those that can run the job."
            yield Doubt("names-machines", "warning" if is_decimal else "error", why, fixes)
        if reason := limits_machines(column, machines):
            yield Doubt("unread-column", "warning", reason)
    if reason := names_jobs(column, jobs):
        yield Doubt("unread-column", "warning", reason)
    if column.header.tier(words.MACHINE) is not None and is_line_number(column):
        yield Doubt("unread-column", "warning", "is taken for the order's line, though it may be a production line.")


def _of_dates(column: Column, jobs: Jobs) -> Iterator[Doubt]:
    table, name = jobs.table, column.name
    if table.having("due") and not _has(jobs, "weight"):
        fixes = [Fix("take it for the weight of lateness", columns={"weight": name})] * column.has_numbers
        if is_word(column.label, words.BARE_WEIGHT):
            yield Doubt("unread-column", "warning", "may be a mass, and is not read.", fixes)
        if has_word(column.label, words.URGENCY):
            reason = (
                "is not used, since 1 may be the highest or the lowest. A weight is larger where lateness costs more."
            )
            yield Doubt("unread-column", "warning", reason, fixes)
    has_rows = _has(jobs, "frozen", "frozen_mark") and not table.having("frozen_position")
    if has_rows and column.has_numbers and has_word(column.label, words.SEQUENCE):
        fix = Fix("go by it", columns={"frozen_position": name})
        yield Doubt("unread-column", "warning", "is not read, so frozen jobs run in the order of their rows.", [fix])
    if table.having("due") and not _has(jobs, "release"):
        fixes = [Fix("take it for the release", columns={"release": name})]
        if concern(column.label, column.values) and all(looks_like_date(text) for text in column.values[:200] if text):
            yield Doubt("unread-column", "warning", "is not read, though an order may have to wait for it.", fixes)
        is_likely = re.fullmatch(r"[^\W\d]{1,3}|\w+\.", column.label) or "0" in column.values  # abbreviated, or from 0
        if is_likely and set(column.values) != {"0", "1"} and _precedes(column, table.having("due")[0]):
            yield Doubt("unread-column", "warning", "is not read, though it may hold the releases.", fixes)


def _precedes(column: Column, due: Column) -> bool:
    """Whether both hold plain numbers, and it is nowhere above the due time."""
    pairs = [pair for pair in zip(column.texts, due.texts, strict=True) if all(pair)]
    are_numbers = all(re.fullmatch(r"\d+(\.\d+)?", text) for pair in pairs for text in pair)
    return are_numbers and len(column.values) > 1 and all(float(own) <= float(time) for own, time in pairs)


def _of_machines(column: Column, jobs: Jobs, mapping: PlantMapping) -> Iterator[Doubt]:
    keys = [own for own in jobs.table.columns if own.mapped.role in ("family", "key") or own.mapped.is_family]
    known = frozenset(loose(text) for own in keys for text in own.values if not text.isdigit())
    if not {"current", "products"} & set(mapping.no_columns) and lists_only(column, known, share=0.5):
        fixes = [
            Fix("take it for what a machine is set up for", columns={"current": column.name}),
            Fix("take it for what it can run", columns={"products": column.name}),
        ]
        is_taken = {own.role for t in mapping.holding("machines") for own in t.columns.values()}
        yield Doubt(
            "names-products", "warning" if is_taken & {"current", "products"} else "error", "names products.", fixes
        )
    # Their second name, or the one work centre that they all belong to.
    if column.header.tier(words.MACHINE) is not None and (column.is_unique or len(column.values) == 1):
        yield HARMLESS


def _warn_of_dates(mapping: PlantMapping, plan: BuiltPlan, findings: Findings) -> None:
    columns = [
        column for table in plan.tables for column in table.having(*DATED_ROLES, "available") if any(column.values)
    ]
    sheets = [table.sheet or table.holds for table in mapping.tables if table.holds in CALENDARS]
    if not columns and not sheets:
        return
    change: dict[str, object] = {"objective": "tardiness"} if any(c.mapped.role == "due" for c in columns) else {}
    if sheets or any(looks_like_date(text) for column in columns for text in column.values[:200]):
        change["plan_start"] = Ask("2027-03-01 06:00")
    names = [*(column.name for column in columns), *sheets]
    findings.warn(
        "dates-unused",
        columns[0] if columns else None,
        f"This plan takes no account of {listed(names)}.",
        Fix("plan by them", **(change or {"objective": "makespan"})),
        Fix("confirm it", ignore=names),
    )
