"""Choosing where the jobs' times come from: durations, or quantities with a rate or a time per piece."""

from dataclasses import replace
from typing import Any, NamedTuple

from pmsched.tables.inspection import words
from pmsched.tables.inspection.amounts import cavity_columns, use_batches, use_cavities, use_progress
from pmsched.tables.inspection.eligibility import check_ticks_allow
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.jobs import JobsDraft
from pmsched.tables.inspection.machine_columns import machine_columns, product_columns
from pmsched.tables.inspection.machines import MachinesDraft
from pmsched.tables.inspection.notation import with_decimal
from pmsched.tables.inspection.roles import JOBS_TABLE
from pmsched.tables.inspection.setups.columns import includes_setup
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Ask, Findings, Fix, refuse
from pmsched.tables.messages import TEMPLATE_ADVICE, listed, quote
from pmsched.tables.values.column import Column
from pmsched.tables.values.numbers import is_ticks, read_amounts
from pmsched.tables.values.text import has_word


class _Offer(NamedTuple):
    """Columns of a `table` that could give the times as one `role`, each with the details of its mapping."""

    table: Table
    role: str
    columns: dict[Column, dict[str, Any]]

    @property
    def first(self) -> Column:
        return next(iter(self.columns))

    def accept(self) -> None:
        for column, details in self.columns.items():
            self.table.use(column, self.role, **details)


def use_times(jobs: JobsDraft, draft: MachinesDraft, findings: Findings) -> None:
    table = jobs.table
    tables = [own for own in (table, draft.table) if own]
    for own_table in tables:
        own_table.reserved.update(cavity_columns(own_table))  # "Parts per cycle" is neither a quantity nor a cycle
    use_progress(table)
    own = {role: _Offer(table, role, {c: {"machine": name} for c, name in columns.items()})
           for role, columns in machine_columns(jobs, draft.machines).items()}  # fmt: skip
    own |= {table.role_of(column): _Offer(table, table.role_of(column), {column: {}}) for column in jobs.pivoted}
    if ticks := own.pop("eligible", None):
        check_ticks_allow(ticks.columns)
        ticks.accept()
    by_product = _product_offer(table, draft)
    paces = _paces(table, draft, own, by_product)
    durations = _durations(table, draft, own, by_product, paces, findings)
    if durations is None:
        pace = _use_quantities(table, paces)
        use_cavities(tables, pace.first)
        return
    durations.accept()
    use_batches(jobs, durations.first, findings)
    if table.having("done", "open"):
        table.column("quantity")


def _product_offer(jobs: Table, draft: MachinesDraft) -> _Offer | None:
    """The machines' columns for each product, as rates. If they are ticks, they are used as such."""
    if draft.table is None or (found := product_columns(jobs, draft.table)) is None:
        return None
    columns, link = found[0], found[1].link(jobs)
    draft.table.reserved.update(columns)
    offer = _Offer(draft.table, "rate", {column: {"product": label, **link} for column, label in columns.items()})
    if not all(is_ticks(column.values) for column in columns):
        return offer
    check_ticks_allow(columns)
    offer._replace(role="products").accept()
    return None


def _paces(jobs: Table, draft: MachinesDraft, own: dict[str, _Offer], by_product: _Offer | None) -> list[_Offer]:
    """Every source of rates or of times per piece. Beside quantities, a machine's speed is its rate."""
    found = [own[role] for role in ("rate", "cycle") if role in own]
    for table in filter(None, (jobs, draft.table)):
        found += [_Offer(table, role, {c: {}}) for role in ("rate", "cycle") for c in table.candidates(role)]
    found += [by_product] if by_product else []
    return found + [_Offer(draft.table, "rate", {c: {}}) for c in draft.candidates("speed") if draft.table]


def _own_duration(jobs: Table) -> list[Column]:
    """A "Unit run time" is the duration only where there is no quantity to multiply it by."""
    found = jobs.candidates("duration")
    if not found and "duration" not in jobs.options.columns:
        return [column for column in jobs.unused() if column.has_numbers and includes_setup(column.label)]
    is_per_piece = found == jobs.candidates("cycle") and jobs.candidates("quantity") and not jobs.named("duration")
    return [] if is_per_piece else found


def _durations_in(draft: MachinesDraft) -> list[Column]:
    """In a row for each machine, a column such as "Hours" is more likely how long the machine works."""
    if draft.table is None:
        return []
    found = replace(draft.table, vocabulary=JOBS_TABLE).candidates("duration")
    by_machine = len(draft.table.rows) == len(draft.machines.names)
    return [] if by_machine and found and found[0].header.tier(words.DURATION) not in (0, None) else found


def _durations(
    jobs: Table,
    draft: MachinesDraft,
    own: dict[str, _Offer],
    by_product: _Offer | None,
    paces: list[_Offer],
    findings: Findings,
) -> _Offer | None:
    quantities = jobs.candidates("quantity")
    column = only(jobs.candidates("duration") if "duration" in own else _own_duration(jobs), "duration")
    if column and "duration" in own:
        message = f"{jobs.grid.name} has durations both in {quote(column.label)} and for each machine. Keep one kind."
        raise refuse("two-meanings", column, message, Fix("take the machines'", columns={"duration": ""}))
    if "duration" in own:
        _check_not_ticks(jobs, own["duration"], findings)
        return own["duration"]
    if column:
        _use_speed(jobs, draft, column, [pace for pace in paces if pace.table is not jobs or pace in own.values()])
        return _Offer(jobs, "duration", {column: {}})
    if by_product:
        if quantities or any(map(_is_rate, by_product.columns)):
            return None
        if not by_product.first.unit and not jobs.options.unit("duration"):
            message = f"Took the numbers in {by_product.first.grid.name} for times, not rates."
            findings.warn(
                "two-meanings", by_product.first.grid, message, Fix("confirm it", units={"duration": Ask("UNIT")})
            )
        return by_product._replace(role="duration")
    if draft.table is None or not draft.table.having("products") or not (found := _durations_in(draft)):
        return None
    if quantities and not draft.table.named("duration"):
        if paces:
            return None
        raise refuse(
            "two-meanings",
            found[0],
            f"{draft.table.grid.name}: {quote(found[0].label)} can be for a whole job, or for one unit of its "
            f"{quote(quantities[0].label)}.",
            Fix("take it for the whole job", columns={"duration": found[0].name}),
            Fix("take it for one unit", columns={"cycle": found[0].name}),
        )
    return _Offer(draft.table, "duration", {only(found, "duration") or found[0]: {}})


def _use_quantities(jobs: Table, paces: list[_Offer]) -> _Offer:
    quantity = jobs.column("quantity") or next(iter(jobs.having("open")), None)
    if quantity is None:
        raise refuse(
            "no-times",
            jobs.grid,
            f"{jobs.grid.name} has no duration or quantity column among {listed(c.label for c in jobs.columns)}. "
            + TEMPLATE_ADVICE,
            Fix("name the duration", columns={"duration": Ask("HEADER")}),
            Fix("name the quantity", columns={"quantity": Ask("HEADER")}),
            Fix("list the machines that have a column each", machines=Ask("FILE")),
            Fix("give the times by product", products=Ask("FILE")),
        )
    # The one that the user names goes before those of other tables.
    paces = [pace for pace in paces if pace.first in pace.table.named(pace.role)] or paces
    needs = f"{jobs.grid.name} gives quantities, in {quote(quantity.label)}, which need one rate"
    if not paces:
        raise refuse(
            "no-times",
            quantity,
            f"{needs}; there are none.",
            Fix("give the plant's workbook", plant=Ask("FILE")),
            Fix("give rates by product", products=Ask("FILE")),
            Fix("give rates by machine", machines=Ask("FILE")),
            Fix("name their column", columns={"rate": Ask("HEADER")}),
            Fix("name a duration", columns={"duration": Ask("HEADER")}),
        )
    if len(paces) > 1:
        single = [pace for pace in paces if not pace.columns[pace.first] and pace.first not in jobs.used]
        fixes = [Fix(f"take {quote(pace.first.label)}", columns={pace.role: pace.first.name}) for pace in single]
        if len(paces) - len(single) == 1:
            fixes.append(Fix("take the others", ignore=[pace.first.name for pace in single]))
        message = f"{needs}; there are several: {listed(pace.first.label for pace in paces)}."
        raise refuse("several-columns", quantity, message, *fixes)
    paces[0].accept()
    return paces[0]


def _check_not_ticks(jobs: Table, own: _Offer, findings: Findings) -> None:
    """Whatever their headers say, machines' columns of only 0 and 1 most likely tell where a job can run."""
    if {text for column in own.columns for text in column.values if text} != {"0", "1"}:
        return
    if "duration" in jobs.options.columns:
        return
    doubt = f"{own.first.grid.name}: the machines' times, such as {quote(own.first.label)}, are only 0 and 1"
    confirm = Fix("take 0 and 1 for the times", columns={"duration": ""})
    if rivals := [c for c in jobs.unused() if c.has_numbers and c.header.text and c not in own.columns]:
        fixes = (Fix(f"take the times from {quote(c.label)}", columns={"duration": c.name}) for c in rivals[:5])
        raise refuse("two-meanings", own.first, f"{doubt}, like ticks.", *fixes, confirm)
    findings.warn("two-meanings", own.first, f"{doubt}. If they are ticks, add a column of durations.", confirm)


def _use_speed(jobs: Table, draft: MachinesDraft, duration: Column, paces: list[_Offer]) -> None:
    """Beside durations, a machine's speed is a factor."""
    speeds, rates = draft.candidates("speed"), [pace.first for pace in paces if pace.role == "rate"]
    is_factor = any("%" in column.label or has_word(column.label, words.FACTOR) for column in speeds)
    if rates and not is_factor and jobs.candidates("quantity"):
        raise refuse(
            "two-meanings",
            duration,
            f"{duration.grid.name}: a job's time can be its {quote(duration.label)}, or its quantity divided by "
            f"{quote(rates[0].label)}.",
            Fix("use the rates", columns={"duration": ""}),
            Fix("use the durations", columns={"quantity": ""}),
        )
    if draft.table is None or (speed := only(speeds, "speed")) is None:
        return
    in_percent = "%" in speed.label and not any("%" in text for text in speed.values)
    amounts = read_amounts(with_decimal(speed), jobs.options)
    if not (in_percent or is_factor) and (amounts > 10).all():
        raise refuse(
            "two-meanings",
            speed,
            f"{speed.grid.name}: {quote(speed.label)} is too large for a factor on the durations. If it is a "
            "percentage, add (%) to its header.",
            Fix("ignore it", columns={"speed": ""}),
        )
    empty = 1.0 if is_factor and "%" not in speed.label else None
    draft.table.use(speed, "speed", multiple=100 if in_percent and (amounts > 5).any() else 1, empty=empty)


def _is_rate(column: Column) -> bool:
    is_stated = any("<rate>" in parse_header(text).keys for text in (column.label, *column.titles))
    return is_stated or has_word(column.label, *words.RATE)
