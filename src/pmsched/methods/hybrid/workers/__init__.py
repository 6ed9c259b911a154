"""A file for each row of `table.py`, named after it.

Each has one function, ``work(workspace, seed)``: a generator that hands schedules and bounds to the workspace's
incumbent, and yields the work done every few milliseconds. A unit of work is a nanosecond or two. The kernels that
the file imports are compiled before the clock starts, and only for instances that its row suits.
"""
