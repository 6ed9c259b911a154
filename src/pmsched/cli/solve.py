"""`pmsched solve`."""

import functools
import json
from typing import Any

import typer

from pmsched.cli import inputs, plan, schedules, searching, summary, terminal
from pmsched.cli.outputs import AsJson, Gantt, Output, Outputs
from pmsched.cli.progress import Watcher
from pmsched.formats.schedules.comparison import Comparison
from pmsched.formats.schedules.listed_dates import past_listed_dates
from pmsched.methods import solve
from pmsched.problem import MAKESPAN, InputError, Objective, Result, Schedule, Status


@inputs.with_table_options
def command(
    source: inputs.Source,
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    method: searching.Method = "hybrid",
    backend: searching.Backend = None,
    time_limit: searching.TimeLimit = None,
    work_limit: searching.WorkLimit = None,
    threads: searching.Threads = 1,
    seed: searching.Seed = 0,
    option: searching.MethodOptions = None,
    start: searching.Start = None,
    previous: schedules.Previous = None,
    freeze: schedules.Freeze = None,
    prefer_current: schedules.PreferCurrent = False,
    order: inputs.Order = None,
    as_json: AsJson = False,
    output: Output = None,
    gantt: Gantt = None,
    verbose: searching.Verbose = False,
    **table_options: Any,
) -> None:
    """Find the best schedule, by makespan or by due dates, and say how far from optimal it can be."""
    settings = searching.method_settings(method, backend, option or [], work_limit)
    objective = MAKESPAN if table_options["objective"] is None else Objective(table_options["objective"])
    if order is not None and start is None and previous is None:
        raise InputError("--order says how to read the schedule of --start or --previous, but there is none.")
    outputs = Outputs(output, gantt)
    outputs.check([source, setups, inputs.count_or_path(machines), start, previous, *table_options.values()])
    with terminal.showing_log(verbose):
        rolling: dict[str, Any] = {"previous": previous, "freeze": freeze, "prefer_current": prefer_current}
        situation = schedules.load_situation(
            source, setups, machines, table_options, schedule=start, order=order, **rolling
        )
        initial = None if start is None else schedules.load_start(start, situation, order, table_options)
        settings.update(method=method, objective=objective, time_limit=time_limit, threads=threads, seed=seed)
        if situation.replanning is None:
            search = functools.partial(solve, situation.instance, start=initial, **settings)
        else:
            from pmsched.planning import replan

            if table_options["objective"] is None:
                terminal.tell(
                    "The makespan is made least, whatever has to move for it. For a calmer plan, add "
                    f"--objective {'changes,tardiness' if situation.instance.has_due_dates else 'changes,makespan'}."
                )
            search = functools.partial(replan, situation.replanning, start=initial, **settings)
        watcher = Watcher()
        result = watcher.run(search)
        if watcher.interrupted:
            terminal.tell("Stopped by Ctrl-C.")
        comparison = None if result.schedule is None else situation.comparison(result.schedule)
        try:
            _report(result, situation, comparison, method, initial, as_json)
        finally:
            if result.schedule is None:
                outputs.report_unwritten()
            else:
                outputs.write(result, situation.details, comparison)
    if result.schedule is None:
        raise typer.Exit(1)


def _report(
    result: Result,
    situation: schedules.Situation,
    comparison: Comparison | None,
    method: str,
    start: Schedule | None,
    as_json: bool,
) -> None:
    if as_json:
        terminal.answer(json.dumps(result.to_dict() | situation.as_json()) + "\n")
    if (schedule := result.schedule) is None:
        if result.status is Status.INFEASIBLE:
            terminal.tell(f"Infeasible: no schedule exists. {result.reason}")
        else:
            advice = "a longer --time-limit" if method == "hybrid" else "--method hybrid"
            terminal.tell(f"No schedule was found in {result.runtime:.1f} s, though one may exist. Try {advice}.")
        return
    terminal.tell(*past_listed_dates(schedule))
    remarks = summary.reservation(len(situation.warnings))
    if start is not None:
        remarks.append(summary.saving(start, schedule, result.objective))
    if as_json:
        terminal.tell(*remarks)
    else:
        measures = plan.measures(schedule, all_four=not result.objective.is_plain_makespan)
        changes, quality = summary.changes(comparison), summary.quality(result, schedule)
        terminal.answer_lines([*plan.tables(schedule), *measures, *changes, quality, *remarks])
