"""Where a study's files are. Outputs are relative to the folder that it runs in."""

from pathlib import Path

RESULTS = Path("results")
STORE = RESULTS / "store"
RUNS = STORE / "runs"
STUDIES = STORE / "studies"
LOGS = Path("logs") / "solve"
CONFIG = Path("config") / "config.yaml"


def workflow_folder() -> Path:
    """The folder of the Snakefile: inside the installed package, or the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def default_config() -> Path:
    """This folder's own configuration, else the quick study."""
    return CONFIG if CONFIG.exists() else workflow_folder() / CONFIG
