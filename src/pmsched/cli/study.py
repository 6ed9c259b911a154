"""`pmsched study`."""

import argparse
import os
import sys
from pathlib import Path

import typer

from pmsched.formats.text import naming
from pmsched.problem import InputError
from pmsched.study.layout import workflow_folder

SETTINGS = {"context_settings": {"allow_extra_args": True, "ignore_unknown_options": True}}


def command(context: typer.Context) -> None:
    """Run a study in this folder. All arguments go to Snakemake: --cores 2, --configfile FILE, -n, targets.

    Without --configfile it runs config/config.yaml, or the quick study if there is none.
    """
    snakefile = workflow_folder() / "Snakefile"
    arguments = sys.argv[sys.argv.index(str(context.info_name)) + 1 :]  # Typer's own list has lost any "--"
    _check_config_files(arguments)
    snakemake = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(snakefile)]
    os.execv(sys.executable, [*snakemake, *map(_with_packaged_profile, arguments)])


def _check_config_files(arguments: list[str]) -> None:
    """Snakemake opens them before the workflow can, and answers a failure with a traceback."""
    parser = argparse.ArgumentParser(prog="pmsched study", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", type=Path, default=[])
    for file in parser.parse_known_args(arguments)[0].configfile:
        with naming(file):
            try:
                file.read_text(encoding="utf-8")
            except UnicodeDecodeError:
                raise InputError("It is not UTF-8 text; save it as UTF-8.") from None


def _with_packaged_profile(argument: str) -> str:
    """Let ``profiles/slurm`` mean the packaged profile, unless this folder has its own."""
    flag, equals, path = argument.rpartition("=")
    if Path(path) == Path("profiles/slurm") and not Path(path).exists():
        return f"{flag}{equals}{workflow_folder() / path}"
    return argument
