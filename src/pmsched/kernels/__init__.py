"""What the bounds, the provers and the search all stand on.

In goes an `Instance`; out comes the same in whole steps, as arrays for compiled code (`network.py`, the place to
start). `incumbent.py` holds the best schedule and bound of a run. `jit.py` compiles kernels, and `cache.py` keeps them
on disk under their `fingerprint.py`.
"""
