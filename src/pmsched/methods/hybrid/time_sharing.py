"""Sharing the threads between workers, by the work that each has done."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from pmsched.methods.run import Run


def thread_seeds(run: Run) -> list[int]:
    return [run.seed << 12 | thread for thread in range(run.threads)]


@dataclass
class Worker:
    """`steps` yields the work done at each pause; a unit takes a nanosecond or two."""

    steps: Iterator[int]
    share: Callable[[], float] = lambda: 1.0
    served: float = 0.0


class TimeSharing:
    """Always runs the waiting worker that is furthest behind its share.

    The choice never looks at the clock, so one thread makes the same choices in every run.
    """

    def __init__(self) -> None:
        self.work = 0
        self._waiting: list[Worker] = []
        self._lock = threading.Lock()
        self._ending = False
        self._cpus = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []

    def run(self, workers: list[Worker], threads: int, go_on: Callable[[], bool]) -> None:
        self._waiting = workers
        with ThreadPoolExecutor(max(1, threads - 1)) as pool:
            try:
                others = [pool.submit(self._serve_apart, number, threads, go_on) for number in range(1, threads)]
                self._serve_apart(0, threads, go_on)
            finally:
                self._ending = True
            for other in others:
                other.result()

    def _serve_apart(self, number: int, threads: int, go_on: Callable[[], bool]) -> None:
        """Keep to this thread's part of the CPUs. Linux would put threads that wake each other on one."""
        if sys.platform != "linux" or not 1 < threads <= len(self._cpus):
            return self._serve(go_on)
        try:
            with suppress(OSError):
                os.sched_setaffinity(0, self._cpus[number::threads])
            return self._serve(go_on)
        finally:
            with suppress(OSError):
                os.sched_setaffinity(0, self._cpus)

    def _serve(self, go_on: Callable[[], bool]) -> None:
        try:
            while not self._ending and go_on():
                with self._lock:
                    worker = min(self._waiting, key=lambda worker: worker.served)
                    self._waiting.remove(worker)
                work = next(worker.steps, None)
                if work is not None:
                    with self._lock:
                        self.work += work
                        worker.served += work / worker.share()
                        self._waiting.append(worker)
        finally:
            self._ending = True
