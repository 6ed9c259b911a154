"""The timing rule with dates in exact fractions, brute force on it, and seeded instances as `Instance` arguments.

Nothing here shares code with the checker or a solver.
"""

import functools
import itertools
import math
import random
from collections import defaultdict
from fractions import Fraction

from pmsched import Instance

MEASURES = ("makespan", "tardiness", "late-jobs", "setup")
RANKINGS = [ranking for size in range(1, 5) for ranking in itertools.permutations(MEASURES, size)]
ALL_MEASURES = (*MEASURES, "changes")  # of a plant with a previous plan
RANKINGS_WITH_CHANGES = [r for size in range(1, 6) for r in itertools.permutations(ALL_MEASURES, size)]


def random_plant(seed, min_jobs=1, max_jobs=5, max_machines=3, without=()):
    """Small numbers, so that work often ends exactly with a shift or on a due date. Times are in a random unit."""
    rng = random.Random(seed)
    n, m = rng.randint(min_jobs, max_jobs), rng.randint(1, max_machines)
    unit = rng.choice([1, 1, 1, 1000, Fraction(1, 10), Fraction(1, 3), Fraction(7, 60), math.pi / 4 * 1.0000001**seed])

    def has(feature, share=0.5):
        return rng.random() < share and feature not in without

    zero, forbidden = 0.4 * has("zero", 0.3), 0.2 * has("forbidden", 0.25)

    def times(count, low, high, forbidden=0.0):
        values = (0 if rng.random() < zero else rng.randint(low, high) * Fraction(unit) for _ in range(count))
        return [None if rng.random() < forbidden else value for value in values]

    def by_machine(make, differ):
        shared = make()
        return [make() if differ else shared for _ in range(m)]

    def shifts():
        period = rng.randint(4, 14)
        edges = [edge * Fraction(unit) for edge in sorted(rng.sample(range(period + 1), rng.choice([2, 2, 4])))]
        pattern = {"period": period * Fraction(unit), "work": list(zip(edges[::2], edges[1::2], strict=True))}
        return pattern if rng.random() < 0.8 else None

    def stops():
        return [[begin, begin + times(1, 1, 9)[0]] for begin in times(rng.randint(0, 2), 0, 20)]

    alike, size, span = has("identical", 0.4), n, max(3, 9 * n // m)
    barred = 0.25 * (not alike and has("eligibility"))
    plant = {"machines": m, "processing": by_machine(lambda: times(n, 1, 8, barred), not alike and has("unrelated"))}
    if has("family"):
        size = rng.randint(1, 4)
        plant["family"] = [rng.randrange(size) for _ in range(n)]
    longest = rng.choice([3, 12]) * has("setup", 0.85)
    plant["setup"] = by_machine(
        lambda: [times(size, 0, longest, forbidden) for _ in range(size)], not alike and has("machine-setups")
    )
    for key in "initial_setup", "final_setup":
        if has(key, 0.4):
            plant[key] = by_machine(lambda: times(n, 0, 6, forbidden / 2), not alike)
    if has("release"):
        plant["release"] = [release * (rng.random() < 0.6) for release in times(n, 0, span)]
    if has("due", 0.95):
        plant["due"] = times(n, -2, span, 0.15)
    if has("weight"):
        step = rng.choice([1, Fraction(1, 10), Fraction(math.e)])
        plant["weight"] = [rng.randint(0, 5) * step for _ in range(n)]
    if has("shifts"):
        plant["shifts"] = by_machine(shifts, not alike)
    if has("downtime", 0.4):
        plant["downtime"] = by_machine(stops, not alike)
    if has("frozen", 0.25):
        plant["frozen"] = [[] for _ in range(m)]
        for job in rng.sample(range(n), rng.randint(1, min(n, 3))):
            plant["frozen"][rng.randrange(m)].append(job)
    return plant


def sparse_plant(seed, jobs=12):
    """So few jobs may follow each one that brute force reaches many jobs. It has a schedule."""
    rng = random.Random(f"sparse {seed}")
    plant = random_plant(seed, jobs, jobs, 2, without=("family", "forbidden", "eligibility", "frozen"))
    allowed = {*itertools.pairwise(rng.sample(range(jobs), jobs))}
    allowed |= {(job, after) for job in range(jobs) for after in rng.sample(range(jobs), 2)}
    setup = [
        [[time if (job, after) in allowed else None for after, time in enumerate(row)] for job, row in enumerate(rows)]
        for rows in plant["setup"]
    ]
    return with_previous_plan(plant | {"setup": setup}, seed)


def plant_with_ties(seed, max_jobs=5):
    """Many schedules tie exactly in the tardiness, or all but tie, and floating point rounds their sums differently.

    Times have no common step or are huge, weights are huge or have no step, and the clock may start far from 0.
    """
    rng = random.Random(f"ties {seed}")
    n, m, has_step = rng.randint(3, max_jobs), rng.choice([1, 1, 2, 3]), rng.random() < 0.4
    size = rng.choice([10**8, 10**11]) if has_step else 50

    def time(share=1.0):
        return Fraction(rng.randint(1, int(size * share)) if has_step else rng.uniform(0.1, 1) * size * share)

    durations = [time() for _ in range(n)]
    start = Fraction(rng.choice([0, 0, 10**4, 10**7]) * (1 if has_step else 0.1 * math.pi))
    changeover = rng.choice([0, 0, time(0.1)])  # the same between all jobs, so that their order does not matter
    plant = {
        "machines": m,
        "processing": [durations] * m,
        "setup": [[[changeover] * n] * n] * m,
        "final_setup": [[time(0.1) for _ in range(n)] for _ in range(m)],
        "release": [start] * n,
    }
    if rng.random() < 0.5:  # with weights in proportion to the durations, every order has the same tardiness
        nudges = [rng.choice([0, 0, 0, 1, -1]) * has_step for _ in range(n)]
        weights = [max(1, p + changeover + nudge) for p, nudge in zip(durations, nudges, strict=True)]
        plant |= {"due": [start] * n, "weight": [Fraction(float(weight)) for weight in weights]}
    else:  # only the last job is late, by very little, whichever it is
        end = start + sum(durations[::m]) + changeover * (len(durations[::m]) - 1)
        due = end - rng.randint(1, 10**6) if has_step else Fraction(float(end) - rng.choice([1e-3, 0.5]))
        weight = Fraction(rng.choice([1, 10**9, 10**12 - 11]))
        plant |= {"due": [due] * n, "weight": [weight - (weight > 1 and rng.random() < 0.2) for _ in range(n)]}
    if rng.random() < 0.3:
        plant["shifts"] = [{"period": Fraction(3 * size), "work": [(Fraction(0), Fraction(size))]}] * m
        plant["release"], plant["due"] = [Fraction(0)] * n, [Fraction(float(due - start)) for due in plant["due"]]
    if rng.random() < 0.3:
        plant["frozen"] = [[rng.randrange(n)], *[[] for _ in range(m - 1)]]
    return with_previous_plan(plant, seed) if rng.random() < 0.4 else plant


def with_previous_plan(plant, seed):
    """The plant with a previous plan that may lack jobs, have lost a machine, or not have kept to the frozen jobs."""
    rng = random.Random(f"previous {seed}")
    frozen = plant.get("frozen") if rng.random() < 0.7 else None
    sequences, displaced = [list(jobs) for jobs in frozen or [[]] * plant["machines"]], []
    new, gone = rng.choice([0, 0.2, 0.5]), rng.choice([0, 0, 0.3])
    n = len(plant["processing"][0])
    for job in rng.sample(range(n), n):
        if not any(job in jobs for jobs in sequences) and rng.random() >= new:
            (displaced if rng.random() < gone else rng.choice(sequences)).append(job)
    return plant | {"previous": {"sequences": sequences, "displaced": displaced}}


def _changes(previous, machine, sequence):
    old = [None, *previous["sequences"][machine]]
    kept = set(itertools.pairwise(old))
    planned = {*previous["displaced"], *itertools.chain(*previous["sequences"])}
    return sum(job in planned and (before, job) not in kept for before, job in itertools.pairwise([None, *sequence]))


def _converted(value, convert):
    if isinstance(value, dict):
        return {key: _converted(inner, convert) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_converted(inner, convert) for inner in value]
    return convert(value) if isinstance(value, Fraction) else value


def as_instance(plant):
    return Instance(**_converted(plant, float))


def _spells(plant, machine):
    shifts = plant.get("shifts", [None] * plant["machines"])[machine]
    stops = sorted(stop for stop in plant.get("downtime", [[]] * plant["machines"])[machine])
    for turn in itertools.count():
        for begin, end in shifts["work"] if shifts else [(0, math.inf)]:
            if shifts:
                begin, end = begin + turn * shifts["period"], end + turn * shifts["period"]
            for stop, resume in stops:
                if begin < stop < end:
                    yield begin, stop
                if stop < end:
                    begin = max(begin, resume)
            if begin < end:
                yield begin, end


def _work(plant, machine, clock, work):
    """When it begins and ends."""
    if work == 0:
        return clock, clock
    began = None
    for begin, end in _spells(plant, machine):
        begin = max(begin, clock)
        if begin < end:
            began = begin if began is None else began
            if begin + work <= end:
                return began, begin + work
            work -= end - begin
    raise AssertionError


def time_sequence(plant, machine, sequence):
    """The measures and each job's (setup start, setup end, start, end); None if it is not allowed."""
    n = len(plant["processing"][0])
    frozen = plant.get("frozen", [[]] * plant["machines"])[machine]
    if list(sequence[: len(frozen)]) != frozen:
        return None
    zeros, row = [[0] * n] * plant["machines"], plant.get("family", range(n))
    total, clock, spans = dict.fromkeys(MEASURES, 0), 0, []
    for before, job in itertools.pairwise([None, *sequence, None]) if sequence else ():
        if before is None or job is None:
            setup = plant.get("final_setup" if job is None else "initial_setup", zeros)[machine][job or before or 0]
        else:
            setup = plant["setup"][machine][row[before]][row[job]]
        if setup is None or (job is not None and plant["processing"][machine][job] is None):
            return None
        total["setup"] += setup
        setup_start, clock = _work(plant, machine, clock, setup)
        if job is not None:
            ready = max(clock, plant.get("release", zeros[0])[job])
            spans.append((setup_start, clock, *_work(plant, machine, ready, plant["processing"][machine][job])))
            clock, due, weight = spans[-1][-1], plant.get("due", [None] * n)[job], plant.get("weight", [1] * n)[job]
            if due is not None and clock > due:
                total["tardiness"] += weight * (clock - due)
                total["late-jobs"] += weight
    if "previous" in plant:
        total["changes"] = _changes(plant["previous"], machine, sequence)
    return tuple((total | {"makespan": clock}).values()), spans


def join(first, second):
    return (max(first[0], second[0]), *(a + b for a, b in zip(first[1:], second[1:], strict=True)))


def all_values(plant):
    """The measures of every schedule, as a set of tuples. The changes come last, with a previous plan."""
    denominators = []
    _converted(plant, lambda value: denominators.append(value.denominator))
    scale = math.lcm(*denominators)  # whole numbers are many times faster
    weights = [Fraction(weight) for weight in plant.get("weight", [1] * len(plant["processing"][0]))]
    whole = _converted(plant | {"weight": weights}, lambda value: int(value * scale))
    scales = (scale, scale**2, scale, scale, 1)
    return {tuple(map(Fraction, values, scales)) for values in _all_values(whole)}


def _all_values(plant):
    jobs = frozenset(range(len(plant["processing"][0])))
    reached = {frozenset(): {(0,) * (4 + ("previous" in plant))}}
    for machine in range(plant["machines"]):
        alone, more = defaultdict(set), defaultdict(set)
        for order in _orders(plant, machine, ()):
            if timed := time_sequence(plant, machine, order):
                alone[frozenset(order)].add(timed[0])
        for done, values in reached.items():
            for own in [jobs - done] if machine == plant["machines"] - 1 else list(alone):
                if own.isdisjoint(done):
                    more[done | own].update(join(a, b) for a in values for b in alone[own])
        reached = more
    return reached[jobs]


def _orders(plant, machine, begun):
    """Every order of any jobs that begins so and has no forbidden setup between two of them."""
    yield begun
    n = len(plant["processing"][0])
    row = plant.get("family", range(n))
    for job in range(n):
        if job not in begun and (not begun or plant["setup"][machine][row[begun[-1]]][row[job]] is not None):
            yield from _orders(plant, machine, (*begun, job))


def values_of(plant, sequences):
    """The measures of one schedule, by name."""
    parts = (time_sequence(plant, machine, jobs)[0] for machine, jobs in enumerate(sequences))
    return dict(zip(ALL_MEASURES, functools.reduce(join, parts), strict=False))


def exact_optimum(values, ranking):
    """The best of `all_values` under a ranking; None if there is no schedule."""
    return min((tuple(value[ALL_MEASURES.index(name)] for name in ranking) for value in values), default=None)


def optimum(values, ranking):
    """The `exact_optimum` in floats."""
    best = exact_optimum(values, ranking)
    return best and tuple(map(float, best))
