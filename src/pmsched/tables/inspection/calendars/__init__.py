"""Recognising the tables of shifts, overtime and downtime.

`detection` tells which of them a sheet is, `headers` finds its header, and `roles` gives its columns theirs.
"""
