"""The sets for the total weighted tardiness."""

import re

import numpy as np

from pmsched.formats.benchmarks.lines import COUNT, Lines, Parsed
from pmsched.problem import Instance
from pmsched.problem.limits import check_size

CICIRELLO = re.compile(r"\s*Problem Instance:")
PESSOA = re.compile(rf"\s*{COUNT}[ \t]*[\r\n]\s*\d+[ \t]+\d[\d \t]*(?:[\r\n]|$)")

_OBJECTIVE = "The set's published values are for the objective tardiness."


def parse_cicirello(text: str) -> Parsed:
    lines = Lines(text)
    size = ""
    while (fields := lines.take("'Begin Problem Specification'")) != ["Begin", "Problem", "Specification"]:
        size = fields[-1] if fields[:2] == ["Problem", "Size:"] else size
    jobs = lines.count("the Problem Size above", size)
    check_size(jobs, 1)
    columns = []
    for title in ("Process Times:", "Weights:", "Duedates:"):
        lines.expect(title)
        columns.append(lines.wrapped(jobs, title.rstrip(":").lower()))
    lines.expect("Setup Times:")
    setup = np.full((jobs + 1, jobs), np.nan)  # the file's job -1, the machine's start, is the first row
    for _ in range(jobs**2):
        before, after, time = lines.row(3, "a setup")
        is_pair = before != after and -1 <= before < jobs and 0 <= after < jobs and not (before % 1 or after % 1)
        if not is_pair or not np.isnan(setup[int(before) + 1, int(after)]):
            raise lines.error(f"{before:g} and {after:g} are no new pair of different jobs, from -1 to {jobs - 1}.")
        setup[int(before) + 1, int(after)] = time
    lines.expect("End Problem Specification")
    lines.expect_end()
    processing, weight, due = columns
    return Instance(1, processing, np.nan_to_num(setup[1:]), setup[0], due=due, weight=weight), [_OBJECTIVE]


def parse_pessoa(text: str) -> Parsed:
    """On one machine, as the text does not say how many there are."""
    lines = Lines(text)
    jobs = int(lines.take("the number of jobs")[0])
    check_size(jobs, 1)
    processing, weight, due = (lines.wrapped(jobs, what) for what in ("processing times", "weights", "due dates"))
    lines.expect_end()
    return Instance(1, processing, due=due, weight=weight), [_OBJECTIVE]


def machines_in_name(name: str) -> int | None:
    """The 2 of "wt40-2m-11.txt"."""
    named = re.search(r"[-_](\d{1,4})m[-_.]", name)
    return int(named[1]) if named else None
