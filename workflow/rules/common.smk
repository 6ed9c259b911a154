"""The study that this call is for, and the functions that its rules share."""

import inspect
import re

from pmsched.study import layout
from pmsched.study.planning import resources as needs
from pmsched.study.commands import code_digest, python_module
from pmsched.study.planning.plan import JobName, Plan
from pmsched.study.planning.preflight import check_threads
from pmsched.study.snakemake_internals import default_resource, uses_conda

session = None

if workflow.is_main_process:
    # Each of thousands of cluster jobs reads this file too, and needs neither.
    from pmsched import analysis
    from pmsched.study.session import Session

    session = Session(workflow, config)
    STUDY = session.plan.name
    TABLES = [name for name in session.plan.usual_targets if name in analysis.TABLES]
    FIGURES = [name for name in session.plan.usual_targets if name in analysis.FIGURES]
    ANALYSIS_CODE = code_digest("analysis", "plots")

    # Unlike --cores, this cannot be set above the CPUs that are really there.
    workflow.register_resource("local_cpus", session.cpus)


def command(module):
    """The start of a rule's shell command, with its braces escaped."""
    return python_module(module, in_conda=uses_conda(workflow)).replace("{", "{{").replace("}", "}}")


def stage(name):
    """The shell command of a stage. What it prints goes to its log and to the terminal."""
    targets = " {params.targets}" if name == "draw" else ""
    return f"{command('pmsched.study.stages')} {name} {{params.study:q}}{targets} 2>&1 | tee {{log:q}} >&2"


def reported(category, *targets):
    """The targets' files by name, with the one that `snakemake --report` can show marked for it."""
    files = {}
    for target in targets:
        paths = session.outputs(target)
        shown = report(paths[0], caption=f"../report/{target}.rst", category=category, labels={"name": target})
        files[f"{target}_files"] = [shown, *paths[1:]]
    return files


def plan_of(wildcards):
    return session.plan if session else Plan.load_once(wildcards.study)


def planned(wildcards):
    return plan_of(wildcards).jobs[JobName(wildcards.study, wildcards.instance, wildcards.method)]


def task(wildcards):
    return planned(wildcards).task


def per_job(function):
    """Snakemake asks for a function's signature three times per job, which would be a quarter of a dry run."""
    function.__signature__ = inspect.signature(function)
    return function


def by_task(function):
    """A number that follows from a job's task: a constant if all tasks agree, which spares Snakemake the calls."""
    values = set(map(function, session.plan.tasks.values())) if session else ()
    return values.pop() if len(values) == 1 else per_job(lambda wildcards, attempt=1: function(task(wildcards)))


@per_job
def instance_file(wildcards):
    return str(plan_of(wildcards).instance_file(planned(wildcards).instance))


@per_job
def local_cpus(wildcards, threads):
    # A cluster job has no `onstart` to check this, nor has a dry run, for which one core is only the default.
    if not session or (workflow.dryrun and workflow.cores > 1):
        check_threads(task(wildcards), threads)
    return threads if session and workflow.local_exec else None


def is_grouped(wildcards):
    """The members of a group must agree on their resources, so a method that has its own goes alone."""
    if session and workflow.local_exec:
        return False
    run = planned(wildcards)
    return needs.is_short(run.task) and not run.resources


@per_job
def job_flags(wildcards):
    """What is no part of a run's key, and so may differ between studies that share the run."""
    own = task(wildcards)
    memory = f" --memory-limit {own.memory_limit}" if own.memory_limit else ""
    return f"--failures {own.failures}{memory}{' --grouped' if is_grouped(wildcards) else ''}"


def with_methods_own(**usual):
    """A run's resources are those in its method's entry, else the usual ones."""

    def resource(name):
        def value(wildcards, input, attempt, threads, rulename):
            if name in (asked := needs.asked_for(planned(wildcards))):
                return asked[name]
            if name in usual:
                return usual[name](wildcards, attempt) if callable(usual[name]) else usual[name]
            job = {"input": input, "attempt": attempt, "threads": threads, "rulename": rulename}
            return default_resource(workflow, name, wildcards, **job)

        return value

    resources = usual | {name: resource(name) for name in (session.resource_names if session else ())}
    return {name: per_job(value) if callable(value) else value for name, value in resources.items()}
