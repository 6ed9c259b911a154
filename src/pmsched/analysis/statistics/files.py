"""The folder statistics/: a Parquet file per frame, and study.json with the outline and the conditions."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from pmsched.analysis.outline import Outline
from pmsched.analysis.parquet import check_format, read_frame, write_frame
from pmsched.analysis.statistics.records import Conditions, Statistics
from pmsched.analysis.targets import FRAME_FILES, STUDY_FILE
from pmsched.formats.atomic import write_text
from pmsched.formats.text import naming
from pmsched.problem import InputError

FORMAT = 1


def write(statistics: Statistics, metadata: Mapping[str, Any], frames: Iterable[str], folder: Path) -> None:
    """`metadata` is that of runs.parquet. A frame that is not written is deleted, as it may be of other runs."""
    computed = {name: statistics.frame(name) for name in frames}
    (folder / STUDY_FILE).parent.mkdir(parents=True, exist_ok=True)
    (folder / STUDY_FILE).unlink(missing_ok=True)  # and written last, so that no mix of old and new files is read
    for name, file in FRAME_FILES.items():
        if name in computed:
            write_frame(folder / file, computed[name], FORMAT)
        else:
            (folder / file).unlink(missing_ok=True)
    outline = {key: value for key, value in metadata.items() if key != "format"}
    study = {"format": FORMAT, "outline": outline, "conditions": asdict(statistics.conditions)}
    write_text(folder / STUDY_FILE, json.dumps(study, indent=1) + "\n")


def read(folder: Path) -> Statistics:
    with naming(folder / STUDY_FILE):
        text = (folder / STUDY_FILE).read_bytes()
        try:
            study = json.loads(text)
            check_format(study["format"], FORMAT)
            outline, conditions = Outline.from_metadata(study["outline"]), Conditions(**study["conditions"])
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            raise InputError("It is damaged; `pmsched report` writes it again.") from None
    return Statistics(outline, conditions, cache(lambda name: read_frame(folder / FRAME_FILES[name], FORMAT)))
