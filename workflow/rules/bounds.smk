rule bounds:
    """Compute the paper's equation (11) and the quick valid bounds of each instance."""
    localrule: True
    input:
        instances=str(session.plan.instances_folder),
    output:
        bounds=str(session.plan.bounds_file),
    log:
        f"logs/bounds/{STUDY}.log",
    params:
        study=STUDY,
        code=code_digest("bounds", "kernels"),
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Computing the lower bounds"
    shell:
        stage("bounds")
