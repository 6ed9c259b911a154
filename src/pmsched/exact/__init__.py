"""Provers: in go an instance and a target makespan; out comes a schedule within it, or a proof that there is none.

Start at `prover.py`, which chooses the targets, and the bounds and provers that suit an instance.
"""
