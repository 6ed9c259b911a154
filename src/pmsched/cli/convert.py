"""`pmsched convert`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs, terminal
from pmsched.cli.outputs import cannot_write, check_writable
from pmsched.formats import native
from pmsched.problem import InputError, Instance


@inputs.with_table_options
def command(
    source: inputs.Source,
    target: Annotated[
        Path, typer.Argument(metavar="OUTPUT", help="A workbook (.xlsx), native JSON (.json), or the MILP (.mps, .lp).")
    ],
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    **table_options: Any,
) -> None:
    """Write the input as it was understood, to check it and to carry on from it; or write its MILP."""
    sources = [source, setups, inputs.count_or_path(machines), *table_options.values()]
    check_writable("The output", target, [".xlsx", ".json", ".mps", ".lp"], sources)
    instance = inputs.load_instance(source, setups, machines, None, table_options)
    try:
        if target.suffix.lower() == ".json":
            native.write(instance, target)
            terminal.tell(f"Wrote {target}.")
        elif target.suffix.lower() != ".xlsx":
            from pmsched.methods.model_file import write_model

            with terminal.showing_log(verbose=False):
                write_model(instance, target, table_options["objective"] or "makespan")
            terminal.tell(f"Wrote {target}.")
        else:
            _write_workbook(instance, target, source)
    except OSError as error:
        raise InputError(f"{target}: {cannot_write(error)}") from None


def _write_workbook(instance: Instance, target: Path, source: Path) -> None:
    from pmsched.tables.template.layout import stated_unit
    from pmsched.tables.template.workbook import is_dated, write_workbook

    hints = []
    if instance.plan_start is not None:
        start = instance.plan_start.isoformat(" ").removesuffix(":00")
        hints.append(f'To plan by its dates, read it with --plan-start "{start}".')
    elif is_dated(instance):
        hints.append("To plan by its dates, read it with --objective.")
    if instance.unit and not stated_unit(instance):
        hints.append(f"Its times are in {instance.unit!r}, which a table cannot state.")
    write_workbook(instance, target, [f"This is {source.name} as pmsched understood it.", *hints])
    terminal.tell(f"Wrote {target}.", *hints)
