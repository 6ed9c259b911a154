"""A pmsched study: config/README.md lists the keys, and docs/study.md says how to run it."""

from snakemake.utils import min_version

min_version("9.27")

from pmsched.study.session import PYTHON, Session

# A cluster job reads its task from the run store, so it needs no configuration and only one rule.
session = Session(workflow) if workflow.is_main_process else None


include: "workflow/rules/solve.smk"


if session:

    include: "workflow/rules/outputs.smk"

    from pmsched.analysis import DEFAULT_TARGETS

    rule all:
        """Make every table and figure, and the report."""
        default_target: True
        input:
            session.files(*DEFAULT_TARGETS),
            session.stamp,

    onstart:
        session.start()

    onsuccess:
        session.finish()

    onerror:
        session.fail()
