"""What reaches the terminal: answers on standard output, and all else on standard error."""

import contextlib
import io
import logging
import os
import sys
import threading
from collections.abc import Iterable, Iterator
from typing import TextIO

from pmsched.formats.display import printable
from pmsched.problem import InputError

_lock = threading.RLock()
_status_is_shown = False


def answer(text: str) -> None:
    """Print `text` as it is."""
    try:
        _write(sys.stdout, text)
    except OSError as error:
        raise InputError(f"Cannot write to standard output: {error.strerror}.") from None


def answer_lines(lines: Iterable[str]) -> None:
    answer("".join(f"{printable(line)}\n" for line in lines))


def tell(*messages: str) -> None:
    with _lock, contextlib.suppress(OSError):
        show_status("")
        _write(sys.stderr, "".join(f"{printable(message)}\n" for message in messages))


def is_interactive() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def show_status(line: str) -> None:
    """Replace the last status line; an empty one erases it."""
    global _status_is_shown
    with _lock, contextlib.suppress(OSError):
        if line or _status_is_shown:
            width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3  # room for the echo of Ctrl-C
            _write(sys.stderr, f"\r{line[:width]:<{width + 2}}\r{line[:width]}")
            _status_is_shown = bool(line)


@contextlib.contextmanager
def showing_log(verbose: bool) -> Iterator[None]:
    """Show the package's warnings, and with `verbose` its whole log."""
    logger, handler = logging.getLogger("pmsched"), _Handler()
    level = logger.level
    logger.setLevel(logging.INFO if verbose else logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(*record.getMessage().splitlines())


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
        stream.reconfigure(errors="backslashreplace")
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError):  # the reader has had enough, as `head` does
            raise
