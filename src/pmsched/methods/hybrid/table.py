"""The table of workers: what runs on which instances, and for how long. `rows.py` explains the columns.

To add a worker, write its file under `workers/` and give it a row here, below the rows that provide what it needs.
"""

from pmsched.methods.hybrid.rows import Trait, Worker


def at_least(count: int) -> Trait:
    return Trait(f"{count:,} or more jobs", lambda analysis: analysis.jobs >= count)


def at_most(count: int, what: str = "jobs") -> Trait:
    """`what` is an attribute of the analysis."""
    return Trait(f"up to {count:,} {what}", lambda analysis: getattr(analysis, what) <= count)


def jobs_per_machine(least: int | None = None, most: int | None = None) -> Trait:
    words = f"{least} jobs per machine or more" if most is None else f"up to {most} jobs per machine"
    return Trait(words, lambda analysis: (least or 0) <= analysis.jobs / analysis.machines <= (most or analysis.jobs))


def arcs_up_to(count: int) -> Trait:
    return Trait(
        f"kinds of machine x jobs x jobs up to {count:,}", lambda analysis: analysis.kinds * analysis.jobs**2 <= count
    )


def ranks(*measures: str) -> Trait:
    return Trait(
        f"{' or '.join(measures)} ranked", lambda analysis: any(name in analysis.objective.ranking for name in measures)
    )


FEW_JOBS = Trait("few jobs", lambda analysis: analysis.few_jobs)
BY_JOB = Trait("by job", lambda analysis: analysis.by_job)
BY_FAMILY = Trait("by family", lambda analysis: analysis.by_family)
NOT_BY_FAMILY = Trait("not by family", lambda analysis: not analysis.by_family)
FEW_OR_BY_JOB = Trait("few jobs, or by job", lambda analysis: analysis.few_jobs or analysis.by_job)
IDENTICAL = Trait("several identical machines", lambda analysis: analysis.kinds == 1 < analysis.machines)
UNLIKE = Trait("unlike machines", lambda analysis: analysis.kinds > 1)
ALL_UNLIKE = Trait("no two machines alike", lambda analysis: analysis.kinds == analysis.machines)
FLOW_FITS = Trait(
    "kinds of machine x families up to 6,000, and that x families up to 2,000,000",
    lambda analysis: analysis.kinds * analysis.families <= min(6_000, 2_000_000 / analysis.families),
)
SETTLED_IN_MOMENTS = Trait(
    "up to 8 jobs, or up to 12 on up to 12 machines", lambda analysis: analysis.is_settled_in_moments
)
NOT_SETTLED_IN_MOMENTS = Trait(
    "over 12 jobs, or over 8 on over 12 machines", lambda analysis: not analysis.is_settled_in_moments
)
SETS_FIT = Trait("machines x 2^jobs up to 2^23", lambda analysis: analysis.machines << analysis.jobs <= 1 << 23)
FAMILY_SETS_FIT = Trait(
    "up to 16 families, and machines x 2^families up to 2^23",
    lambda analysis: analysis.given_families <= 16 and analysis.machines << analysis.given_families <= 1 << 23,
)
PRICING_FITS = BY_JOB, at_most(300), at_most(300, "machines"), arcs_up_to(2_500_000)

ONLY_MAKESPAN = ("makespan",)
# Spelt out, so that a new measure or constraint is refused until someone has taught it to a worker.
DATES_AND_RANKS = ("makespan", "tardiness", "late-jobs", "setup", "changes", "release", "shifts", "downtime", "frozen")

QUICK = 20.0  # the share of a bound that takes only moments, and that others wait for
NEAR = 5.0  # that of a prover near its proof, where the searches seldom find anything better

WORKERS = (
    Worker("lepst", "start", "makespan", (FEW_JOBS,), exact_for=ONLY_MAKESPAN),
    # Jobs in families
    Worker("family-insertion", "start", "makespan", (BY_FAMILY,), exact_for=ONLY_MAKESPAN),
    Worker("family-flow", "bound", "makespan", (BY_FAMILY, FLOW_FITS), relaxes=ONLY_MAKESPAN),
    Worker(
        "family-sets",
        "prover",
        "makespan",
        (BY_FAMILY, at_most(15, "families"), at_most(24, "machines"), at_most(2_000)),
        exact_for=ONLY_MAKESPAN,
        share=2.0,
    ),
    Worker("family-annealing", "search", "makespan", (BY_FAMILY,), exact_for=ONLY_MAKESPAN),
    # A matrix of setups by job
    Worker("insertion", "start", "makespan", (BY_JOB,), exact_for=ONLY_MAKESPAN),
    Worker("assignment", "bound", "makespan", (BY_JOB,), relaxes=ONLY_MAKESPAN, share=QUICK, provides=("prices",)),
    Worker("annealing", "search", "makespan", (BY_JOB,), exact_for=ONLY_MAKESPAN),
    Worker(
        "lagrangian",
        "search",
        "makespan",
        (BY_JOB, NOT_BY_FAMILY, UNLIKE, at_least(21), jobs_per_machine(most=20), arcs_up_to(20_000_000)),
        exact_for=ONLY_MAKESPAN,
        share=4.0,
        needs=("prices",),
    ),
    Worker(
        "column-generation",
        "bound",
        "makespan",
        PRICING_FITS,
        relaxes=ONLY_MAKESPAN,
        share=2.0,
        share_near_proof=NEAR,
        needs=("prices",),
        provides=("sequences",),
    ),
    Worker(
        "branch-and-price",
        "prover",
        "makespan",
        PRICING_FITS,
        exact_for=ONLY_MAKESPAN,
        share=0.5,
        share_near_proof=NEAR,
        needs=("prices", "sequences"),
    ),
    Worker(
        "branch-and-bound",
        "prover",
        "makespan",
        (BY_JOB, NOT_BY_FAMILY, IDENTICAL, at_least(21), at_most(400)),
        exact_for=ONLY_MAKESPAN,
        share=0.15,
        share_near_proof=NEAR,
        needs=("prices",),
    ),
    Worker(
        "circuits",
        "prover",
        "makespan",
        (BY_JOB, ALL_UNLIKE, at_most(3, "machines"), jobs_per_machine(least=15), at_least(21), at_most(500)),
        exact_for=ONLY_MAKESPAN,
        share=8.0,
        needs=("prices",),
    ),
    Worker("subsets", "prover", "makespan", (FEW_OR_BY_JOB, at_most(20)), exact_for=ONLY_MAKESPAN, share=0.2),
    # Dates, calendars and rankings
    Worker("due-order", "start", "timelines", (SETTLED_IN_MOMENTS,), exact_for=DATES_AND_RANKS),
    Worker("dispatching", "start", "timelines", (NOT_SETTLED_IN_MOMENTS,), exact_for=DATES_AND_RANKS),
    Worker("capacity", "bound", "timelines", relaxes=DATES_AND_RANKS, share=QUICK, provides=("earliest ends",)),
    Worker("timeline-search", "search", "timelines", (NOT_SETTLED_IN_MOMENTS,), exact_for=DATES_AND_RANKS),
    Worker(
        "time-indexed",
        "bound",
        "timelines",
        (ranks("tardiness", "late-jobs"), at_least(13), at_most(1_500)),
        relaxes=DATES_AND_RANKS,
        share=0.25,
        needs=("earliest ends",),
    ),
    Worker("total-setup", "bound", "timelines", (ranks("setup"), at_least(13)), relaxes=DATES_AND_RANKS, share=0.25),
    Worker(
        "family-setup",
        "bound",
        "timelines",
        (ranks("setup"), at_least(13), FAMILY_SETS_FIT),
        relaxes=DATES_AND_RANKS,
        share=0.25,
    ),
    Worker("labelling", "prover", "timelines", (at_most(16), SETS_FIT), exact_for=DATES_AND_RANKS, share=4.0),
)
