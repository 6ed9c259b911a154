"""What is made only on request: the study beside the paper, a benchmark file, and the audit of the paper."""


rule comparison:
    """Set the study beside the paper's published values."""
    localrule: True
    input:
        runs=str(session.plan.output / "runs.parquet"),
    output:
        **reported("The paper", "comparison"),
    log:
        f"logs/comparison/{STUDY}.log",
    params:
        study=STUDY,
        targets="comparison",
        code=ANALYSIS_CODE,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Comparing with the paper"
    shell:
        stage("draw")


rule benchmark:
    """Write each instance's best schedule and bound."""
    localrule: True
    input:
        runs=str(session.plan.output / "runs.parquet"),
    output:
        **reported("The paper", "benchmark"),
    log:
        f"logs/benchmark/{STUDY}.log",
    params:
        study=STUDY,
        targets="benchmark",
        code=ANALYSIS_CODE,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Writing the benchmark file"
    shell:
        stage("draw")


rule search_audit:
    """Solve the audit's own instances."""
    localrule: True
    output:
        schedules=session.files(analysis.AUDIT_SCHEDULES),
    log:
        f"logs/search_audit/{STUDY}.log",
    params:
        study=STUDY,
        code=ANALYSIS_CODE,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Solving the audit's instances"
    shell:
        stage("search-audit")


rule audit:
    """Recompute three points of the paper."""
    localrule: True
    input:
        schedules=session.files(analysis.AUDIT_SCHEDULES),
    output:
        **reported("The paper", "audit"),
    log:
        f"logs/audit/{STUDY}.log",
    params:
        study=STUDY,
        targets="audit",
        code=ANALYSIS_CODE,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Writing the audit"
    shell:
        stage("draw")
