"""Writing a file so that a reader sees either all of it or none."""

import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if the block succeeds.

    A file that is replaced keeps its permissions, and its owner and group as far as we may give them.
    """
    path = path.resolve()  # a link keeps pointing at the file
    scratch = path.with_name(f".{uuid.uuid4().hex}.partial{path.suffix}")
    try:
        if path.is_file():
            scratch.touch(0o600)  # the file may be private, so its new content is until it has the same permissions
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        _copy_permissions(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def _copy_permissions(source: Path, target: Path) -> None:
    """Each step may fail: there may be no `source`, and some disks have no owners or no permissions."""
    if sys.platform == "win32":  # there a new file has the permissions of its folder
        return
    with suppress(OSError):
        old = source.stat()
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(target, owner, group)
        shutil.copymode(source, target)
        if sys.platform == "linux":
            access_list = "system.posix_acl_access"
            os.setxattr(target, access_list, os.getxattr(source, access_list))
