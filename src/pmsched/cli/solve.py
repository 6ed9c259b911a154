"""`pmsched solve`."""

import functools
import inspect
import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs, plan, summary, terminal
from pmsched.cli.outputs import PANEL, AsJson, Gantt, Output, Outputs
from pmsched.cli.progress import Watcher
from pmsched.methods import BACKENDS, METHODS, find_method, solve
from pmsched.problem import InputError, Result, Schedule, Status
from pmsched.problem.objective import Objective

_search = functools.partial(typer.Option, rich_help_panel="Search", show_default=False)
_answer = functools.partial(typer.Option, rich_help_panel=PANEL)


@inputs.with_table_options
def command(
    source: inputs.Source,
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    method: Annotated[
        str, _search(metavar="NAME", help=f"{', '.join(METHODS)} (the default), or your own module:function.")
    ] = "hybrid",
    backend: Annotated[
        str | None, _search(metavar="NAME", help=f"For milp and local-branching: {', '.join(BACKENDS)}; else cpsat.")
    ] = None,
    time_limit: Annotated[
        float | None, _search(metavar="SECONDS", help="Stop after this long; else 10 s, or at the work limit.")
    ] = None,
    work_limit: Annotated[
        float | None, _search(metavar="UNITS", help="Stop hybrid after this much work, so that a run is repeatable.")
    ] = None,
    threads: Annotated[int, _search(metavar="N", help="How many cores to use; else 1.")] = 1,
    seed: Annotated[int, _search(metavar="N", help="Seed of the search; else 0.")] = 0,
    option: Annotated[
        list[str] | None, _search(metavar="KEY=VALUE", help="A parameter of the method, such as k=10. Repeatable.")
    ] = None,
    start: Annotated[
        Path | None, _search(metavar="SCHEDULE", help="Begin from this schedule; the result is never worse.")
    ] = None,
    order: inputs.Order = None,
    as_json: AsJson = False,
    output: Output = None,
    gantt: Gantt = None,
    verbose: Annotated[bool, _answer("--verbose", "-v", help="Show the method's log.")] = False,
    **table_options: Any,
) -> None:
    """Find the best schedule, by makespan or by due dates, and say how far from optimal it can be."""
    settings = _method_settings(method, backend, option or [], work_limit)
    if (objective := table_options["objective"]) is not None:
        settings["objective"] = Objective(objective)
    if order is not None and start is None:
        raise InputError("--order says how to read the schedule of --start, but there is none.")
    outputs = Outputs(output, gantt)
    outputs.check([source, setups, inputs.count_or_path(machines), start, *table_options.values()])
    with terminal.showing_log(verbose):
        instance = inputs.load_instance(source, setups, machines, start, table_options)
        initial = None if start is None else inputs.load_start(start, instance, order, table_options)
        watcher = Watcher()
        settings.update(time_limit=time_limit, threads=threads, seed=seed, start=initial)
        result = watcher.run(functools.partial(solve, instance, method, **settings))
        if watcher.interrupted:
            terminal.tell("Stopped by Ctrl-C.")
        try:
            _report(result, method, initial, as_json)
        finally:
            if result.schedule is None:
                outputs.report_unwritten()
            else:
                outputs.write(result)
    if result.schedule is None:
        raise typer.Exit(1)


def _method_settings(method: str, backend: str | None, pairs: list[str], work_limit: float | None) -> dict[str, Any]:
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


def _report(result: Result, method: str, start: Schedule | None, as_json: bool) -> None:
    if as_json:
        terminal.answer(json.dumps(result.to_dict()) + "\n")
    if (schedule := result.schedule) is None:
        if result.status is Status.INFEASIBLE:
            terminal.tell(f"Infeasible: no schedule exists. {result.reason}")
        else:
            advice = "a longer --time-limit" if method == "hybrid" else "--method hybrid"
            terminal.tell(f"No schedule was found in {result.runtime:.1f} s, though one may exist. Try {advice}.")
        return
    saving = [] if start is None else [summary.saving(start, schedule, result.objective)]
    if as_json:
        terminal.tell(*saving)
    else:
        measures = plan.measures(schedule, all_four=not result.objective.is_plain_makespan)
        terminal.answer_lines([*plan.tables(schedule), *measures, summary.quality(result, schedule), *saving])
