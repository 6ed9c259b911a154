"""The hybrid method and its peers on made-up plants with product families, half of them mixed."""

import numpy as np
from harness import Entrant, parser, race, summarise

import pmsched

# Jobs, machines and families.
SIZES = {
    "small": [(25, 3, 6), (30, 5, 8), (40, 4, 8), (50, 6, 9), (60, 3, 10), (60, 5, 10)],
    "medium": [(100, 5, 12)],
    "large": [(200, 8, 20), (500, 10, 30), (1000, 15, 40), (1500, 20, 60)],
}


def plant(jobs: int, machines: int, families: int, seed: int, mixed: bool) -> pmsched.Instance:
    """Orders of 10 to 900 min, changeovers of 10 to 120. A mixed plant has speeds, eligibility and current families."""
    rng = np.random.default_rng([seed, jobs, machines, families])
    shares = rng.dirichlet(np.ones(families) * 1.5)
    family = np.concatenate([np.arange(families), rng.choice(families, jobs - families, p=shares)])
    processing = np.tile(np.floor(np.clip(rng.lognormal(4.3, 0.7, jobs), 10, 900)), (machines, 1))
    changeover = 5 * np.round(rng.integers(10, 121, (families, families)) / 5) * (1 - np.eye(families))
    initial = None
    if mixed:
        processing = np.ceil(processing / rng.choice([1, 1.25, 1.5, 2], machines)[:, None])
        allowed = rng.random((machines, families)) < 0.7
        allowed[rng.integers(machines, size=families), np.arange(families)] = True
        processing[~allowed[:, family]] = np.inf
        initial = changeover[rng.integers(families, size=machines)][:, family]
    return pmsched.Instance(machines, processing, changeover, initial, family=family, unit="min")


def main() -> None:
    arguments = parser(__doc__, ["cpsat-families", "pyvrp"])
    arguments.add_argument("size", choices=SIZES)
    arguments.add_argument("--replications", type=int, default=1)
    flags = arguments.parse_args()
    instances = {
        f"{jobs}x{machines}, {families} families{', mixed' * mixed} #{seed}": plant(
            jobs, machines, families, seed, mixed
        )
        for jobs, machines, families in SIZES[flags.size]
        for mixed in (False, True)
        for seed in range(flags.seed, flags.seed + flags.replications)
    }
    entrants = [Entrant(solver, 10) for solver in ("hybrid", *flags.peers)]
    runs = race(instances, entrants, flags.seed, flags.workers)
    bounds = runs[runs.entrant == str(entrants[0])].set_index("instance").lower_bound
    print(runs.pivot(index="instance", columns="entrant", values="makespan").assign(our_bound=bounds).to_string())
    print("\nExcess in percent over our bound:")
    print(summarise(runs, bounds.to_dict()).to_string())


if __name__ == "__main__":
    main()
