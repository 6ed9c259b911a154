"""PyJobShop on the weighted tardiness, as a method of pmsched, so that it shares its clock and its checker."""

import numpy as np
import pyjobshop

from pmsched import Instance, Run, supports


@supports("tardiness", "release", "shifts", "downtime")
def with_pyjobshop(instance: Instance, run: Run) -> None:
    """A task per job, with a mode per machine, for whole times. An empty task at time 0 carries the initial setups.

    Pauses are its breaks, until twice the last due date. Its setups may run in a break, so its plans are timed again.
    """
    model = pyjobshop.Model()
    model.set_objective(weight_total_tardiness=1)
    tasks = [
        model.add_task(model.add_job(int(weight), int(release), due_date=int(due)), allow_breaks=True)
        for weight, release, due in zip(instance.weight, instance.release, instance.due, strict=True)
    ]
    for number, calendar in enumerate(instance.calendars):
        pauses = calendar.pauses(2 * instance.due.max()).astype(int).tolist()
        machine, setup = model.add_machine(list(map(tuple, pauses))), instance.setup_on(number)
        eligible = np.flatnonzero(np.isfinite(instance.processing[number])).tolist()
        for job in eligible:
            model.add_mode(tasks[job], machine, int(instance.processing[number, job]))
            for after in eligible:
                if setup[job, after]:
                    model.add_setup_time(machine, tasks[job], tasks[after], int(setup[job, after]))
        if instance.initial_setup[number].any():
            start = model.add_task(latest_start=0)
            model.add_mode(start, machine, 0)
            for job in eligible:
                model.add_setup_time(machine, start, tasks[job], int(instance.initial_setup[number, job]))
    found = model.solve(time_limit=run.remaining, display=False, num_workers=run.threads, random_seed=run.seed)
    if found.best.tasks:
        order = sorted(enumerate(found.best.tasks[: instance.num_jobs]), key=lambda pair: pair[1].start)
        run.offer([[job for job, task in order if task.resources == [k]] for k in range(instance.num_machines)])
        run.raise_bound(found.lower_bound)
