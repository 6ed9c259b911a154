"""The command of the rules after `solve`: ``python -m pmsched.study.outputs STUDY gather|TARGET...``."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from pmsched.problem import InputError
from pmsched.study import analysis
from pmsched.study.gather import gather
from pmsched.study.parquet import read_metadata
from pmsched.study.plan import Plan
from pmsched.study.progress import Progress


def presentation(config: dict[str, Any]) -> analysis.Presentation:
    text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
    return analysis.Presentation(config["name"], config["confidence"], config["plot_style"], text)


def rebuild(folder: Path, targets: Iterable[str], destination: Path | None = None) -> None:
    """Make `targets` from the two Parquet files in `folder`, and from nothing else."""
    analysis.build(targets, folder, _stored_presentation(folder), destination)


def print_summary(folder: Path) -> None:
    analysis.print_summary(folder, _stored_presentation(folder))


def build_as_it_stands(progress: Progress) -> None:
    """Make the tables, figures and report from the runs that are done. They are marked if any is missing."""
    if not progress.results:
        raise InputError(f"The study {progress.plan.name} has no finished run to make tables of.")
    gather(progress)
    rebuild(progress.plan.output, analysis.DEFAULT_TARGETS)


def _stored_presentation(folder: Path) -> analysis.Presentation:
    return presentation(read_metadata(folder / "runs.parquet")["config"])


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
        else:
            analysis.build(targets, plan.output, presentation(plan.config))
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
