"""Studies: a configuration goes in, and checked runs come out, in the store and as two Parquet files.

Start at the `Snakefile`, whose rules call `stages.py` and `job.py`. `planner.py` turns a configuration into a `Plan`
of `Task`s, `store.py` keeps their results, `supervisor.py` watches one run, and `session.py` decides what is out
of date. What is made from the Parquet files is in `pmsched.analysis`.
"""

from pmsched.study.layout import workflow_folder

SNAKEFILE = str(workflow_folder() / "Snakefile")  # for Snakemake's `module`
