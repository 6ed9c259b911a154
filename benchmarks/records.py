"""Check the stored schedules that beat a published value: each is timed afresh on its public instance."""

import argparse
import json
from pathlib import Path

import pandas as pd
from dated_plants import listed_plants

import pmsched
from pmsched.formats.atomic import write_text

RECORDS = Path(__file__).parents[1] / "results" / "published" / "records"


def keep_records(runs: pd.DataFrame, published: pd.Series, folder: Path, measure: str = "makespan") -> None:
    """Write each run that beats both the published value and the record kept so far."""
    for run in runs.itertuples():
        path = folder / f"{run.instance}.json"
        to_beat = json.loads(path.read_text())[measure] if path.exists() else published[run.instance]
        if (value := getattr(run, measure)) < to_beat * (1 - 1e-5):  # published values have six digits
            folder.mkdir(parents=True, exist_ok=True)
            write_text(path, json.dumps({"format": 1, measure: value, "sequences": run.sequences}) + "\n")


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path, help="the folder of the public sets")
    data = arguments.parse_args().data
    for path in sorted(RECORDS.glob("*/*.json")):
        folder, record = data / path.parent.name, json.loads(path.read_text())
        if folder.name == "plants":
            measure, (instance, published) = "tardiness", listed_plants(folder)[path.stem]
        else:
            measure, instance = "makespan", pmsched.read(folder / path.stem)
            published = pd.read_csv(folder / "reference.csv", index_col="file").value[path.stem]
        value = pmsched.check(instance, record["sequences"]).measures[measure]
        print(f"{path.parent.name}/{path.stem}: {value:g}, published {published:g}")
        if not record[measure] == value < published:
            raise SystemExit(f"{path} is no record of {record[measure]:g}.")


if __name__ == "__main__":
    main()
