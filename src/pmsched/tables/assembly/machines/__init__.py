"""The machines, from wherever the tables speak of them.

Start with `choice`, which makes `machines.Machines`. `listing` reads their own table, `columns` their columns in the
jobs table, `eligibility` what each can run, and `exclusions` what it cannot.
"""
