rule gather:
    """Collect the study's runs from the store."""
    localrule: True
    retries: 0
    input:
        done_markers=session.done_markers,
        # The rows name the instance files, which must exist also when the store has every run.
        bounds=str(session.plan.bounds_file),
    output:
        runs=str(session.plan.output / "runs.parquet"),
        traces=str(session.plan.output / "traces.parquet"),
    log:
        f"logs/gather/{STUDY}.log",
    params:
        study=STUDY,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Gathering the runs"
    shell:
        stage("gather")
