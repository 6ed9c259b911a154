"""How far each method is from the best valid bound, and how often it proves its schedule optimal."""

from pmsched.analysis.cell import Cell
from pmsched.analysis.render import Entry, ResultTable, plain_panel
from pmsched.analysis.render.text import fixed
from pmsched.analysis.scoring import Scoring
from pmsched.analysis.statistics.records import Statistics, Summary
from pmsched.analysis.tables.marks import marked_cell, method_blocks, study_table
from pmsched.formats.display import counted

TITLE = "Distance from the best valid bound, and proofs of optimality"
COLUMNS = ("runs", "with_schedule", "mean_excess", "max_excess", "percent_proved", "percent_at_bound")
HEADINGS = ("All cells", "Runs", "With a schedule", "Excess", "Largest", "Proved", "At bound")


def optimality(statistics: Statistics) -> ResultTable:
    def entries(cell: Cell, method: str) -> list[Entry]:
        own = statistics.of(cell, method)
        texts = [Entry(fixed(own.mean_excess)), Entry(fixed(own.percent_proved, 0))]
        return marked_cell(statistics, cell, method, own.with_excess, texts)

    notes = [
        _excess_note(statistics.outline.scoring),
        "Proved: the share (%) of runs that prove their own schedule optimal.",
        "At bound: the share whose schedule meets that best bound, whichever run proved it.",
    ]
    if undefined := sum(own.with_schedule - own.with_excess for own in statistics.overall.values()):
        notes.append(f"No excess in {counted(undefined, 'run')} with a schedule, for lack of a positive bound.")
    totals = plain_panel(HEADINGS, ([method, *_totals(own)] for method, own in statistics.overall.items()))
    data = statistics.frame("cells")[[*Cell._fields, "method", *COLUMNS]]
    blocks = method_blocks(statistics, ("excess", "proved"), entries)
    return study_table(statistics, TITLE, data, blocks, notes, above=[totals])


def _excess_note(scoring: Scoring) -> str:
    bound = "the best valid bound that any run has for its instance"
    if scoring.is_makespan:
        return f"Excess: the makespan's mean distance (%) above {bound}; it is at least the distance from the optimum."
    return (
        f"Excess: the mean share (%) of a run's {scoring.value_name} that lies above {bound}; it is 0 for a value of "
        "0, and 100 for any other value over a bound of 0."
    )


def _totals(own: Summary) -> list[str]:
    excesses = [fixed(own.mean_excess, 3), fixed(own.max_excess, 3)]
    shares = [fixed(own.percent_proved, 1), fixed(own.percent_at_bound, 1)]
    return [f"{own.runs:,}", f"{own.with_schedule:,}", *excesses, *shares]
