"""Numba kernels: compiled from their annotations, before the clock starts, and cached on disk."""

import contextlib
import functools
import gc
import logging
import threading
from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar, cast, get_origin, get_type_hints

import numba
import numpy as np
from numpy.typing import NDArray

from pmsched.kernels.cache import KernelCache
from pmsched.kernels.hooks import while_compiling

Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
Ints2 = Annotated[NDArray[np.int64], numba.int64[:, ::1]]
Ints3 = Annotated[NDArray[np.int64], numba.int64[:, :, ::1]]
Indices = Annotated[NDArray[np.int32], numba.int32[::1]]
Indices2 = Annotated[NDArray[np.int32], numba.int32[:, ::1]]
Indices3 = Annotated[NDArray[np.int32], numba.int32[:, :, ::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
Floats2 = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
Floats3 = Annotated[NDArray[np.float64], numba.float64[:, :, ::1]]
Flags = Annotated[NDArray[np.bool_], numba.boolean[::1]]
Flags3 = Annotated[NDArray[np.bool_], numba.boolean[:, :, ::1]]

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate. Without Numba's runtime they count no references, which would cost more than a move does.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_uncompiled: list[Any] = []
_compiling = threading.Lock()
logger = logging.getLogger(__name__)


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """Like `inner`, for a hot function: a call would copy every array's description."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """Declare a function that Python calls. `compile_kernels` makes it ready."""
    dispatcher = numba.njit(function, **_OPTIONS)
    dispatcher._cache = KernelCache(dispatcher)
    _uncompiled.append(dispatcher)
    return cast(Function, dispatcher)


def compile_kernels(*packages: str) -> None:
    """Load from the cache, or compile, the kernels imported so far: all, or those of the named packages or modules."""
    with _compiling, _collector_paused():
        for dispatcher in [each for each in _uncompiled if each.__module__.startswith(packages or "")]:
            _load_or_compile(dispatcher)
            _uncompiled.remove(dispatcher)


def _load_or_compile(dispatcher: Any) -> None:
    hints = get_type_hints(dispatcher.py_func, include_extras=True)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    if dispatcher._cache.holds(signature):
        dispatcher.compile(signature)
    else:
        with while_compiling.get()():
            _announce()
            with dispatcher._cache.locked():
                dispatcher.compile(signature)
    dispatcher.disable_compile()


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading Numba makes many objects and little garbage; searching them takes a third of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@functools.cache
def _announce() -> None:
    logger.warning("Compiling the solver for this computer. It takes up to a minute, once, outside the time limit.")


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return hint.__metadata__[0]
    if hint in _SCALARS:
        return _SCALARS[hint]
    fields = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)
