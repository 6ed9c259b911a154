"""What the bounds, the provers and the search all stand on.

In goes an `Instance`; out comes the same in whole steps, as arrays for compiled code (`network.py`, the place to
start). `jit.py` compiles and caches kernels, and `incumbent.py` holds the best schedule and bound of a run.
"""
