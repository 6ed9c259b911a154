"""Jobs and machines go in, and how long each job takes on each machine comes out.

Start with `times`. It finds the one `source` of the times, and reads it as `durations`, or as `rates` for quantities,
whose `measures` are converted.
"""
