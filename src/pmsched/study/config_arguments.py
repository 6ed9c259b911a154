"""Checking --configfile before Snakemake starts: it opens the files first, and answers a failure with a traceback."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from pmsched.formats.text import naming
from pmsched.problem import InputError


def check_config_arguments(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(prog="snakemake", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", type=Path, default=[])
    for file in parser.parse_known_args(arguments)[0].configfile:
        with naming(file):
            try:
                file.read_text(encoding="utf-8")
            except UnicodeDecodeError:
                raise InputError("It is not UTF-8 text; save it as UTF-8.") from None


if __name__ == "__main__":  # for ./run snakemake
    try:
        check_config_arguments(sys.argv[1:])
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
