"""The options of the search, which `solve` and `promise` share."""

import functools
import inspect
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs
from pmsched.cli.outputs import PANEL
from pmsched.methods import BACKENDS, METHODS, find_method, solve
from pmsched.problem import InputError

_search = functools.partial(typer.Option, rich_help_panel="Search", show_default=False)

Method = Annotated[
    str, _search(metavar="NAME", help=f"{', '.join(METHODS)} (the default), or your own module:function.")
]
Backend = Annotated[
    str | None, _search(metavar="NAME", help=f"For milp and local-branching: {', '.join(BACKENDS)}; else cpsat.")
]
TimeLimit = Annotated[
    float | None,
    _search(metavar="SECONDS", help="Stop after this long; else 10 s, 5 s with --previous, or at the work limit."),
]
WorkLimit = Annotated[
    float | None, _search(metavar="UNITS", help="Stop hybrid after this much work, so that a run is repeatable.")
]
Threads = Annotated[int, _search(metavar="N", help="How many cores to use; else 1.")]
Seed = Annotated[int, _search(metavar="N", help="Seed of the search; else 0.")]
MethodOptions = Annotated[
    list[str] | None, _search(metavar="KEY=VALUE", help="A parameter of the method, such as k=10. Repeatable.")
]
Start = Annotated[Path | None, _search(metavar="SCHEDULE", help="Begin from this schedule; the result is never worse.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show the method's log.", rich_help_panel=PANEL)]


def method_settings(method: str, backend: str | None, pairs: list[str], work_limit: float | None) -> dict[str, Any]:
    """Keyword arguments for `solve`, checked before a large input is read."""
    pairs = pairs if work_limit is None else [*pairs, f"work_limit={work_limit}"]
    options = {key: _typed(value) for key, value in inputs.split_pairs("--option", "KEY=VALUE", pairs).items()}
    if taken := options.keys() & {*inspect.signature(solve).parameters, "run"}:
        raise InputError(f"--option is for a method's own parameters, and {min(taken)!r} is not one; see --help.")
    if ":" in method:
        sys.path.append(str(Path.cwd()))  # where a user's own module is most likely to be
    else:
        built_in = find_method(method)
        if backend is not None and not built_in.uses_backend:
            users = " or ".join(name for name, other in METHODS.items() if other.uses_backend)
            raise InputError(f"Method {method} uses no back end; --backend is for --method {users}.")
        if options:
            built_in.options(options)
    return options if backend is None else {**options, "backend": backend}


def _typed(value: str) -> Any:
    try:
        return json.loads(value)
    except (ValueError, RecursionError):
        return value
