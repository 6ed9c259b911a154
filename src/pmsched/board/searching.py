"""A solve in a process of its own, so that the page stays alive and a crash is only a message."""

import contextlib
import dataclasses
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

from pmsched import planning
from pmsched.board.folder import WorkFolder
from pmsched.board.loading import schedule_of, task_of
from pmsched.board.state import PlanInputs
from pmsched.kernels.hooks import while_compiling
from pmsched.methods import solve
from pmsched.problem import InputError, Instance, Result, check

_REPORT_SECONDS = 0.3
_PATIENCE = 3.0  # seconds for a search to heed Stop, before its process is ended


class BackgroundSearch:
    """`best` is the result so far, checked in this process. At the end `on_end` is called, with any `failure` set."""

    def __init__(self, folder: WorkFolder, inputs: PlanInputs, seconds: float, start: str | None) -> None:
        self.inputs, self.seconds, self.start = inputs, seconds, start
        self.best: Result | None = None
        self.failure: str | None = None
        self.compiled = 0  # how many kernels, so far
        self.phase = "starting"
        self.stopped_at: float | None = None
        self._began: float | None = None
        self._instance: Instance = task_of(folder, inputs).instance
        context = multiprocessing.get_context("spawn")  # Windows has no other way, and forking threads is unsafe
        self._pipe, self._far_end = context.Pipe()
        arguments = (self._far_end, folder.path, inputs, seconds, start)
        self.process = context.Process(target=_search, args=arguments)

    @property
    def elapsed(self) -> float:
        """On the search's own clock, which leaves out loading and compiling."""
        return 0.0 if self._began is None else time.monotonic() - self._began

    def begin(self, on_end: Callable[["BackgroundSearch"], None]) -> None:
        with _deaf_to_ctrl_c():
            self.process.start()
        self._far_end.close()
        self._listener = threading.Thread(target=self._listen, args=(on_end,), daemon=True)
        self._listener.start()

    def stop(self) -> None:
        self.stopped_at = self.stopped_at or time.monotonic()
        with contextlib.suppress(OSError):  # it has just ended
            self._pipe.send("stop")

    def wait(self) -> None:
        self._listener.join()

    def _listen(self, on_end: Callable[["BackgroundSearch"], None]) -> None:
        try:
            while self.phase != "done" and not self._is_given_up():
                if self._pipe.poll(0.1):
                    self._take(*self._pipe.recv())
        except (EOFError, OSError):
            self.process.join(1)
            self.failure = f"The search ended unexpectedly (exit code {self.process.exitcode}), perhaps out of memory."
        finally:
            self.process.kill()
            self.process.join()
            self._pipe.close()
            on_end(self)

    def _is_given_up(self) -> bool:
        if self.stopped_at is None:
            return False
        return self.phase != "searching" or time.monotonic() > self.stopped_at + _PATIENCE

    def _take(self, phase: str, news: Any) -> None:
        if phase == "compiling":
            self.compiled += 1
        elif isinstance(news, str):
            self.failure = news
        else:
            result, sequences = news
            self._began = self._began or time.monotonic() - result.runtime
            self.best = dataclasses.replace(result, schedule=sequences and check(self._instance, sequences))
        self.phase = phase


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that is started meanwhile stays so, also during its imports, before it can say so itself."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _search(pipe: Any, path: Path, inputs: PlanInputs, seconds: float, start: str | None) -> None:
    """The other process. It sends pairs of a phase and its news: a result, or what went wrong."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then keeps the best so far
    stop, sending = threading.Event(), threading.Lock()
    unsent: list[Result] = []

    def send(phase: str, news: Result | str | None) -> None:
        packed = (dataclasses.replace(news, schedule=None), news.sequences) if isinstance(news, Result) else news
        with sending:
            pipe.send((phase, packed))

    def record(result: Result) -> None:
        unsent[:] = [result]

    def report() -> None:
        try:
            while True:
                if pipe.poll(_REPORT_SECONDS) and pipe.recv():
                    stop.set()
                if unsent:
                    send("searching", unsent.pop())
        except (EOFError, OSError):  # the server has gone
            os._exit(1)

    @contextlib.contextmanager
    def compiling() -> Iterator[None]:
        send("compiling", None)
        yield

    threading.Thread(target=report, daemon=True).start()
    while_compiling.set(compiling)
    try:
        folder = WorkFolder(path)
        task = task_of(folder, inputs)
        settings: dict[str, Any] = {"objective": inputs.objective, "time_limit": seconds, "on_progress": record}
        settings |= {"should_stop": stop.is_set, "start": start and schedule_of(folder, inputs, start)}
        send(
            "done",
            planning.replan(task.replanning, **settings) if task.replanning else solve(task.instance, **settings),
        )
    except InputError as error:
        send("done", str(error))
    except MemoryError:
        send("done", "There is not enough memory for this input. Close other programs, or plan fewer orders at once.")
