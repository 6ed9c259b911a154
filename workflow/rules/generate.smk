rule generate:
    """Draw the instances, or read the user's, and write each as native JSON. One job does all: each takes milliseconds."""
    localrule: True
    output:
        instances=directory(session.plan.instances_folder),
    log:
        f"logs/generate/{STUDY}.log",
    params:
        study=STUDY,
    resources:
        local_cpus=1,
    conda:
        "../envs/pmsched.yaml"
    message:
        "Writing the instances to {output.instances}"
    shell:
        stage("generate")


rule instances:
    """Another name for the target `generate`."""
    input:
        instances=str(session.plan.instances_folder),
