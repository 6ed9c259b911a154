"""Making outputs again from the Parquet files in a folder, and from nothing else."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from pmsched.problem import InputError
from pmsched.study import analysis
from pmsched.study.parquet import read_metadata


def presentation(config: dict[str, Any]) -> analysis.Presentation:
    text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
    return analysis.Presentation(config["name"], config["confidence"], config["plot_style"], text)


def stored_presentation(folder: Path) -> analysis.Presentation:
    return presentation(read_metadata(folder / "runs.parquet")["config"])


def rebuild(folder: Path, targets: Sequence[str] = (), destination: Path | None = None) -> None:
    """Rebuild a study, or each study in a folder of them: its `targets`, or else the outputs that it had."""
    analysis.check_targets(targets)
    studies = [folder] if (folder / "runs.parquet").exists() else [folder, *sorted(folder.glob("*/"))]
    work = {
        study: [target for target in targets or _usual_targets(study) if (study / _source(target)).exists()]
        for study in studies
    }
    if not targets and not any(work.values()):
        raise _lacking(folder, "runs.parquet")
    for target in targets:
        if not any(target in own for own in work.values()):
            raise _lacking(folder, _source(target))
    for study, own in work.items():
        if own:
            look = analysis.Presentation() if own == ["audit"] else stored_presentation(study)
            analysis.build(own, study, look, destination and destination / study.relative_to(folder))


def _lacking(folder: Path, source: str) -> InputError:
    return InputError(f"{folder}: Neither it nor a folder in it has {source}, which a study writes.")


def _source(target: str) -> str:
    return analysis.AUDIT_SCHEDULES if target == "audit" else "runs.parquet"


def _usual_targets(study: Path) -> list[str]:
    requested = [target for target in ("comparison", "benchmark") if (study / analysis.OUTPUTS[target][0]).exists()]
    return [*analysis.DEFAULT_TARGETS, *requested, "audit"]
