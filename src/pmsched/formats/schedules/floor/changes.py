"""The sheet of the changes from the previous plan: a row for each order that is new, moved, gone, or late anew."""

from pmsched.formats.cells import shortened
from pmsched.formats.display import rounded, wall_clock
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.floor.page import Page, PageColumn, PageRow, RowGroup, RowStyle
from pmsched.formats.schedules.floor.values import Shown, TimeValues
from pmsched.formats.schedules.record import PlanRecord

CHANGES_SHEET = "Changes"
_MEASURES = {"late-jobs": "Late orders", "tardiness": "Tardiness", "setup": "Changeovers"}


def changes_page(comparison: Comparison, times: TimeValues) -> Page:
    old, new = comparison.old_plan, comparison.new_plan
    kinds = {
        "new": set(comparison.new),
        "moved": set(comparison.moved),
        "newly late": set(comparison.newly_late),
        "no longer late": set(comparison.no_longer_late),
    }

    def end(plan: PlanRecord, name: str) -> Shown:
        time = plan.orders[name].end
        return times.date(moment) if (moment := plan.date(time)) else None if time is None else times.number(time)

    def earlier(name: str) -> list[Shown]:
        if (old_name := comparison.old_names.get(name)) is None:
            return [None] * 3
        move = comparison.moved.get(name)
        return [old.orders[old_name].line, move and (move.old.after or "(first)"), end(old, old_name)]

    groups = []
    for line, orders in new.lines.items():
        rows = []
        for after, order in zip(["(first)", *(order.name for order in orders)], orders, strict=False):
            if change := ", ".join(kind for kind, names in kinds.items() if order.name in names):
                late_by = times.length(order.lateness) if order.lateness else None
                cells = [order.name, change, line, after, end(new, order.name), late_by, *earlier(order.name)]
                rows.append(PageRow(cells, RowStyle.LATE if order.lateness else RowStyle.PLAIN))
        groups += [RowGroup(shortened(line, 80), rows)] * bool(rows)
    if comparison.gone:
        rows = [
            PageRow([name, "gone", *[None] * 4, old.orders[name].line, None, end(old, name)])
            for name in comparison.gone
        ]
        groups.append(RowGroup("Gone from the plan: done or cancelled", rows))
    columns = [
        PageColumn("Order", least=60, most=200, is_bold=True),
        *(PageColumn(header, least=70, most=170) for header in ("Change", "Line", "Follows", "Ends")),
        PageColumn(times.header("Late by", is_length=True), least=50, align="center"),
        *(PageColumn(header, least=70, most=170) for header in ("Was on", "Followed", "Was to end")),
    ]
    counts = {kind: len(names) for kind, names in kinds.items()} | {"gone": len(comparison.gone)}
    listed = ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count) or "no order has changed"
    since = f"that from {wall_clock(old.plan_start, year=True)}" if old.plan_start else "the previous one"
    return Page(
        "Changes", [f"{times.plan_label}, against {since}: {listed}.", _measures(comparison, times)], columns, groups
    )


def _measures(comparison: Comparison, times: TimeValues) -> str:
    texts = []
    for name, word in _MEASURES.items():
        old, new = map(rounded if name == "late-jobs" else times.length_text, comparison.measures[name])
        has_weights = comparison.weighted and any(order.weight != 1 for order in comparison.new_plan.orders.values())
        texts.append(f"{word}{' by weight' * (has_weights and name != 'setup')}: {new}, was {old}.")
    return " ".join(texts)
