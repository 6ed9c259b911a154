"""Provers: in go an instance and a target makespan; out comes a schedule within it, or a proof that there is none.

Each technique has a file or a folder, and `subsets.py` is the simplest. `labelling/` proves rankings on timelines.
`methods/hybrid/table.py` says which of them run on an instance.
"""
