"""The hybrid method: searches, provers and bounds share the time, and stop when schedule and bound meet.

Start at `table.py`, which says what runs on an instance and for how long. `driver.py` runs those rows, each of which
is a file in `workers/`. docs/hybrid.md explains the method, and how to add a worker.
"""

from pmsched.methods.hybrid.driver import prepare, solve

__all__ = ["prepare", "solve"]
