"""Opening text files."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pmsched.problem import InputError

MAX_FILE_BYTES = 1 << 30
_HEAD_BYTES = 1 << 16
_MARKS = {  # UTF-32's mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of whatever goes wrong in reading it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: Cannot read it: {error.strerror or error}.") from None


def read_if(path: Path, opening: re.Pattern[str]) -> str | None:
    """The text of a file that begins with `opening`, else None. It is opened once, so it may be a pipe."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        encoding = marked_encoding(head) or _unmarked_encoding(head)
        beginning = head.decode(encoding, errors="replace")
        if not beginning.strip() and len(head) < _HEAD_BYTES:
            raise InputError("The file is empty.")
        if not opening.match(beginning):
            if not file.seekable():
                raise InputError("A table cannot be read from a pipe; save it as a file.")
            return None
        too_large = InputError(f"The file is larger than the limit of {MAX_FILE_BYTES:,} bytes.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large
        data = bytearray(head)
        while block := file.read(1 << 24):
            data += block
            if len(data) > MAX_FILE_BYTES:
                raise too_large
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not valid {error.encoding.upper()} text; save the file as UTF-8.") from None


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark declares."""
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _unmarked_encoding(head: bytes) -> str:
    # Each of these formats begins with an ASCII character, so a zero byte beside it means UTF-16.
    return "utf-16-be" if head[:1] == b"\0" else "utf-16-le" if head[1:2] == b"\0" else "utf-8"
