"""The one policy for sharing time: the next turn goes to the worker that is furthest behind its share.

Workers count their work in units of a nanosecond or two, and pause every few milliseconds. The choice of the next
never looks at the clock, so one thread makes the same choices in every run.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from pmsched.methods.hybrid.rows import Worker
from pmsched.methods.hybrid.workspace import Workspace
from pmsched.methods.run import Run

_TYPICAL_TURN = 1_000_000  # a worker's first turn is put off by so much work, over its share


@dataclass(eq=False)
class _Task:
    """One running copy of a worker. `served` is its work so far, over its share."""

    worker: Worker
    steps: Iterator[int]
    waits_for: Sequence["_Task"] = ()
    served: float = 0.0


class TimeSharing:
    """Shares one stage's `seconds` or `work` between its workers. `demands` are what they must be exact for."""

    def __init__(self, run: Run, demands: tuple[str, ...], *, seconds: float, work: float) -> None:
        self.work = 0
        self._run, self._demands = run, demands
        self._began, self._seconds, self._most_work = run.elapsed, seconds, work
        self._waiting: list[_Task] = []  # for what others provide
        self._ready: list[_Task] = []
        self._unfinished: list[_Task] = []
        self._turn_ended = threading.Condition()
        self._ending = False
        self._cpus = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []

    def spent(self) -> float:
        """The share of the stage's limit that is used up. With a work limit it does not depend on the clock."""
        if self._most_work < math.inf:
            return self.work / self._most_work if self._most_work > 0 else 1.0
        return (self._run.elapsed - self._began) / max(self._seconds, 1e-9)

    def start(self, starts: list[Worker], workspace: Workspace) -> None:
        """Run the starts one after another. Each has one turn even past the limit, so that there is a schedule."""
        for worker in [] if workspace.is_solved else starts:
            task = _Task(worker, worker.work(workspace, self._run.seed))
            while self._take_turn(task, workspace) is not None and self._may_go_on(workspace):
                if self.spent() > 0.5 and self._run.best is not None:  # leave time for the quick bounds
                    break
        workspace.incumbent.report(now=True)

    def share(self, workers: list[Worker], workspace: Workspace) -> None:
        """Give turns to the workers, on the run's threads, until the stage is over."""
        run = self._run
        self._waiting, self._ready, self._ending = [], [], False
        for worker in workers:
            providers = [task for task in self._waiting if set(task.worker.provides) & set(worker.needs)]
            for copy in range(run.threads if worker.role == "search" else 1):
                self._waiting.append(_Task(worker, worker.work(workspace, run.seed << 12 | copy), providers))
        self._unfinished = list(self._waiting)
        self._admit(workspace, served=0.0)
        threads = max(1, min(run.threads, len(self._unfinished)))
        try:
            with ThreadPoolExecutor(max(1, threads - 1)) as pool:
                others = [pool.submit(self._serve, workspace, number, threads) for number in range(1, threads)]
                self._serve(workspace, 0, threads)
                for other in others:
                    other.result()
        finally:
            workspace.incumbent.report(now=True)

    def _serve(self, workspace: Workspace, thread: int, threads: int) -> None:
        try:
            with _own_cpus(self._cpus, thread, threads):
                while self._may_go_on(workspace) and (task := self._next_task()):
                    self._end_turn(task, self._take_turn(task, workspace), workspace)
        finally:
            with self._turn_ended:
                self._ending = True
                self._turn_ended.notify_all()

    def _may_go_on(self, workspace: Workspace) -> bool:
        workspace.incumbent.report()
        in_time = not self._run.stopped and self._run.elapsed - self._began < self._seconds
        return in_time and self.work < self._most_work and not workspace.is_solved

    def _next_task(self) -> _Task | None:
        with self._turn_ended:
            self._turn_ended.wait_for(lambda: self._ready or self._ending or not self._unfinished)
            if self._ending or not self._ready:
                return None
            task = min(self._ready, key=lambda task: task.served)
            self._ready.remove(task)
            return task

    def _take_turn(self, task: _Task, workspace: Workspace) -> int | None:
        """Run a task to its next pause. Return the work done, or None if it has ended."""
        worker = task.worker
        if worker.role == "bound" and self._run.proved:  # only tie-breakers are left, and they need no bound
            return None
        tally, began = self._run.tally(worker.name), time.perf_counter()
        with workspace.incumbent.served_by(tally, may_settle=worker.is_exact(self._demands)):
            work = next(task.steps, None)
        with self._turn_ended:
            tally.seconds += time.perf_counter() - began
            self.work += work or 0
        return work

    def _end_turn(self, task: _Task, work: int | None, workspace: Workspace) -> None:
        with self._turn_ended:
            if work is None:
                self._unfinished.remove(task)
                self._ending |= task.worker.role == "search" and self._run.proved  # it has seen to the tie-breakers
                self._admit(workspace, served=min((other.served for other in self._ready), default=task.served))
            else:
                task.served += work / self._share_of(task.worker, workspace)
                self._ready.append(task)
            self._turn_ended.notify_all()

    def _admit(self, workspace: Workspace, served: float) -> None:
        """Let those tasks take turns whose needs are met. They have no claim on the time that they waited."""
        for task in [task for task in self._waiting if set(task.waits_for).isdisjoint(self._unfinished)]:
            task.served = served + _TYPICAL_TURN / self._share_of(task.worker, workspace)
            self._waiting.remove(task)
            self._ready.append(task)

    def _share_of(self, worker: Worker, workspace: Workspace) -> float:
        """A search has a copy on each thread, so the others' shares grow with the threads to keep their part."""
        share = worker.share_near_proof if worker.share_near_proof and workspace.is_proof_near() else worker.share
        return share if worker.role == "search" else share * self._run.threads


@contextmanager
def _own_cpus(cpus: list[int], thread: int, threads: int) -> Iterator[None]:
    """Keep this thread to its part of the CPUs, since Linux would put threads that wake each other on one."""
    if sys.platform != "linux" or not 1 < threads <= len(cpus):
        yield
        return
    try:
        with suppress(OSError):
            os.sched_setaffinity(0, cpus[thread::threads])
        yield
    finally:
        with suppress(OSError):
            os.sched_setaffinity(0, cpus)
