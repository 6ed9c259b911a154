"""What each worker of the hybrid method is worth: the studies of config/ablation/, each with one worker left out.

Run it from the project's folder. It writes the studies' instances to data/ablation/, runs what is not stored yet, and
prints a row per study and worker. DATA holds the public sets, as for public_sets.py.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd
from due_dates import dated_plant
from plants import plant

import pmsched
from pmsched.formats import native

CONFIGS, INSTANCES = Path("config/ablation"), Path("data/ablation")
SEED = 31


def sample(data: Path, folder: str, least_jobs: int, most_jobs: int, count: int) -> dict[str, pmsched.Instance]:
    """So many files of a public set, evenly spread over its sizes."""
    listed = pd.read_csv(data / folder / "reference.csv").sort_values(["jobs", "file"])
    files = listed.file[listed.jobs.between(least_jobs, most_jobs)].tolist()
    chosen = [files[(2 * place + 1) * len(files) // (2 * count)] for place in range(count)]
    return {Path(name).stem: pmsched.read(data / folder / name) for name in chosen}


def instance_sets(data: Path) -> dict[str, dict[str, pmsched.Instance]]:
    in_families = [(40, 4, 8), (60, 5, 10), (500, 10, 30)]
    return {
        "few-jobs": sample(data, "vallada-ruiz", 1, 12, 3),
        "unrelated": sample(data, "vallada-ruiz", 50, 250, 3) | sample(data, "rabadi", 1, 120, 3),
        "tours": sample(data, "tsplib-atsp", 21, 500, 3) | sample(data, "minmax-mtsp", 1, 200, 3),
        "families": {
            f"{size[0]}-{'mixed' if mixed else 'plain'}": plant(*size, SEED, mixed)
            for size in in_families
            for mixed in (False, True)
        },
        "few-orders": {f"{jobs}-orders": dated_plant(jobs, 2, 4, SEED, shifts=True) for jobs in (8, 10, 12)},
        "dated": {
            f"{size[0]}-orders": dated_plant(*size, SEED, shifts=size[0] > 30)
            for size in [(14, 2, 4), (30, 3, 6), (60, 4, 10), (120, 5, 12), (300, 8, 20)]
        },
    }


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each seed of the whole method, which shows the noise, and one for each worker left out.

    `excess` is the percentage above the best value of any run, and `gap` that by which the run's bound is below it.
    """
    best = runs.groupby("instance").value.transform("min")
    whole = "none, seed " + runs["repeat"].astype(str)
    left_out = runs.method.str.partition("without=")[2].where(runs.method != "hybrid", whole)
    scored = runs.assign(
        left_out=left_out,
        excess=100 * (runs.value / best - 1),
        gap=100 * (1 - runs.lower_bound / best),
        proved=100.0 * (runs.status == "optimal"),
    )
    return scored.groupby("left_out", sort=False).agg(
        runs=("excess", "size"),
        schedules=("value", "count"),
        excess=("excess", "mean"),
        gap=("gap", "mean"),
        proved=("proved", "mean"),
        seconds=("runtime", "mean"),
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path)
    arguments.add_argument("studies", nargs="*", default=sorted(path.stem for path in CONFIGS.glob("*.yaml")))
    arguments.add_argument("--workers", type=int, default=1, help="runs at a time; at most one per idle core")
    flags = arguments.parse_args()
    for folder, instances in instance_sets(flags.data).items():
        (INSTANCES / folder).mkdir(parents=True, exist_ok=True)
        for name, instance in instances.items():
            native.write(instance, INSTANCES / folder / f"{name}.json")
    for study in flags.studies:
        runs = Path(f"results/ablation-{study}/runs.parquet")
        command = [str(runs), "--quiet", "--cores", str(flags.workers), "--configfile", str(CONFIGS / f"{study}.yaml")]
        subprocess.run([sys.executable, "-m", "snakemake", *command], check=True)
        print(f"\n{study}\n{summarise(pd.read_parquet(runs)).round(3).to_string()}", flush=True)


if __name__ == "__main__":
    main()
