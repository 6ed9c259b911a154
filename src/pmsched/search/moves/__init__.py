"""A file per kind of move. `segments.py` prices and makes the changes that several of them share.

A kind of move is a kernel that changes `Tours` under a `Criterion` until its budget of work is spent or the record
is beaten, and returns the work done. `Annealing._anneal` gives each kind its share of a round, and
tests/search/test_moves.py checks each one's prices.
"""
