"""What the workflow calls. Each function loads the libraries that it needs, so that a dry run loads none."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from pmsched.analysis.presentation import Presentation
from pmsched.analysis.targets import check_targets


def build(targets: Iterable[str], source: Path, presentation: Presentation, destination: Path | None = None) -> None:
    """Write each target's `OUTPUTS` under `destination` (else `source`), from the Parquet files in `source`."""
    targets = list(targets)
    check_targets(targets)
    from pmsched.analysis.writer import Writer

    writer = Writer(source, destination or source, presentation)
    for target in targets:
        writer.write(target)


def print_summary(source: Path, presentation: Presentation, file: TextIO | None = None) -> None:
    """Print Table I and the warnings, on standard error unless `file` is given."""
    from pmsched.analysis.results import load_results
    from pmsched.analysis.terminal import show

    show(load_results(source, presentation), file or sys.stderr)
