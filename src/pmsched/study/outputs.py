"""The command of the rules after `solve`: ``python -m pmsched.study.outputs STUDY gather|search-audit|TARGET...``."""

import sys
from pathlib import Path

from pmsched import analysis
from pmsched.analysis.rebuild import presentation, rebuild, stored_presentation
from pmsched.problem import InputError
from pmsched.study.gather import gather
from pmsched.study.plan import Plan
from pmsched.study.progress import Progress


def print_summary(folder: Path) -> None:
    analysis.print_summary(folder, stored_presentation(folder))


def build_as_it_stands(progress: Progress) -> None:
    """Make the tables, figures and report from the runs that are done. They are marked if any is missing."""
    if not progress.results:
        raise InputError(f"The study {progress.plan.name} has no finished run to make tables of.")
    gather(progress)
    rebuild(progress.plan.output, analysis.DEFAULT_TARGETS)


def _gather_all(plan: Plan) -> None:
    progress = Progress(plan)
    if progress.missing:
        raise InputError(f"{len(progress.missing):,} runs have no result.")
    gather(progress)
    plan.stamp.touch()


def main(study: str, *targets: str) -> int:
    try:
        plan = Plan.load(study)
        if targets == ("gather",):
            _gather_all(plan)
        elif targets == ("search-audit",):
            from pmsched.analysis.replication.audit import search

            search(plan.output / analysis.AUDIT_SCHEDULES)
        else:
            analysis.build(targets, plan.output, presentation(plan.config))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
