"""The hybrid method at 10 s on fresh instances of the paper's two hardest groups, G4 and G5."""

from harness import Entrant, paper_grid, parser, race, summarise


def main() -> None:
    arguments = parser(__doc__, [])
    arguments.add_argument("--replications", type=int, default=10, help="of each of the 20 cells")
    flags = arguments.parse_args()
    instances = paper_grid(flags.seed, flags.replications, groups=("G4", "G5"))
    entrants = [Entrant(solver, 10) for solver in ("hybrid", *flags.peers)]
    runs = race(instances, entrants, flags.seed, flags.workers)
    own = runs[runs.entrant == str(entrants[0])].set_index("instance")
    print("Excess in percent over our bound:")
    print(summarise(runs, own.lower_bound.to_dict()).to_string())
    print("\nLeft open:", ", ".join(own.index[~own.proved]) or "none")


if __name__ == "__main__":
    main()
