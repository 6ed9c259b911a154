"""`pmsched generate`."""

from typing import Annotated

import typer

from pmsched.cli import terminal
from pmsched.formats import native
from pmsched.problem import GROUPS, generate


def command(
    jobs: Annotated[int, typer.Option(metavar="N", help="How many jobs.")],
    machines: Annotated[int, typer.Option(metavar="M", help="How many identical machines.")],
    group: Annotated[str, typer.Option(metavar="NAME", help=f"How long the setups are: {', '.join(GROUPS)}.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed of the study.")] = 1,
    replication: Annotated[int, typer.Option(metavar="R", min=1, help="Which instance of its cell.")] = 1,
) -> None:
    """Print one of the paper's random instances, as JSON."""
    instance = generate(jobs=jobs, machines=machines, group=group, seed=seed, replication=replication)
    terminal.answer(native.dumps(instance))
