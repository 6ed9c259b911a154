"""CSV and TSV files, in whichever encoding and with whichever separator they were saved."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from pmsched.formats.text import marked_encoding
from pmsched.problem import InputError
from pmsched.tables.cells.grid import (
    MAX_COLUMNS,
    MAX_ROWS,
    PREVIEW_ROWS,
    Cells,
    Grid,
    Preview,
    WideRow,
    clean,
    trimmed,
)
from pmsched.tables.issues import Ask, Fix, Location, TableError, refuse
from pmsched.tables.messages import check_limit

_CODE_PAGES = ("cp1252", "mac-roman", "cp850")
_USUAL_LETTERS = frozenset("áàâãäçéèêíñóôõöúüßÁÂÃÄÇÉÊÍÑÓÔÕÖÚÜºª°²³€–")
_RARER_LETTERS = frozenset("åæøœëîïûùìòÅÆØÀÈµ£§×½±®©’‘“”—\xa0")
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_WIDE = 400  # characters in a line
_HEAD = 3  # cells of a wide row that are split off: its labels are among them


def _unknown_encoding(name: str, message: str) -> TableError:
    return refuse("unknown-encoding", Location(name), message, Fix("name its encoding", encoding=Ask("NAME")))


def read_delimited(name: str, data: bytes, encoding: str | None, preview: Preview | None = None) -> Grid:
    text, encoding = _decode(name, data, encoding)
    if "\r" in text:
        text = re.sub(r"\r+\n?", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    check_limit(name, "rows", text.count("\n"), MAX_ROWS)
    lines = text.rstrip("\x1a").split("\n")
    del text
    if lines[0].startswith("```"):  # pasted with its Markdown fence
        lines = ["" if line.startswith("```") else line for line in lines]
    if declared := re.fullmatch(r'"?sep=(.)"?[,; ]*', lines[0], re.IGNORECASE):
        lines[0] = ""
    separator = declared[1] if declared else _find_separator(lines)
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    remarks = [f"{encoding} text", f"separated by {_SEPARATORS.get(separator, repr(separator))}"]
    unread = _rows(name, lines, separator)
    rows = list(itertools.islice(unread, PREVIEW_ROWS if preview else None))
    while preview and 1.2 * len(rows) < len(lines) and len(rows) >= PREVIEW_ROWS:
        preview([Grid(name, rows, separator=separator)])
        if not (more := list(itertools.islice(unread, len(rows)))):
            break
        rows += more
    return Grid(
        name, [*rows, *unread], separator=separator, remarks=remarks, is_open_ended=lines[0].endswith(separator)
    )


def _decode(name: str, data: bytes, given: str | None) -> tuple[str, str]:
    encoding = marked_encoding(data) or _evident(name, data, given)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise _unknown_encoding(name, f"{name}, row {row}: this is not {encoding} text.") from None
    if "\0" in text:  # fixed-width exports pad their texts with it
        text = re.sub(r"(?<!\0)\0+(?=[,;\t\r\n\"]|$)", "", text)
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        raise InputError(f"{name} is neither text nor an XLSX workbook. Save it as CSV or XLSX.")
    return text, encoding.removesuffix("-sig")


def _evident(name: str, data: bytes, given: str | None) -> str:
    """Valid UTF-8 goes before `given`, as the files of one plan may differ and that is for the odd one."""
    start = data[:4096]
    if start.count(0) > len(start) // 4:
        return given or ("utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be")
    try:
        data.isascii() or data.decode("utf-8")
    except UnicodeDecodeError:
        text = data[: 2**20].decode("utf-8", "replace")
        is_mixed = len(re.findall("[À-ÿ]", text)) > text.count("\ufffd")  # refused: no code page would read it right
        return given or ("utf-8" if is_mixed else _code_page(name, data))
    return "utf-8"


def _code_page(name: str, data: bytes) -> str:
    """The Western code page that gives likely words. Detectors need more text than a small table has."""
    sample = b" ".join(word for word in re.split(rb"[\s,;]+", data[: 2**20]) if not word.isascii())

    def likelihood(page: str) -> float:
        text = sample.decode(page, "replace")
        odd = 2 * text.count("\ufffd") + len(re.findall(r"[a-z][À-Þ]|[^\0-\x7f](?=[^\0-\x7f]{2})", text))
        letters = sum(1.0 if char in _USUAL_LETTERS else 0.6 * (char in _RARER_LETTERS) for char in text)
        return letters - 2 * odd + (page == _CODE_PAGES[0]) / 2

    best = max(_CODE_PAGES, key=likelihood)
    if likelihood(best) >= 0.5 * sum(byte > 127 for byte in sample):
        return best
    raise _unknown_encoding(
        name,
        f"{name} is not UTF-8 text, and its encoding is unclear. It may be cp1250 (Central European), cp1251 "
        "(Cyrillic), gbk (Chinese) or cp932 (Japanese). Saved as UTF-8, it needs no name.",
    )


def _find_separator(lines: list[str]) -> str:
    """The separator that cuts most lines into the same number of cells. Commas also occur in numbers, so come later."""
    sample = [re.sub(r'"[^"]*"', "q", line[:2000]) for line in itertools.islice(filter(str.strip, lines), 60)]

    def regular_lines(separator: str) -> float:
        counts = Counter(line.count(separator) for line in sample if separator in line)
        return (max(counts.values(), default=0) + counts.total()) * (1.3 if separator in "\t;" else 1)

    best = max("\t;,|", key=regular_lines)
    if best == ";" and (first := next((line for line in sample if "," in line or ";" in line), "")).count(",") > 1:
        # Semicolons may only be those of a list of machines, below a header that has none.
        best = "," if ";" not in first and all(line.count(",") == first.count(",") for line in sample[-3:]) else best
    if regular_lines(best):
        return best
    spaced = len(sample) > 1 and all(re.search(r"\S +[\d.:]+ *$", line) for line in sample[1:])
    return " " if spaced and " " in sample[0] and _same_word_count(lines) else ","


def _same_word_count(lines: list[str]) -> bool:
    return len({len(line.split()) for line in lines[:60]} - {0, 1}) == 1


class _Shared(dict[str, str]):
    """Cleans each distinct text once, and stores it once."""

    def __missing__(self, text: str) -> str:
        guarded = len(text) > 2 and text.startswith('="') and text.endswith('"')  # ="007" keeps Excel off the zeros
        self[text] = cleaned = clean(text[2:-1] if guarded else text)
        return cleaned


def _rows(name: str, lines: list[str], separator: str) -> Iterator[Cells]:
    shared, rest = _Shared().__getitem__, iter(lines)
    for number, line in enumerate(rest, 1):
        if len(line) > _WIDE:
            wide = _wide_row(line.rstrip(separator + " "), separator)
            check_limit(f"{name}, row {number},", "columns", len(wide) if wide else line.count(separator), MAX_COLUMNS)
            if wide:
                yield wide
                continue
        cells = _quoted_cells(f"{name}, row {number}", line, rest, separator) if '"' in line else line.split(separator)
        row = tuple(map(shared, cells))
        yield row if row and row[-1] else trimmed(row)


def _wide_row(line: str, separator: str) -> WideRow | None:
    *head, tail = line.split(separator, _HEAD)
    if len(head) < _HEAD or '"' in tail or not all(re.fullmatch(r'[^"]*|"[^"]*"', cell) for cell in head):
        return None
    return WideRow(tuple(clean(cell.strip('"')) for cell in head), tail, separator)


def _quoted_cells(place: str, line: str, rest: Iterator[str], separator: str) -> list[str]:
    """One record, which takes further lines from `rest` while a quotation is open."""

    def lines() -> Iterator[str]:
        yield line + "\n"
        for more in rest:
            if more.count(separator) >= max(line.count(separator), 1) and '"' not in more:
                break  # a whole row: a stray quotation mark would swallow it
            yield more + "\n"
        raise InputError(f"{place}: a quotation mark is opened and not closed.")

    try:
        return next(csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " "))
    except (csv.Error, ValueError) as error:
        raise InputError(f"{place} cannot be read: {error}.") from None
