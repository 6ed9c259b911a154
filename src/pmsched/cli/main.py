"""The `pmsched` program."""

import signal
import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from pmsched import __version__
from pmsched.cli.flags import issue_lines
from pmsched.cli.terminal import tell
from pmsched.problem import InputError

# Each is a module of this package with a function `command`, and perhaps Typer `SETTINGS` for it.
COMMANDS = (
    "solve",
    "verify",
    "compare",
    "promise",
    "serve",
    "inspect",
    "template",
    "convert",
    "generate",
    "study",
    "init",
    "status",
    "report",
    "check-benchmark",
)


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> Any:
        return _without_types_of_switches(super().get_params(ctx))


class _Program(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        return _without_types_of_switches(super().get_params(ctx))


def _without_types_of_switches(parameters: list[Any]) -> list[Any]:
    """Typer's help would print <bool> beside a switch, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"pmsched {__version__}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_show_version, is_eager=True, help="Show the version."),
) -> None:
    """Schedule jobs on parallel machines with sequence-dependent setups: to finish soonest, or on time."""


def build_app(arguments: list[str]) -> typer.Typer:
    """Load only the command that is asked for, since start-up is most of a small solve."""
    app = typer.Typer(
        cls=_Program,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        module = import_module(f"pmsched.cli.{name.replace('-', '_')}")
        app.command(name, cls=_Command, **getattr(module, "SETTINGS", {}))(module.command)
    return app


def main() -> None:
    try:
        build_app(sys.argv[1:])(prog_name="pmsched")
    except InputError as error:
        tell(*(issue_lines(getattr(error, "issues", ())) or f"Error: {error}".splitlines()))
        sys.exit(2)
    except MemoryError:
        tell("Error: There is not enough memory for this input. Close other programs, or plan fewer jobs at once.")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
