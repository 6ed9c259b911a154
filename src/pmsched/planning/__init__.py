"""Planning again: rolling yesterday's plan onto today's orders, comparing plans, and promising dates.

Start at `rolling`, which makes a `Replanning` with the help of `history` (how far the plan had got) and `changeovers`.
`insertion` puts the new orders in, and `promising` asks the solver about them. All return data, for `wording`.
"""

from pmsched.formats.schedules.comparison import Comparison, compare
from pmsched.formats.schedules.explanation import Explanation, explain
from pmsched.formats.schedules.record import PlanRecord
from pmsched.planning.promising import Promise, promise
from pmsched.planning.reading import read_plan, read_replanning
from pmsched.planning.replanning import Replanning, replan
from pmsched.planning.rolling import roll_forward
from pmsched.planning.wording import comparison_lines, promise_lines, replanning_notes
from pmsched.problem.delays import Cause

__all__ = [
    "Cause",
    "Comparison",
    "Explanation",
    "PlanRecord",
    "Promise",
    "Replanning",
    "compare",
    "comparison_lines",
    "explain",
    "promise",
    "promise_lines",
    "read_plan",
    "read_replanning",
    "replan",
    "replanning_notes",
    "roll_forward",
]
