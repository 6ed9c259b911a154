"""The columns that a mapping leaves out. Each that could change the plan gets a question or a warning of its own.

A column matters if it tells of `finished` orders, `links` to another table, has a header or a remark that gives cause
for `concern`, or holds numbers or codes that its header does not explain. That last rule is for all that has no name.
"""

import re
from collections.abc import Iterator, Sequence

from pmsched.tables.building.dates import DATED_ROLES
from pmsched.tables.building.instance import BuiltPlan
from pmsched.tables.building.products import TIME_ROLES
from pmsched.tables.building.table import MappedTable
from pmsched.tables.files import CALENDARS
from pmsched.tables.inspection import words
from pmsched.tables.inspection.amounts import holds_cavities, progress_role
from pmsched.tables.inspection.finished import conditions_on, doubt_progress, doubt_status
from pmsched.tables.inspection.headers import heads, is_code, is_money, parse_header
from pmsched.tables.inspection.jobs import is_ignored
from pmsched.tables.inspection.left_over import HARMLESS, Doubt, concern, is_bookkeeping
from pmsched.tables.inspection.links import doubt_links
from pmsched.tables.inspection.roles import ROLES
from pmsched.tables.issues import Ask, Findings, Fix
from pmsched.tables.mapping import PlantMapping
from pmsched.tables.messages import listed, quote
from pmsched.tables.options import TableOptions
from pmsched.tables.values.clock import ASK_START, looks_like_date
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import EMPTY, is_time_units
from pmsched.tables.values.text import has_word, is_word, tokens

# Roles that no header may give, each with what it does and the roles without which it does nothing.
_OFFERS = {
    "cavities": ("count so many pieces for each cycle", ("rate", "cycle")),
    "done": ("take it for what is made", ("quantity",)),
    "open": ("take it for what is left", ("quantity",)),
    "release": ("take it for the release", ("due",)),
    "weight": ("if lateness costs more where it is larger, take it", ("due",)),
    "frozen_position": ("run the frozen jobs in its order", ("frozen", "frozen_mark")),
}
_NUMBER = re.compile(r"\d[\d.,]*")
_NUMBER_OR_CODE = re.compile(r"[-+]?\d[\d.,]* ?%?|\w|[A-Z][A-Z\d]")
_LONG_NUMBER = 7  # digits from which it is a document's or an article's
_NUMBERING = re.compile(r"(?:[ _-](?:no|nr|id|number)|nummer)\.?$", re.IGNORECASE)  # a "code" may be a status
_SHARE = re.compile(r"0[.,]\d+|\d+ ?%")
_MOST_UNEXPLAINED = 5  # columns of a table that get a warning each


def review_columns(plan: BuiltPlan, options: TableOptions, findings: Findings) -> None:
    asked_about = " ".join(issue.message for issue in findings.errors)
    seen = {(column.grid, column.index) for table in plan.tables for column in table.columns if _is_read(column)}
    joined = {(column.grid, column.index): column for column in plan.jobs.table.columns} if plan.jobs else {}
    quiet: list[str] = []
    for table in plan.tables:
        doubts: dict[Column, Doubt] = {}
        for whole in table.having("name", "remark") if table.mapping.layout == "grid" else table.columns:
            place = (whole.grid, whole.index)
            column = joined.get(place, whole).understood(header=parse_header(whole.header.text))
            if place in seen or not any(column.values) or quote(column.label) in asked_about:
                continue
            seen.add(place)
            doubt = next(_doubts(column, whole, table, plan, options), HARMLESS)
            if doubt != HARMLESS and not _may_follow(doubt, column, plan):
                doubts[column] = doubt
            elif not (column.mapped.role or (table.mapping.holds == "jobs" and conditions_on(column, plan.mapping))):
                quiet.append(column.label)
        _report(doubts, findings)
    if quiet:
        findings.note("unread-column", None, f"Ignored columns: {listed(dict.fromkeys(quiet), 40)}.")
    if not options.is_dated:
        _warn_of_dates(plan, findings)


def _is_read(column: Column) -> bool:
    """Of a calendar's names and remarks, only a few words are."""
    return column.mapped.role not in ("", "name", "remark")


def _report(doubts: dict[Column, Doubt], findings: Findings) -> None:
    unexplained = [column for column, doubt in doubts.items() if doubt.code == "unexplained-column"]
    if len(unexplained) > _MOST_UNEXPLAINED:
        grid, names = unexplained[0].grid, [column.name for column in unexplained]
        message = f"{grid.name}: {listed(names)} are not read, though they hold numbers or codes of unknown meaning."
        findings.warn("unexplained-column", grid, message, Fix("confirm that they do not matter", ignore=names))
        doubts = {column: doubt for column, doubt in doubts.items() if doubt.code != "unexplained-column"}
    for column, doubt in doubts.items():
        report = findings.error if doubt.severity == "error" else findings.warn
        confirm = Fix("confirm that it does not matter", ignore=[column.name])
        report(doubt.code, column, f"{column.grid.name}: {quote(column.label)} {doubt.reason}", *doubt.fixes, confirm)


def _may_follow(doubt: Doubt, column: Column, plan: BuiltPlan) -> bool:
    """Whether a column may be unread only because a question is open, as those of times are until that is settled."""
    is_timed = any(table.having(*TIME_ROLES) for table in plan.tables)
    is_vague = bool(plan.mapping.undecided) and doubt.code in ("unread-column", "unexplained-column")
    return is_vague and (not plan.jobs or (column.has_numbers and not is_timed))


def _doubts(
    column: Column, whole: Column, table: MappedTable, plan: BuiltPlan, options: TableOptions
) -> Iterator[Doubt]:
    """The first one counts. `column` has the rows of the planned jobs, and `whole` all those of its `table`."""
    holds, texts = table.mapping.holds, [text for text in column.values[:200] if text.lower() not in EMPTY]
    if is_ignored(column, options) or _was_declined(column, holds, plan.mapping):
        yield HARMLESS
    if holds in CALENDARS and not column.mapped.role:
        yield Doubt("is not read, though it may change the working time.")
    if holds in CALENDARS:
        remark = next((text for text in texts if _qualifies_row(text, holds)), "")
        reason = f"says {quote(remark)}, but the row counts just as its days and times are written. Change those."
        yield Doubt(reason, code="calendar-remark") if remark else HARMLESS
    if holds == "jobs":
        yield from doubt_status(column, plan.mapping)
        yield from doubt_progress(column, plan.jobs) if plan.jobs else ()
    yield from doubt_links(column, whole, table, plan)
    is_bare = any(not (own.mapped.unit_in or parse_header(own.label).unit) for own in table.having("duration", "setup"))
    if is_bare and column.header.tier(words.UNIT) == 0 and is_time_units(column):
        yield Doubt("is not read, though it may hold the unit of the times.")
    offers = _offers(column, texts, holds, plan)
    if (role := _suggested_role(column)) in offers:
        yield Doubt(f"is not read, though it may be the {role.replace('_', ' ')}.", offers[role])
    if why := concern(column.label, column.values):
        says_when = has_word(column.label, words.DATES) or any(map(looks_like_date, texts[:1]))
        yield Doubt(f"is not read, though {why}.", offers.get("release", ()) if says_when else ())
    if not role and _is_unexplained(column, texts, table, plan):
        fixes = [fix for own in offers.values() for fix in own]
        fixes += [Fix("if it is a status, plan only some", where=Ask(f"{column.name}=A,B"))] * (holds == "jobs")
        reason = f"is not read, and its header does not explain its values {listed(texts, 4)}."
        yield Doubt(reason, fixes, code="unexplained-column")


def _qualifies_row(remark: str, kind: str) -> bool:
    """Whether it says that a row does not hold as written. Shifts repeat anyway, and "Weekly clean" is a reason."""
    repeats = kind != "shifts" and (is_word(remark, words.HOW_OFTEN) or has_word(remark, words.REPEATS))
    return repeats or has_word(remark, words.CALLED_OFF, words.EXCEPTIONS)


def _was_declined(column: Column, holds: str, mapping: PlantMapping) -> bool:
    """Whether it is headed like a role that is said to have no column."""
    roles = {*mapping.no_columns, *(["machine"] if "eligible" in mapping.no_columns else [])}
    tiers = [tier for name, role in ROLES[holds].items() if name in roles for tier in role.words]
    tiers += ["<barred>"] * bool(roles & {"eligible", "products"})
    is_headed = column.header.tier(tiers) is not None or heads(column.label, *tiers)
    return is_headed or not roles.isdisjoint((progress_role(column), _suggested_role(column)))


def _suggested_role(column: Column) -> str:
    """The one that its header hints at, without being sure: a "Priority" of 1 may be the highest or the lowest."""
    if holds_cavities(column):
        return "cavities"
    if is_word(column.label, words.BARE_WEIGHT) or has_word(column.label, words.URGENCY):
        return "weight"
    return "frozen_position" if has_word(column.label, words.SEQUENCE) else ""


def _offers(column: Column, texts: Sequence[str], holds: str, plan: BuiltPlan) -> dict[str, list[Fix]]:
    """The roles that would change this plan and have no column, each with its fix if these `texts` could play it."""
    roles = [role for role in ROLES["jobs"] if plan.options.is_dated or role not in DATED_ROLES]
    mapped = (own for table in plan.holding("jobs", "products", "machines") for own in table.having(*roles))
    read = {own.mapped.role: own for own in mapped if any(own.values)}
    are_numbers, are_dates = all(map(_NUMBER.fullmatch, texts)), all(map(looks_like_date, texts))
    suggested, whole, due = _suggested_role(column), read.get("quantity"), read.get("due")
    is_part = holds == "jobs" and whole and not {"0", *whole.values[:200]}.isdisjoint(texts) and "%" not in column.label
    is_by_cycle = any(has_word(own.label, words.STROKES) for own in read.values())
    fits = {
        "cavities": is_by_cycle and {"", "0"}.isdisjoint(column.values),
        **dict.fromkeys(("done", "open"), is_part and read.keys().isdisjoint(("done", "open"))),
        "release": due and are_dates == any(map(looks_like_date, due.values[:200])),
    }
    return {
        role: [Fix(label, columns={role: column.name})] * (are_numbers or (role == "release" and are_dates))
        for role, (label, needs) in _OFFERS.items()
        if role in ROLES[holds] and role not in read and read.keys() & needs and (role == suggested or fits.get(role))
    }


def _is_unexplained(column: Column, texts: Sequence[str], table: MappedTable, plan: BuiltPlan) -> bool:
    """Whether it has numbers or codes that set rows apart, or scale a rate, under a header of no known meaning."""
    label, header = column.label, column.header
    may_scale = table.having("rate", "cycle") or has_word(label, words.PER, words.RATE_PERIOD, words.PACKING)
    may_scale = may_scale or (table.mapping.holds == "machines" and any(map(_SHARE.fullmatch, texts)))
    is_coded = 2 * sum(bool(_NUMBER_OR_CODE.fullmatch(text)) for text in texts) > len(texts)
    if not is_coded or (len(column.values) == 1 and not (may_scale and texts != ["1"] and column.has_numbers)):
        return False
    counts_rows = texts[0] in ("0", "1") and texts == [str(int(texts[0]) + at) for at in range(len(texts))]
    is_index = is_code(label) or not tokens(header.text) or (counts_rows and len(texts) > 2)
    digits = 3 if _NUMBERING.search(label) else _LONG_NUMBER
    is_name = (is_index and column.is_unique) or all(text.isdigit() and len(text) >= digits for text in texts)
    # Beside durations, any amount describes the order. Beside a quantity, a second one may be a part of it.
    quantities = [own for own in (plan.jobs.table.having("quantity") if plan.jobs else ()) if not progress_role(own)]
    is_amount = header.tier(words.QUANTITY) is not None or bool(header.measure)
    is_rival = any(header.measure in (None, own.mapped.measure) or has_word(label, words.PER) for own in quantities)
    is_known = header.tier((*words.JOB, *words.FAMILY, *words.UNIT)) is not None or (is_amount and not is_rival)
    is_described = is_bookkeeping(label) or has_word(label, words.DESCRIPTIVE)
    is_part = is_rival and not is_money(label) and _may_count_pieces(column, quantities[0])
    return not is_name and (is_part or not (is_known or is_described))


def _may_count_pieces(column: Column, quantity: Column) -> bool:
    """Whatever else its header says, as in "Posted qty" or "Pcs per length"; or it has the whole of some orders."""
    is_headed = has_word(column.label, words.QUANTITY[0]) or is_word("".join(tokens(column.label)[:1]), words.PIECES)
    is_whole = [own == whole for own, whole in zip(column.texts, quantity.texts, strict=False) if len(whole) > 1]
    return not has_word(column.label, "stock") and (is_headed or (any(is_whole) and "0" in column.values))


def _warn_of_dates(plan: BuiltPlan, findings: Findings) -> None:
    columns = [
        column for table in plan.tables for column in table.having(*DATED_ROLES, "available") if any(column.values)
    ]
    sheets = [table.sheet or table.holds for table in plan.mapping.tables if table.holds in CALENDARS]
    if not columns and not sheets:
        return
    change: dict[str, object] = {"objective": "tardiness"} if any(c.mapped.role == "due" for c in columns) else {}
    if sheets or any(looks_like_date(text) for column in columns for text in column.values[:200]):
        change["plan_start"] = ASK_START
    names = [*(column.name for column in columns), *sheets]
    findings.warn(
        "dates-unused",
        columns[0] if columns else None,
        f"This plan takes no account of {listed(names)}.",
        Fix("plan by them", **(change or {"objective": "makespan"})),
        Fix("confirm it", ignore=names),
    )
