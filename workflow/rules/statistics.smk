rule statistics:
    """Compute every number that the tables and figures show."""
    localrule: True
    input:
        runs=str(session.plan.output / "runs.parquet"),
        traces=str(session.plan.output / "traces.parquet"),
    output:
        statistics=session.files(*analysis.STATISTICS),
    log:
        f"logs/statistics/{STUDY}.log",
    params:
        study=STUDY,
        code=ANALYSIS_CODE,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Computing the statistics"
    shell:
        stage("statistics")
