"""The ways to lay out setups: a grid goes in, and a `SetupTable` comes out for each set of machines.

Start with `choice`. A new layout gets a module beside `matrix`, `pairs` and `tiers`, and a branch there.
"""
