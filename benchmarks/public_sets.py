"""The hybrid method and its peers on a public instance set, against the published values.

DATA holds a folder per set, with its instances and a reference.csv (file, jobs, value).
"""

from pathlib import Path
from typing import NamedTuple

import pandas as pd
from harness import Entrant, parser, race, summarise
from records import keep_records

import pmsched


class PublicSet(NamedTuple):
    folder: str
    jobs: range
    seconds: float


SETS = {
    "vallada-small": PublicSet("vallada-ruiz", range(13), 10),
    "vallada-large": PublicSet("vallada-ruiz", range(50, 251), 30),
    "rabadi": PublicSet("rabadi", range(10_000), 10),
    "atsp": PublicSet("tsplib-atsp", range(10_000), 10),
    "pcmax": PublicSet("pcmax", range(10_000), 10),
    "mtsp": PublicSet("minmax-mtsp", range(200), 30),
}


def main() -> None:
    arguments = parser(__doc__, ["pyvrp"])
    arguments.add_argument("data", type=Path)
    arguments.add_argument("set", choices=SETS)
    arguments.add_argument("--records", type=Path, help="a folder for the schedules that beat the published values")
    flags = arguments.parse_args()
    chosen = SETS[flags.set]
    folder = flags.data / chosen.folder
    reference = pd.read_csv(folder / "reference.csv", index_col="file")
    published = reference.value[reference.jobs.isin(chosen.jobs)]
    entrants = [Entrant(solver, chosen.seconds) for solver in ("hybrid", *flags.peers)]
    runs = race({name: pmsched.read(folder / name) for name in published.index}, entrants, flags.seed, flags.workers)

    print(
        runs.pivot(index="instance", columns="entrant", values="runtime").round(2).add_prefix("seconds: ").to_string()
    )
    table = runs.pivot(index="instance", columns="entrant", values="makespan").loc[published.index]
    bounds = runs[runs.entrant == str(entrants[0])].set_index("instance").lower_bound
    print(table.assign(published=published, our_bound=bounds).round(2).to_string())
    print("\nExcess in percent over the published value:")
    print(summarise(runs, published.to_dict()).to_string())
    if flags.records:
        keep_records(runs[runs.entrant == str(entrants[0])], published, flags.records / chosen.folder)
    if (bounds > published * (1 + 1e-5)).any():  # published values have six digits
        raise SystemExit("A bound exceeds a published value.")


if __name__ == "__main__":
    main()
