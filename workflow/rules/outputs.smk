from pmsched.analysis import AUDIT_SCHEDULES

PARQUET = [str(session.plan.output / name) for name in ("runs.parquet", "traces.parquet")]
AUDITED = str(session.plan.output / AUDIT_SCHEDULES)
MAKE = f"{PYTHON} -m pmsched.study.outputs " + "{params.study:q} {params.targets}"

# The targets of one step share its start-up, which takes longer than a table does.
STEPS = {
    "tables": ["table1", "table2", "table3", "optimality"],
    "figures": ["figure1", "convergence", "profile"],
    "report": ["report"],
    "comparison": ["comparison"],
    "benchmark": ["benchmark"],
    "audit": ["audit"],
}


rule gather:
    """Collect the study's runs from the store."""
    localrule: True
    retries: 0
    input:
        session.done_markers,
    output:
        PARQUET,
        session.stamp,
    params:
        study=session.plan.name,
        targets="gather",
        plan=session.plan.stamp.stem,
    message:
        "Gathering the runs"
    shell:
        MAKE


rule search_audit:
    """Solve the audit's own instances."""
    localrule: True
    output:
        AUDITED,
    params:
        study=session.plan.name,
        targets="search-audit",
        code=session.analysis_code,
    resources:
        local_cpus=1,
    shell:
        MAKE


for step, targets in STEPS.items():
    needs_runs = step != "audit"

    rule:
        name:
            f"make_{step}"
        localrule: True
        input:
            PARQUET if needs_runs else AUDITED,
        output:
            session.files(*targets),
        params:
            study=session.plan.name,
            targets=targets,
            code=session.analysis_code,
        resources:
            local_cpus=1,
        shell:
            MAKE

    for target in targets:

        rule:
            name:
                target
            input:
                session.files(target),
                session.stamp if needs_runs else [],
