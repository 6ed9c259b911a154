"""Branch and bound on the assignment relaxation (after Carpaneto, Dell'Amico and Toth, 1995), for identical machines.

Within a target, the machines' idle times and the arcs' reduced costs add up to exactly the *slack*: the machines times
the target, less the assignment bound's total. Where that is small, few arcs can be afforded and every machine must be
nearly full, which settles targets that the linear programmes leave open.

Start at `tree.py`. `mending.py` keeps the assignment optimal as arcs are barred, `completion.py` bounds the end of a
sequence, `memory.py` holds the dead ends, and `restarts.py` chooses the targets and the length of each attempt.
"""
