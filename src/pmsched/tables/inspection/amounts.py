"""The columns that say how much work a job is, beside its quantity: what is made already, cavities and batches."""

import itertools
from collections.abc import Iterable

from pmsched.tables.inspection import words
from pmsched.tables.inspection.headers import parse_header
from pmsched.tables.inspection.jobs import JobsDraft
from pmsched.tables.inspection.table import Table, only
from pmsched.tables.issues import Findings, Fix
from pmsched.tables.messages import quote
from pmsched.tables.units import measure_ratio
from pmsched.tables.values.column import Column
from pmsched.tables.values.text import has_word, is_word, tokens

_PROGRESS = {"open": words.STILL_OPEN, "done": words.MADE}


def progress_role(column: Column) -> str | None:
    """ "open" or "done", if its header and cells could be those of an order's progress."""
    label = column.label
    is_other = column.header.unit or "%" in label or has_word(label, words.DATES, words.MONEY, "stock percent pct")
    if is_other or len(tokens(label)) > 5 or not column.has_numbers:
        return None
    if has_word(label, words.STILL_OPEN):
        return "open"
    return "done" if has_word(label, words.MADE, words.PERHAPS_MADE) else None


def use_progress(table: Table) -> None:
    """Beside a duration, which may be for the rest already, only the user can say. `review` then asks."""
    own = [column for column in table.unused() if column.grid is table.grid]
    signs = [column for column in own if progress_role(column) and column not in table.named("quantity")]
    named = [column for role in _PROGRESS for column in table.named(role)]
    table.reserved.update(signs + named)
    if not (quantities := table.candidates("quantity")):  # a lone "Open qty" is the quantity
        table.reserved.difference_update(c for c in signs if progress_role(c) == "open" and c not in named)
    is_whole = quantities and not progress_role(quantities[0]) and not named
    is_plain = is_whole and not any(column.grid is table.grid for column in table.candidates("duration"))
    for role, marks in _PROGRESS.items():
        plain = [c for c in signs if is_plain and progress_role(c) == role and has_word(c.label, marks) and _counts(c)]
        if column := only(table.chosen(role, plain if len(plain) == 1 and not table.having("open") else ()), role):
            table.use(column, role)


def _counts(column: Column) -> bool:
    return bool(column.header.measure) or has_word(column.label, words.QUANTITY[0], "restmenge gutmenge istmenge")


def holds_cavities(column: Column) -> bool:
    """Whether it is headed like the pieces that a mould makes in one cycle: "Cavities" or "Parts per shot"."""
    label, named = column.label, tokens(column.label)
    is_other = has_word(label, *words.DURATION[:2], "max weight peso gewicht pressure id code") or column.header.unit
    if is_other or not 0 < len(named) < 5 or not column.has_numbers:
        return False
    return has_word(label, words.CAVITIES) or (_is_per_stroke(label) and is_word(named[0], words.PIECES))


def cavity_columns(table: Table) -> list[Column]:
    return table.chosen("cavities", filter(holds_cavities, table.unused()))


def use_cavities(tables: Iterable[Table], pace: Column) -> None:
    """They count if the `pace`, a time or a rate, is plainly that of cycles and not of pieces. Else `review` asks."""
    found, header = {column: table for table in tables for column in cavity_columns(table)}, parse_header(pace.label)
    counts_pieces = header.measure or (header.per_piece and not _is_per_stroke(pace.label))
    counts_cycles = not counts_pieces and any(has_word(text, words.STROKES) for text in (pace.label, *pace.titles))
    is_wanted = counts_cycles or any(table.named("cavities") for table in found.values())
    if is_wanted and (column := only(list(found), "cavities")):
        found[column].use(column, "cavities")


def _is_per_stroke(label: str) -> bool:
    pairs = itertools.pairwise(tokens(label))
    return any((word == "/" or is_word(word, words.PER)) and is_word(after, words.STROKES) for word, after in pairs)


def use_batches(jobs: JobsDraft, duration: Column, findings: Findings) -> None:
    """A product's `duration` is for one batch, of which a job may need several."""
    table = jobs.table
    if any(table.column(role) for role in ("base_quantity", "batch_size", "batches")):
        if not table.having("batches"):
            table.column("quantity")
        return
    if duration.grid in jobs.by_job:
        if quantity := _fixed_beside(table, duration):
            _doubt_whole_job(table, duration, quantity, True, findings)
        return
    own = [column for column in table.unused() if column.grid is table.grid and column.has_numbers]
    counts = table.chosen("batches", (column for column in own if has_word(column.label, words.BATCHES)))
    headed = [column for column in own if column.header.tier(words.QUANTITY[:1]) == 0]
    quantities = table.chosen("quantity", (c for c in own if c in table.candidates("quantity") or c in headed))
    joined = [column for column in table.unused() if column.grid is not table.grid]
    sizes = table.chosen("batch_size", (c for c in joined if c.header.tier([words.BATCH_SIZE]) is not None))
    bases = [c for c in joined if c.grid is duration.grid and c.header.tier([words.BASE_QUANTITY]) is not None]
    if len(quantities) == len(bases) == 1 and not counts:
        table.use(bases[0], "base_quantity")
        table.use(quantities[0], "quantity")
    elif len(counts) == 1:
        table.use(counts[0], "batches")
    elif len(quantities) == len(sizes) == 1 and measure_ratio(sizes[0].header.measure, quantities[0].header.measure):
        table.use(sizes[0], "batch_size")
        table.use(quantities[0], "quantity")
        findings.warn(
            "batches",
            sizes[0],
            f"A job takes {quote(duration.label)} for each whole or begun {quote(sizes[0].label)} in its "
            f"{quote(quantities[0].label)}, though it may be the time of the whole job.",
            Fix("confirm the batches", columns={"batch_size": sizes[0].name}),
            Fix("take it once", columns={"quantity": ""}),
        )
    elif amounts := counts or quantities:
        _doubt_whole_job(table, duration, amounts[0], bool(quantities), findings)


def _fixed_beside(jobs: Table, duration: Column) -> Column | None:
    """The quantity, if a product's time stays the same while that changes: exports repeat a time per piece so."""
    found = jobs.candidates("quantity")
    quantities = [column for column in found if not has_word(column.label, "weight peso gewicht poids")]  # of lateness
    for quantity, product in itertools.product(quantities[:1], [*jobs.candidates("family"), duration]):
        is_fixed = product.determines(duration) and (product is not duration or len(duration.values) == 1)
        if is_fixed and quantity.has_numbers and not product.determines(quantity):
            return quantity
    return None


def _doubt_whole_job(jobs: Table, duration: Column, amount: Column, is_quantity: bool, findings: Findings) -> None:
    fixes = [Fix("confirm it", columns={"quantity": ""})] * is_quantity
    if duration in jobs.used and not jobs.used[duration].machine:  # else it is one of several, which no option names
        each = Fix("take it for one unit of that", columns={"cycle": duration.name})
        fixes = [Fix("confirm it", columns={"duration": duration.name}), *[each] * is_quantity]
    if "duration" not in jobs.options.columns:
        message = f"Took {quote(duration.label)} for the whole job, whatever its {quote(amount.label)}."
        findings.warn("whole-job", duration, message, *fixes)
