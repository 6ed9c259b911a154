"""The numbers that decide how strong and how quick the bound is. None of them affects its validity."""

MOST_JOBS = 1_500  # the ascent keeps a matrix of jobs x jobs
MOST_FAMILIES = 150  # a step costs families x families. With more, each job is only charged its least setup

# The first of these that fits is taken: (steps in a typical job, jobs in a family, work for one path on each grid).
# Rounding takes half a step off each job, which a plant with few late jobs feels down to 100 steps a job. An ascent
# needs about as many rounds of paths as there are jobs.
SIZES = (
    (1024, MOST_JOBS, 1_000_000),
    (256, MOST_JOBS, 8_000_000),
    *((steps, MOST_JOBS, 30_000_000) for steps in (128, 64)),
    *((64, jobs, 30_000_000) for jobs in (64, 32, 16)),
    *((steps, 16, 60_000_000) for steps in (32, 16, 8)),
)
MOST_WORK_PER_PAUSE = 12_000_000
MOST_CELLS = 3_000_000  # of 8 bytes, in the tables of paths

# Fitted to the time of a path. Starting a loop over a job's ends costs as much as so many steps of it.
WORK_PER_JOB_PAIR, WORK_PER_FAMILY_PAIR, STEPS_PER_LOOP, PAIRS_PER_JOB = 0.08, 0.2, 50, 5
WORK_PER_ROUND = 60_000  # what NumPy adds

# No prize is above this many times the best known value, so that one huge weight does not round the other costs to 0.
HIGHEST_PRIZE = 1_000

# The ascent. Factors from 3 to 6 shrink the space equally well, and 2 is slower.
SHRINKING = 3.0
FIRST_STRIDE, BRANCH_STRIDE = 0.3, 0.05  # as a part of a typical prize
# The first ascent ends when so many rounds have closed less than this part of the gap.
PATIENCE, LEAST_GAIN = 60, 0.01

BRANCH_ROUNDS = 25
MOST_JOBS_TO_BRANCH = 100
MOST_OPEN_CASES = 20_000  # each keeps its prizes
KIND = 1.0
