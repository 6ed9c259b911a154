"""Compiled kernels on disk: one file each, named after all that it depends on, and checked before it is loaded.

Numba's own cache watches a single source file, is tied to that file's path, and runs whatever bytes it finds.
"""

import contextlib
import functools
import getpass
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from pmsched.kernels.fingerprint import fingerprint

_FORMAT = 1
_CHECKSUM_BYTES = 32


class KernelCache(NullCache):  # type: ignore[misc]
    """What Numba asks before it compiles a kernel, and tells afterwards. A file that fails only costs a compilation."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._file_names: dict[tuple[Any, ...], str] = {}

    def holds(self, signature: tuple[Any, ...]) -> bool:
        return self._read(signature) is not None

    def load_overload(self, signature: tuple[Any, ...], context: Any) -> Any:
        if (content := self._read(signature)) is None:
            return None
        # Numba's own cache would first import all that it can compile, which takes longer than a small solve.
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: tuple[Any, ...], compiled: Any) -> None:
        if (folder := _cache_folder()) is None or compiled.library.has_dynamic_globals:  # addresses in this process
            return
        name, content = self._file_name(signature), dumps(compiled._reduce())
        with contextlib.suppress(OSError):  # a file that is half written fails its checksum
            (folder / name).write_bytes(_checksum(name, content) + content)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Of many runs that start at once, one compiles and the others then load. Where locks fail, each compiles."""
        with contextlib.ExitStack() as locks:
            if (folder := _cache_folder()) is not None:
                with contextlib.suppress(OSError, ImportError):
                    locks.enter_context(_lock(folder / f"{self._kernel.__module__}.lock"))
            yield

    def _read(self, signature: tuple[Any, ...]) -> bytes | None:
        if (folder := _cache_folder()) is None:
            return None
        name = self._file_name(signature)
        try:
            stored = (folder / name).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return content if checksum == _checksum(name, content) else None

    def _file_name(self, signature: tuple[Any, ...]) -> str:
        kernel, signature = self._kernel, tuple(signature)
        if signature not in self._file_names:
            processor = kernel.targetctx.codegen().magic_tuple()  # its architecture, name and features
            versions = _FORMAT, sys.version, numba.__version__, llvmlite.__version__, np.__version__
            settings = numba.config.BOUNDSCHECK, numba.config.OPT
            key = hashlib.sha256(f"{processor} {versions} {settings} {fingerprint(kernel, signature)}".encode())
            self._file_names[signature] = f"{kernel.__module__}.{kernel.__name__}-{key.hexdigest()[:20]}.kernel"
        return self._file_names[signature]


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


@contextlib.contextmanager
def _lock(path: Path) -> Iterator[None]:
    """A lock that ends with its process. Without `flock`, filelock would leave a marker file that outlives a kill."""
    if sys.platform == "win32":
        from filelock import FileLock

        with FileLock(path):
            yield
    else:
        import fcntl

        with path.open("a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield


@functools.cache
def _cache_folder() -> Path | None:
    """The first folder that can be written, or None to compile in every run."""
    preferred = Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir()) / "pmsched"
    with contextlib.suppress(OSError):
        return _writable(preferred)
    with contextlib.suppress(OSError, KeyError):
        fallback = _writable(Path(tempfile.gettempdir()) / f"pmsched-{getpass.getuser()}")
        # The cache is code, so in a shared place only a folder of one's own will do.
        if not hasattr(os, "getuid") or fallback.lstat().st_uid == os.getuid():
            return fallback
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    return folder
