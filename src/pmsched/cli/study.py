"""`pmsched study`."""

import os
import platform
import sys
from pathlib import Path

import typer

from pmsched.problem import InputError
from pmsched.study import SNAKEFILE
from pmsched.study.layout import workflow_folder

SETTINGS = {"context_settings": {"allow_extra_args": True, "ignore_unknown_options": True}}


def command(context: typer.Context) -> None:
    """Run a study in this folder. All arguments go to Snakemake: --cores 2, --configfile FILE, -n, targets.

    Without --configfile it runs config/config.yaml, or the quick study if there is none.
    """
    if platform.system() == "Windows":
        raise InputError("A study needs Linux. On Windows, use WSL: run `wsl --install`, and install pmsched there.")
    from pmsched.study.configuration.config_arguments import check_config_arguments

    arguments = sys.argv[sys.argv.index(str(context.info_name)) + 1 :]  # Typer's own list has lost any "--"
    check_config_arguments(arguments)
    snakemake = [sys.executable, "-P", "-m", "snakemake", "--snakefile", SNAKEFILE]
    os.execv(sys.executable, [*snakemake, *map(_with_packaged_profile, arguments)])


def _with_packaged_profile(argument: str) -> str:
    """Let ``profiles/slurm`` mean the packaged profile, unless this folder has its own."""
    flag, equals, path = argument.rpartition("=")
    if Path(path) == Path("profiles/slurm") and not Path(path).exists():
        return f"{flag}{equals}{workflow_folder() / path}"
    return argument
