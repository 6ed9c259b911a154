"""Jobs and machines go in, and how long each job takes on each machine comes out.

Start with `times`. It gathers the `sources`, and reads them as `durations`, perhaps of `batches`, or as `rates`
and quantities, whose `measures` are converted.
"""
