"""`pmsched promise`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from pmsched.cli import inputs, schedules, searching, summary, terminal
from pmsched.formats.schedules.listed_dates import past_listed_dates
from pmsched.problem.objective import Objective


@inputs.with_table_options
def command(
    source: inputs.Source,
    previous: Annotated[Path, typer.Option(metavar="PLAN", help="The plan with dates that the floor is working to.")],
    setups: inputs.Setups = None,
    machines: inputs.Machines = None,
    freeze: schedules.Freeze = None,
    prefer_current: schedules.PreferCurrent = False,
    method: searching.Method = "hybrid",
    backend: searching.Backend = None,
    time_limit: searching.TimeLimit = None,
    work_limit: searching.WorkLimit = None,
    threads: searching.Threads = 1,
    seed: searching.Seed = 0,
    option: searching.MethodOptions = None,
    order: inputs.Order = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")] = False,
    verbose: searching.Verbose = False,
    **table_options: Any,
) -> None:
    """Say when each new order can be done without harm to the others, and who slips if its due date is met."""
    from pmsched.planning import promise, promise_lines

    settings = searching.method_settings(method, backend, option or [], work_limit)
    objective = Objective(table_options["objective"] or "tardiness")
    with terminal.showing_log(verbose):
        rolling: dict[str, Any] = {"previous": previous, "freeze": freeze, "prefer_current": prefer_current}
        situation = schedules.load_situation(source, setups, machines, table_options, order=order, **rolling)
        assert situation.replanning is not None
        promises = promise(
            situation.replanning,
            objective,
            method=method,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            **settings,
        )
    offers = [offer for own in promises.values() for offer in (own.earliest, own.on_time) if offer is not None]
    terminal.tell(*[warning for offer in offers for warning in past_listed_dates(offer.plan)][:1])
    if as_json:
        terminal.answer(json.dumps({"orders": {name: own.to_dict() for name, own in promises.items()}}) + "\n")
    else:
        terminal.answer_lines([*promise_lines(promises), *summary.reservation(len(situation.warnings))])
