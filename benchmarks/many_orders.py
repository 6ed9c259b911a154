"""The whole `pmsched solve` command on 10,000 orders in 40 families and 20 machines, from CSV files.

Its peak memory is set beside that of a process that only imports the same libraries.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from plants import plant


def measure(command: list[str]) -> tuple[bytes, float, float]:
    """The output, the seconds and the peak megabytes."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--orders", type=int, default=10_000)
    arguments.add_argument("--seed", type=int, default=1)
    flags = arguments.parse_args()
    instance = plant(flags.orders, 20, 40, flags.seed, mixed=False)
    names = np.array(instance.family_names)
    with tempfile.TemporaryDirectory() as folder:
        orders, changeovers = Path(folder, "orders.csv"), Path(folder, "changeovers.csv")
        columns = {"order": instance.job_names, "family": names[instance.family], "duration": instance.processing[0]}
        pd.DataFrame(columns).to_csv(orders, index=False)
        pd.DataFrame(instance.family_setup[0], names, names).to_csv(changeovers)
        command = [sys.executable, "-m", "pmsched", "solve", str(orders), "--setups", str(changeovers), "--json"]
        measure([*command, "--machines", "20", "--time-limit", "0.1"])  # fills the kernel cache
        output, seconds, megabytes = measure([*command, "--machines", "20", "--time-limit", "5"])
    result, (_, _, imports) = json.loads(output), measure([sys.executable, "-c", "import numba, highspy, pandas"])
    print(
        f"{100 * (result['makespan'] / result['lower_bound'] - 1):.3f}% above the bound, after {seconds:.1f} s in all"
    )
    print(f"{megabytes:.0f} MB, {megabytes / imports:.1f} times the imports alone")


if __name__ == "__main__":
    main()
