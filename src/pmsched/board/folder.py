"""The folder that keeps the work: `work.json`, and under `files/` each file that it names, by its content."""

import contextlib
import hashlib
import itertools
import json
import re
import shutil
import time
from pathlib import Path

import filelock
import platformdirs

from pmsched.board.state import FORMAT, SavedWork
from pmsched.formats.atomic import write_bytes, write_text
from pmsched.problem import InputError

_LONGEST_STEM = 50  # characters, each of up to four bytes
_KEPT_DAYS = 30  # for a file that no state names: a command that was copied may still do so
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff]')
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A name that stays inside its folder, and that every system can store."""
    last = Path(_UNSAFE.sub("_", re.split(r"[/\\]", name)[-1]).strip(". ") or "file")
    name = (last.stem[:_LONGEST_STEM] + last.suffix[:10]).rstrip(". ")
    return f"_{name}" if _DEVICES.match(name) else name


class WorkFolder:
    """One board at a time has it, until `close`."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.files = self.path / "files"
        self._lock = filelock.FileLock(self.path / "lock", thread_local=False)
        steps = r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", str(self.files))))
        self._prefix = re.compile(steps + r"[\\/]+[0-9a-f]{16}[\\/]+")

    @classmethod
    def claim(cls, path: Path | None) -> "WorkFolder":
        """The given folder, or else the first of the user's own that no other board has."""
        home = platformdirs.user_data_path("pmsched", appauthor=False)
        own = (home / ("board" if number == 1 else f"board-{number}") for number in itertools.count(1))
        for candidate in own if path is None else [path]:
            folder = cls(candidate)
            try:
                folder.path.mkdir(mode=0o700, parents=True, exist_ok=True)
                folder._lock.acquire(blocking=False)
            except filelock.Timeout:
                continue
            except OSError as error:
                raise InputError(
                    f"The work cannot be kept in {candidate}: {error.strerror}. Choose a --folder."
                ) from None
            return folder
        raise InputError(f"Another board is using {path}. End it, or choose another --folder.")

    def close(self) -> None:
        self._lock.release()

    def keep(self, name: str, content: bytes) -> str:
        """Store a file, and return what it is known by."""
        file = f"{hashlib.sha256(content).hexdigest()[:16]}/{safe_name(name)}"
        if not (self.files / file).is_file():
            (self.files / file).parent.mkdir(parents=True, exist_ok=True)
            write_bytes(self.files / file, content)
        return file

    def path_of(self, file: str) -> Path:
        digest, _, name = file.partition("/")
        if not (re.fullmatch("[0-9a-f]{16}", digest) and name == safe_name(name) and (self.files / file).is_file()):
            raise InputError(f"The board does not have the file {name!r}. Add it again.")
        return self.files / file

    def without_paths(self, message: str) -> str:
        """With the files under the names that the planner knows."""
        return self._prefix.sub("", message)

    def save(self, work: SavedWork) -> None:
        write_text(self.path / "work.json", work.model_dump_json())

    def restore(self) -> tuple[SavedWork, str | None]:
        """The saved work. If it is damaged it is set aside, and a sentence says so."""
        path = self.path / "work.json"
        if not path.exists():
            return SavedWork(), None
        try:
            text = path.read_text(encoding="utf-8")
            version = json.loads(text)["format"]
            work = None if version > FORMAT else SavedWork.model_validate_json(text)
            _ = work and work.states[work.at]
        except (ValueError, LookupError, TypeError, RecursionError):
            aside = path.replace(path.with_name(f"work-damaged-{int(time.time())}.json"))
            return SavedWork(), f"The saved work could not be read. It was set aside as {aside}."
        if work is None:
            raise InputError(
                f"{path} is from a newer pmsched (format {version}). Update it, or choose another --folder."
            )
        self._forget_old_files(text)
        return work, None

    def _forget_old_files(self, saved: str) -> None:
        for folder in self.files.glob("[0-9a-f]" * 16):
            with contextlib.suppress(OSError):
                if folder.name not in saved and folder.stat().st_mtime < time.time() - _KEPT_DAYS * 86400:
                    shutil.rmtree(folder)
