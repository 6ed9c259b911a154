from pmsched.study import resources as needs
from pmsched.study.session import check_threads
from pmsched.study.store import StoredRun

if session:
    # Unlike --cores, this cannot be set above the CPUs that are really there.
    workflow.register_resource("local_cpus", session.cpus)


def task(wildcards):
    return session.plan.tasks[wildcards.key] if session else StoredRun(wildcards.key).task()


def local_cpus(wildcards, threads):
    # A cluster job has no `onstart` to check this, nor has a dry run, for which one core is only the default.
    if not session or (workflow.dryrun and workflow.cores > 1):
        check_threads(task(wildcards), threads)
    return threads if session and workflow.local_exec else None


def is_grouped(wildcards):
    return needs.is_short(task(wildcards)) and not (session and workflow.local_exec)


rule solve:
    """Make one run, or go on from its checkpoint. The result stays beside the done marker, out of Snakemake's reach."""
    output:
        str(StoredRun("{key}").done_marker),
    wildcard_constraints:
        key="[0-9a-f]+",
    params:
        flags=lambda wildcards: "--grouped" if is_grouped(wildcards) else "",
    threads: lambda wildcards: task(wildcards).threads
    group:
        lambda wildcards: "short" if is_grouped(wildcards) else None
    resources:
        local_cpus=local_cpus,
        runtime=lambda wildcards, attempt: needs.runtime_minutes(task(wildcards), attempt),
        mem_mb=lambda wildcards, attempt: needs.memory_mb(task(wildcards), attempt),
        gurobi_licences=lambda wildcards: int(task(wildcards).backend == "gurobi"),
        runs_at_once=1,
    shell:
        f"exec {PYTHON} -m pmsched.study.job " + "{wildcards.key} {params.flags}"
