"""The sets for the makespan on parallel machines."""

import re

import numpy as np

from pmsched.formats.benchmarks.lines import COUNT, Lines, Parsed
from pmsched.problem import Instance
from pmsched.problem.limits import check_size

VALLADA_RUIZ = re.compile(rf"\s*{COUNT}[ \t]+(?P<m>{COUNT})[ \t]+1[ \t]*[\r\n]\s*(?P=m)[ \t]*(?:[\r\n]|$)")
PCMAX = re.compile(r"\s*p[ \t]+p_cmax\b")
RABADI = re.compile(rf"\s*{COUNT}[ \t]*[\r\n]\s*{COUNT}[ \t]*[\r\n]")


def parse_vallada_ruiz(text: str) -> Parsed:
    lines = Lines(text)
    jobs, machines = map(int, lines.take("the header")[:2])
    check_size(jobs, machines, machines)
    lines.take("the number of machines")
    processing = np.empty((machines, jobs))
    for job in range(jobs):
        pairs = lines.row(2 * machines, f"the machines and times of job {job + 1}")
        if sorted(pairs[::2]) != list(range(machines)):
            raise lines.error(f"each machine from 0 to {machines - 1} must appear once.")
        processing[pairs[::2].astype(int), job] = pairs[1::2]
    lines.expect("SSD")
    setup = np.empty((machines, jobs, jobs))
    for machine in range(machines):
        lines.expect(f"M{machine}")
        for job in range(jobs):
            setup[machine, job] = lines.row(jobs, f"the setups after job {job + 1} in M{machine}")
    lines.expect_end()
    return Instance(machines, processing, setup, machine_names=[f"M{at}" for at in range(machines)]), []


def parse_pcmax(text: str) -> Parsed:
    lines = Lines(text)
    header = lines.take("the header")
    if len(header) != 4:
        raise lines.error("the header must be 'p p_cmax JOBS MACHINES'.")
    jobs, machines = lines.count("the jobs", header[2]), lines.count("the machines", header[3])
    check_size(jobs, machines)
    times = lines.wrapped(jobs + 1, "numbers (the times and a closing 0)")
    if times[-1] != 0:
        raise lines.error(f"a 0 must close the list of {jobs} times, got {times[-1]:g}.")
    lines.expect_end()
    return Instance(machines, times[:-1]), []


def parse_rabadi(text: str) -> Parsed:
    lines = Lines(text)
    machines, jobs = int(lines.take("the machines")[0]), int(lines.take("the jobs")[0])
    check_size(jobs, machines, machines)
    processing = np.transpose([lines.row(machines, f"the times of job {job + 1}") for job in range(jobs)])
    setup = np.array([lines.wrapped(jobs**2, f"setups of machine {at + 1}") for at in range(machines)])
    lines.expect_end()
    setup = setup.reshape(machines, jobs, jobs)
    instance = Instance(machines, processing, setup, initial_setup=setup.diagonal(axis1=1, axis2=2))
    return instance, ["The diagonal of each matrix is the setup before that machine's first job."]
