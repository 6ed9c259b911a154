"""The hybrid method at 5 s and 0.5 s against its peers at 5 s, on two instances of each of the paper's 50 cells."""

from harness import Entrant, paper_grid, parser, race, summarise


def main() -> None:
    flags = parser(__doc__, ["pyvrp", "pyjobshop"]).parse_args()
    ours = Entrant("hybrid", 5)
    peers = [Entrant(peer, 5) for peer in flags.peers]
    runs = race(paper_grid(flags.seed, 2), [ours, Entrant("hybrid", 0.5), *peers], flags.seed, flags.workers)
    own = runs[runs.entrant == str(ours)].set_index("instance")
    print(f"Excess in percent over the valid bound of {ours}:")
    print(summarise(runs, own.lower_bound.to_dict()).to_string())
    print(f"\n{ours} by number of jobs:")
    print(own.groupby("jobs").agg(runs=("proved", "size"), proved=("proved", "sum"), seconds=("runtime", "mean")))
    print("\nLeft open:", ", ".join(own.index[~own.proved]) or "none")
    makespans = runs.pivot(index="instance", columns="entrant", values="makespan").fillna(float("inf"))
    for peer in peers:
        lead = makespans[str(peer)] - makespans[str(ours)]
        print(f"Against {peer}: better on {(lead > 0).sum()}, worse on {(lead < 0).sum()}, of {len(lead)}")


if __name__ == "__main__":
    main()
