"""Where a study's files are. Outputs are relative to the folder that it runs in."""

import re
from collections.abc import Iterable
from pathlib import Path

RESULTS = Path("results")
STORE = RESULTS / "store"
RUNS = STORE / "runs"
STUDIES = STORE / "studies"
CONFIG = Path("config") / "config.yaml"

# The rule `solve` has these patterns.
INSTANCES = "results/{study}/instances"
BOUNDS = "results/{study}/bounds.json"
DONE_MARKER = "results/store/studies/{study}/done/{instance}/{method}"
SOLVE_LOG = "logs/solve/{study}/{instance}/{method}.log"

_LONGEST_STEM = 50  # characters, of up to 4 bytes


def workflow_folder() -> Path:
    """The folder of the Snakefile: inside the installed package, or the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def default_config() -> Path:
    """This folder's own configuration, else the quick study."""
    return CONFIG if CONFIG.exists() else workflow_folder() / CONFIG


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """For each of the user's names one that is safe in a path, and distinct even where case does not count."""
    stems: dict[str, str] = {}
    taken = set()
    for name in dict.fromkeys(names):
        plain = re.sub(r"[^\w.+-]+", "_", name.removesuffix(".json"))[-_LONGEST_STEM:].strip("._-") or "unnamed"
        stem, number = plain, 1
        while stem.casefold() in taken:
            number += 1
            stem = f"{plain}_{number}"
        taken.add(stem.casefold())
        stems[name] = stem
    return stems
