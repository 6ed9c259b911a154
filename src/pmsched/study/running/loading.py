"""Loading a method before its clock starts; a built-in one quickly, since that is most of a short run's cost.

The short cuts change the whole process. So they are for a run's worker, where no code of the user's runs, and not
for the library.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

_BLAS = "scipy.linalg.cython_blas"


@contextmanager
def loading() -> Iterator[None]:
    """What the block loads stays for good, so the garbage collector need never search it on the clock."""
    import_module("numpy.ma")  # or `np.unique` would import it on the clock
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def loading_quickly() -> Iterator[None]:
    gc.disable()
    with loading():
        with suppress(ImportError, AttributeError):  # a Numba that is arranged otherwise only loads more slowly
            _hide_blas_from_numba()
        yield


def _hide_blas_from_numba() -> None:
    """This module of Numba's imports all of scipy.linalg to see if there is a BLAS, which no kernel uses."""
    if _BLAS not in sys.modules:
        sys.modules[_BLAS] = None  # type: ignore[assignment]
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules[_BLAS]
