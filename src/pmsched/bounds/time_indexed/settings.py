"""The numbers that decide how strong and how quick the bound is. None of them bears on whether it holds."""

MOST_FAMILIES = 150  # a step costs families x families. With more, each job is only charged its least setup
MOST_CELLS = 6_000_000  # of 8 bytes, in the tables of paths

# Work is counted in the time sharing's units, of about 1.5 ns. A round is one path on each kind of machine.
WORK_PER_PAUSE = 2_000_000
WORK_PER_ROUND = 60_000  # what NumPy adds to the kernels' time

# The first size that fits is taken: (most steps in a typical job, most jobs in a family, most work in a round).
# Rounding takes half a step off every job, and at 15 steps a job that alone can halve the bound. So large families are
# cut into parts before the grid gets coarse.
_ALL = 1_000_000
SIZES = (
    (1024, _ALL, 1_000_000),
    (256, _ALL, 8_000_000),
    (128, _ALL, 60_000_000),
    (128, 32, 60_000_000),
    (64, 32, 150_000_000),
    *((steps, 16, 300_000_000) for steps in (64, 32, 16, 8)),
)
# The most work in a round, for each second of the time limit. With its fifth of the time the bound then has ten rounds.
# Fewer would give nothing, and the search has a use for the time.
ROUND_PER_SECOND = 13_000_000

# No prize is above so many times the best known value, so that one huge weight does not round the other costs to 0.
HIGHEST_PRIZE = 1_000

# The first step, as a part of a typical prize. A case starts from its parent's prizes, which are nearly right.
FIRST_STRIDE, CASE_STRIDE = 0.2, 0.05
# The first ascent ends when so many rounds have closed less than this part of the gap.
PATIENCE, LEAST_GAIN = 60, 0.01

MOST_JOBS_TO_BRANCH = 64  # at 30 jobs a second closes most of the gap, and at 60 a twentieth of it
ROUNDS_PER_CASE = 20  # from 14 to 40 do equally well
MOST_CASES = 20_000  # each keeps its prizes
# When choosing where to branch, a dispute over a job's machine counts as one over its end by so many jobs' durations.
# Each kind of split alone leaves twice the gap on some plants.
MACHINE_DISPUTE = 4.0
