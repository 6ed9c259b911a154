"""What the workflow calls on a study's folder. Each function loads its own libraries, so that a dry run loads none."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from pmsched.analysis.targets import AUDIT_SCHEDULES, FRAMES, check_targets


def write_statistics(folder: Path, destination: Path | None = None, frames: Iterable[str] = FRAMES) -> None:
    """Write `STATISTICS` under `destination` (else `folder`), from the runs and traces in `folder`."""
    from pmsched.analysis.runs import StudyRuns
    from pmsched.analysis.statistics.compute import compute
    from pmsched.analysis.statistics.files import write

    runs = StudyRuns.read(folder)
    write(compute(runs), runs.metadata, frames, destination or folder)


def draw(targets: Iterable[str], folder: Path, destination: Path | None = None) -> None:
    """Write each target's `OUTPUTS` from its `INPUTS`. With a `destination`, the statistics and outputs are there."""
    targets = list(targets)
    check_targets(targets)
    from pmsched.analysis.writer import OutputWriter

    writer = OutputWriter(folder, destination or folder)
    for target in targets:
        writer.write(target)


def print_summary(folder: Path, file: TextIO | None = None) -> None:
    """Print Table I and the warnings, from the runs alone; on standard error unless `file` is given."""
    from pmsched.analysis.runs import StudyRuns
    from pmsched.analysis.statistics.compute import compute
    from pmsched.analysis.terminal import show

    show(compute(StudyRuns.read(folder)), file or sys.stderr)


def search_audit(folder: Path) -> None:
    """Solve the audit's own instances, and write `AUDIT_SCHEDULES`."""
    from pmsched.analysis.replication.audit import search

    (folder / AUDIT_SCHEDULES).parent.mkdir(parents=True, exist_ok=True)
    search(folder / AUDIT_SCHEDULES)
