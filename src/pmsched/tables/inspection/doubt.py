"""What there is to say of one column that is not read."""

from collections.abc import Sequence
from dataclasses import dataclass

from pmsched.tables.issues import Fix, Severity


@dataclass(frozen=True)
class Doubt:
    """Why a column matters, in words that follow its name. A note says that it does not."""

    code: str
    severity: Severity
    reason: str = ""
    fixes: Sequence[Fix] = ()


HARMLESS = Doubt("unread-column", "note")
