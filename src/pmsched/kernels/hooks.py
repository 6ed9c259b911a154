"""What a program can have done around a compilation, without importing Numba to say so."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar

# Entered while a kernel is compiled in this thread, but not when it is loaded from the cache.
while_compiling: ContextVar[Callable[[], AbstractContextManager[None]]] = ContextVar(
    "while_compiling", default=nullcontext
)
