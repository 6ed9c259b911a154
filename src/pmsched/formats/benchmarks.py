"""The four public benchmark formats. Each parser returns the instance and notes on how it read it."""

import math
import re
from collections.abc import Iterator

import numpy as np

from pmsched.problem import InputError, Instance
from pmsched.problem.instance import Times
from pmsched.problem.limits import MAX_TIME, check_size

Parsed = tuple[Instance, list[str]]

_COUNT = r"\d{1,15}"
VALLADA_RUIZ = re.compile(rf"\s*{_COUNT}[ \t]+(?P<m>{_COUNT})[ \t]+1[ \t]*[\r\n]\s*(?P=m)[ \t]*(?:[\r\n]|$)")
PCMAX = re.compile(r"\s*p[ \t]+p_cmax\b")
MTSP = re.compile(rf"\s*\S+[ \t]+EUC_2D[ \t]+{_COUNT}[ \t]*(?:[\r\n]|$)")
TSPLIB = re.compile(r"\s*(?:(?:NAME|COMMENT)[ \t]*:[^\r\n]*[\r\n]\s*)*(?:TYPE|DIMENSION)[ \t]*:")


class _Lines:
    """The lines that are not blank, split into fields. Errors name the line last taken."""

    def __init__(self, text: str) -> None:
        self.number = 0
        self._characters = len(text)
        self._lines = ((at, line.split()) for at, line in enumerate(text.splitlines(), start=1) if line.strip())

    def __iter__(self) -> Iterator[list[str]]:
        for number, fields in self._lines:
            self.number = number
            if fields == ["EOF"]:
                return
            yield fields

    def error(self, cause: str) -> InputError:
        return InputError(f"Line {self.number}: {cause}")

    def take(self, what: str) -> list[str]:
        for fields in self:
            return fields
        raise InputError(f"The file is cut short: it ends at line {self.number}, before {what}.")

    def expect(self, word: str) -> None:
        if (fields := self.take(word)) != [word]:
            raise self.error(f"expected {word}, got {fields[0][:40]!r}.")

    def expect_end(self) -> None:
        for fields in self:
            raise self.error(f"the data is complete, yet {fields[0][:40]!r} follows.")

    def count(self, what: str, field: str) -> int:
        if not re.fullmatch(_COUNT, field):
            raise self.error(f"{what} must be a whole number, got {field[:40]!r}.")
        return int(field)

    def numbers(self, fields: list[str]) -> Times:
        try:
            values = np.array(fields, dtype=np.float64)
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass
        culprit = next(field for field in fields if not _is_finite(field))
        raise self.error(f"expected a number, got {culprit[:40]!r}.")

    def row(self, length: int, what: str) -> Times:
        values = self.numbers(self.take(what))
        if len(values) != length:
            raise self.error(f"{what} must be {length} numbers, got {len(values)}. Is the file cut short?")
        return values

    def wrapped(self, length: int, what: str) -> Times:
        """`length` numbers, over as many lines as they take."""
        values, filled = np.empty(min(length, self._characters)), 0
        while filled < length:
            part = self.numbers(self.take(f"number {filled + 1:,} of the {length:,} {what}"))
            if filled + len(part) > length:
                raise self.error(f"there are more than the {length:,} {what} that the header calls for.")
            values[filled : filled + len(part)] = part
            filled += len(part)
        return values


def _is_finite(field: str) -> bool:
    try:
        return math.isfinite(float(field))
    except ValueError:
        return False


def parse_vallada_ruiz(text: str) -> Parsed:
    lines = _Lines(text)
    jobs, machines = map(int, lines.take("the header")[:2])
    check_size(jobs, machines, machines)
    lines.take("the number of machines")
    processing = np.empty((machines, jobs))
    for job in range(jobs):
        pairs = lines.row(2 * machines, f"the machines and times of job {job + 1}")
        if sorted(pairs[::2]) != list(range(machines)):
            raise lines.error(f"each machine from 0 to {machines - 1} must appear once.")
        processing[pairs[::2].astype(int), job] = pairs[1::2]
    lines.expect("SSD")
    setup = np.empty((machines, jobs, jobs))
    for machine in range(machines):
        lines.expect(f"M{machine}")
        for job in range(jobs):
            setup[machine, job] = lines.row(jobs, f"the setups after job {job + 1} in M{machine}")
    lines.expect_end()
    return Instance(machines, processing, setup, machine_names=[f"M{at}" for at in range(machines)]), []


def parse_pcmax(text: str) -> Parsed:
    lines = _Lines(text)
    header = lines.take("the header")
    if len(header) != 4:
        raise lines.error("the header must be 'p p_cmax JOBS MACHINES'.")
    jobs, machines = lines.count("the jobs", header[2]), lines.count("the machines", header[3])
    check_size(jobs, machines)
    times = lines.wrapped(jobs + 1, "numbers (the times and a closing 0)")
    if times[-1] != 0:
        raise lines.error(f"a 0 must close the list of {jobs} times, got {times[-1]:g}.")
    lines.expect_end()
    return Instance(machines, times[:-1]), []


def parse_mtsp(text: str) -> Parsed:
    lines = _Lines(text)
    name, _, machines = lines.take("the header")
    points = []
    for city, fields in enumerate(lines, start=1):
        check_size(max(1, city - 1), int(machines))
        values = lines.numbers(fields)
        if len(values) != 3 or values[0] != city:
            raise lines.error(f"expected '{city} X Y', got {' '.join(fields)[:40]!r}. Is the file cut short?")
        if np.abs(values).max() > MAX_TIME:
            raise lines.error(f"a coordinate is beyond the limit of {MAX_TIME:g}.")
        points.append(values[1:])
    if len(points) < 2:
        raise InputError("The file is cut short: it needs a depot and at least one more city.")
    x, y = np.transpose(points)
    instance, notes = _tours(int(machines), np.hypot(x[:, None] - x, y[:, None] - y))
    # The header has no count, so the name is the only sign of a file that was cut between two lines.
    if (named := re.search(r"(?<!\d)\d{1,5}$", name)) and int(named[0]) > len(points):
        notes.append(f"Warning: {name!r} suggests {named[0]} cities, but there are {len(points)}. Is it cut short?")
    return instance, [*notes, "Distances are Euclidean, and not rounded."]


def parse_tsplib(text: str) -> Parsed:
    lines = _Lines(text)
    header = {}
    while True:
        key, _, value = (part.strip() for part in " ".join(lines.take("EDGE_WEIGHT_SECTION")).partition(":"))
        if key.endswith("_SECTION"):
            break
        header[key] = value
    _check_tsplib_kind(header)
    if key != "EDGE_WEIGHT_SECTION":
        raise lines.error(f"expected EDGE_WEIGHT_SECTION, got {key[:40]!r}.")
    cities = lines.count("the DIMENSION above", header.get("DIMENSION", ""))
    check_size(cities - 1, 1)
    distances = lines.wrapped(cities**2, "distances").reshape(cities, cities)
    for fields in lines:
        if fields == ["DISPLAY_DATA_SECTION"]:  # only for drawing
            break
        raise lines.error(f"the matrix is complete, yet {fields[0][:40]!r} follows.")
    return _tours(1, distances)


def _check_tsplib_kind(header: dict[str, str]) -> None:
    supported = {"TYPE": ("ATSP", "TSP"), "EDGE_WEIGHT_TYPE": ("EXPLICIT",), "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX",)}
    for key, kinds in supported.items():
        if header.get(key) not in kinds:
            found = f"is {header[key][:40]!r}, which is not supported" if key in header else "is missing"
            raise InputError(f"TSPLIB's {key} {found}; it must be {' or '.join(kinds)}.")


def _tours(machines: int, distances: Times) -> Parsed:
    cities = len(distances)
    instance = Instance(
        machines,
        np.zeros(cities - 1),
        distances[1:, 1:],
        distances[0, 1:],
        distances[1:, 0],
        job_names=[str(city) for city in range(2, cities + 1)],
    )
    return instance, [f"City 1 is the depot, cities 2 to {cities} are the jobs, and distances are the setups."]
