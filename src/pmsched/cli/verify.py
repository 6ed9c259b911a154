"""`pmsched verify`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs, plan, schedules, summary, terminal
from pmsched.cli.outputs import AsJson, Gantt, Output, Outputs
from pmsched.formats.display import counted
from pmsched.formats.schedules.listed_dates import past_listed_dates
from pmsched.formats.schedules.writing import summarise
from pmsched.problem import InvalidSchedule
from pmsched.problem.objective import Objective


@inputs.with_table_options
def command(
    source: inputs.Source,
    path: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of jobs and their machines, or the JSON of solve.")
    ],
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    previous: schedules.Previous = None,
    freeze: schedules.Freeze = None,
    prefer_current: schedules.PreferCurrent = False,
    move: Annotated[
        list[str] | None,
        typer.Option(metavar="ORDER,LINE,PLACE", help="First move an order to this place, from 1. Repeatable."),
    ] = None,
    order: inputs.Order = None,
    as_json: AsJson = False,
    output: Output = None,
    gantt: Gantt = None,
    **table_options: Any,
) -> None:
    """Check a schedule, and give its measures or each of its faults."""
    outputs = Outputs(output, gantt)
    outputs.check([source, setups, inputs.count_or_path(machines), path, previous, *table_options.values()])
    objective = None if table_options["objective"] is None else Objective(table_options["objective"])
    with terminal.showing_log(verbose=False):
        rolling: dict[str, Any] = {"previous": previous, "freeze": freeze, "prefer_current": prefer_current}
        situation = schedules.load_situation(source, setups, machines, table_options, schedule=path, **rolling)
        if objective is not None:
            objective.check_against(situation.instance)
        try:
            schedule = schedules.load_schedule(path, situation, order, table_options)
            if move:
                from pmsched.planning.editing import with_moves

                schedule = with_moves(schedule, move)
        except InvalidSchedule as error:
            if as_json:
                terminal.answer(json.dumps({"faults": list(error.faults)}) + "\n")
            else:
                heading = f"The schedule has {counted(len(error.faults), 'fault')}:"
                terminal.answer_lines([heading, *(f"  {fault}" for fault in error.faults)])
            outputs.report_unwritten()
            raise typer.Exit(1) from None
        comparison = situation.comparison(schedule)
        terminal.tell(*past_listed_dates(schedule))
        if as_json:
            terminal.answer(json.dumps(summarise(schedule) | {"faults": []} | situation.as_json()) + "\n")
        else:
            measures = plan.measures(schedule, all_four=objective is not None)
            terminal.answer_lines(
                [*plan.tables(schedule), *measures, *summary.changes(comparison), "The schedule is valid."]
            )
        outputs.write(schedule, situation.details, comparison)
