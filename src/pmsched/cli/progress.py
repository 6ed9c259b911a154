"""Watching a solve: a live status line, and Ctrl-C."""

import contextlib
import dataclasses
import signal
import threading
import time
from collections.abc import Callable, Iterator
from decimal import ROUND_FLOOR

from pmsched.cli import terminal
from pmsched.cli.summary import gap_percent
from pmsched.formats.display import rounded
from pmsched.kernels.hooks import while_compiling
from pmsched.problem import Result

_TICK = 0.1


class Watcher:
    """Runs a solve. The first Ctrl-C asks it to stop; a second one does not wait for it."""

    def __init__(self) -> None:
        self.interrupted = False
        self._latest: Result | None = None
        self._started = time.perf_counter()
        self._done = threading.Event()

    def run(self, solve: Callable[..., Result]) -> Result:
        ticker = threading.Thread(target=self._tick, daemon=True)
        previous = signal.signal(signal.SIGINT, self._interrupt)
        hook = while_compiling.set(self._ended_by_ctrl_c)
        ticker.start()
        try:
            return solve(on_progress=self._record, should_stop=lambda: self.interrupted)
        except KeyboardInterrupt:
            if self._latest is None:
                raise
            return dataclasses.replace(self._latest, runtime=time.perf_counter() - self._started)
        finally:
            while_compiling.reset(hook)
            self._done.set()
            ticker.join()
            terminal.show_status("")
            if not self.interrupted:  # else the handler stays, so that a late Ctrl-C cannot lose the schedule
                signal.signal(signal.SIGINT, previous)

    @contextlib.contextmanager
    def _ended_by_ctrl_c(self) -> Iterator[None]:
        """Let Ctrl-C end the process, unless a result would be lost. A handler would wait for the compiler."""
        if self.interrupted:
            raise KeyboardInterrupt
        handler = signal.signal(signal.SIGINT, signal.SIG_DFL if self._latest is None else self._interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, handler)

    def _interrupt(self, *_: object) -> None:
        again, self.interrupted = self.interrupted, True
        if again and not self._done.is_set():
            self._done.set()
            raise KeyboardInterrupt

    def _record(self, result: Result) -> None:
        self._started = time.perf_counter() - result.runtime  # loading and compiling do not count
        self._latest = result

    def _tick(self) -> None:
        while terminal.is_interactive() and not self._done.wait(_TICK):
            hint = "stopping (Ctrl-C again: now)" if self.interrupted else "Ctrl-C stops"
            terminal.show_status(f"{time.perf_counter() - self._started:5.1f} s  {self._state()}  {hint}")

    def _state(self) -> str:
        if (result := self._latest) is None:
            return "starting"
        bound = f"bound {rounded(result.lower_bound, rounding=ROUND_FLOOR)}"
        if result.value is None:
            return f"no schedule yet  {bound}"
        gap = gap_percent(result.value, result.lower_bound)
        return f"{result.objective.first} {rounded(result.value)}  {bound}" + ("" if gap is None else f"  gap {gap}%")
