"""`pmsched verify`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs, summary, terminal
from pmsched.cli.outputs import Gantt, Output, Outputs
from pmsched.formats.display import counted
from pmsched.problem import InvalidSchedule


@inputs.with_table_options
def command(
    source: inputs.Source,
    path: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A table of jobs and their machines, or the JSON of solve.")
    ],
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    order: inputs.Order = None,
    output: Output = None,
    gantt: Gantt = None,
    **table_options: Any,
) -> None:
    """Check a schedule, and give its makespan or each of its faults."""
    outputs = Outputs(output, gantt)
    outputs.check([source, setups, inputs.count_or_path(machines), path])
    with terminal.showing_log(verbose=False):
        instance = inputs.load_instance(source, setups, machines, path, table_options)
        try:
            schedule = inputs.load_schedule(path, instance, order, table_options)
        except InvalidSchedule as error:
            heading = f"The schedule has {counted(len(error.faults), 'fault')}:"
            terminal.answer_lines([heading, *(f"  {fault}" for fault in error.faults)])
            outputs.report_unwritten()
            raise typer.Exit(1) from None
        terminal.answer_lines([*summary.plan(schedule), "The schedule is valid."])
        outputs.write(schedule)
