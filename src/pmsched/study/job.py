"""The command of the rule `solve`: ``python -m pmsched.study.job KEY [--grouped]``.

It makes the run unless the store has it. A study starts thousands of these, so it imports little.
"""

import json
import sys
import time
import traceback

from pmsched.problem import InputError
from pmsched.study.store import StoredRun, locked
from pmsched.study.supervisor import Interrupted, RunFailed, Supervisor


def make_run(stored: StoredRun) -> str | None:
    """Return the cause if the run fails."""
    with locked(stored.folder, wait=True):  # another study may be making the same run
        if stored.result() is not None:
            return None
        stored.drop_failure()
        try:
            task = stored.task()
            _log(stored, f"Started: {json.dumps(task.to_dict())}")
            record = Supervisor(task, stored).run()
        except (RunFailed, InputError) as error:
            cause = str(error)
        except RuntimeError as error:  # the method's claims contradict the valid bound
            _log(stored, traceback.format_exc())
            cause = str(error)
        else:
            stored.save_result(record)
            _log(stored, f"Finished after {record.runtime:.2f} s: {record.status}, makespan {record.makespan}")
            return None
        stored.save_failure(cause)
        _log(stored, f"Failed: {cause}")
        return cause


def _log(stored: StoredRun, line: str) -> None:
    stored.log.parent.mkdir(parents=True, exist_ok=True)
    with stored.log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(time.strftime("%Y-%m-%d %H:%M:%S"), line, file=file)


def main(key: str, *flags: str) -> int:
    stored = StoredRun(key)
    try:
        cause = make_run(stored)
    except (Interrupted, KeyboardInterrupt):
        _log(stored, "Interrupted")
        return 130
    if cause is not None:
        print(f"The run failed: see {stored.log}", file=sys.stderr)
        # Snakemake gives up a whole group for one member, so there it is left to `gather` to notice.
        if "--grouped" not in flags:
            return 1
    stored.done_marker.touch()
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
