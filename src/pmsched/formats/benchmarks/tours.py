"""The sets of travelling salesmen, whose cities become jobs and whose distances become setups."""

import re

import numpy as np

from pmsched.formats.benchmarks.lines import COUNT, Lines, Parsed
from pmsched.problem import InputError, Instance
from pmsched.problem.instance import Times
from pmsched.problem.limits import MAX_TIME, check_size

MTSP = re.compile(rf"\s*\S+[ \t]+EUC_2D[ \t]+{COUNT}[ \t]*(?:[\r\n]|$)")
TSPLIB = re.compile(
    r"\s*(?:(?:NAME|COMMENT)[ \t]*:[^\r\n]*[\r\n]\s*)*"
    r"(?:TYPE|DIMENSION|CAPACITY|EDGE_(?:WEIGHT|DATA)_(?:TYPE|FORMAT)|(?:NODE_COORD|DISPLAY_DATA)_TYPE)[ \t]*:"
)


def parse_mtsp(text: str) -> Parsed:
    lines = Lines(text)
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
    lines = Lines(text)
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
