"""Studies: their configuration, the store of runs, and what is made from the runs."""
