"""Making outputs again from the Parquet files in a folder, and from nothing else."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from pmsched.analysis.parquet import read_metadata
from pmsched.analysis.presentation import Presentation
from pmsched.analysis.stages import build
from pmsched.analysis.targets import AUDIT_SCHEDULES, DEFAULT_TARGETS, OUTPUTS, check_targets
from pmsched.problem import InputError


def presentation(config: dict[str, Any]) -> Presentation:
    text = yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None, width=100)
    return Presentation(config["name"], config["confidence"], config["plot_style"], text)


def stored_presentation(folder: Path) -> Presentation:
    return presentation(read_metadata(folder / "runs.parquet")["config"])


def rebuild(folder: Path, targets: Sequence[str] = (), destination: Path | None = None) -> None:
    """Rebuild a study, or each study in a folder of them: its `targets`, or else the outputs that it had."""
    check_targets(targets)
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
            look = Presentation() if own == ["audit"] else stored_presentation(study)
            build(own, study, look, destination and destination / study.relative_to(folder))


def _lacking(folder: Path, source: str) -> InputError:
    return InputError(f"{folder}: Neither it nor a folder in it has {source}, which a study writes.")


def _source(target: str) -> str:
    return AUDIT_SCHEDULES if target == "audit" else "runs.parquet"


def _usual_targets(study: Path) -> list[str]:
    requested = [target for target in ("comparison", "benchmark") if (study / OUTPUTS[target][0]).exists()]
    return [*DEFAULT_TARGETS, *requested, "audit"]
