"""Reading a benchmark file: each generated instance's best schedule, valid bound and status."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, Json, StrictInt, ValidationError

from pmsched.problem import InputError
from pmsched.problem.generator import PROCESSING
from pmsched.tables.cells.grid import Grid
from pmsched.tables.cells.sources import load_grids
from pmsched.tables.issues import TableError
from pmsched.tables.messages import quote

FORMAT = 2
# Format 2 adds these. A file of the default generator stays in format 1, which every release reads.
GENERATOR_COLUMNS = ("processing_low", "processing_high", "rounding")
COLUMNS = (
    *("format", "instance", "machines", "jobs", "group", "group_low", "group_high", "seed", "replication"),
    *("makespan", "lower_bound", "status", "method", "schedule"),
)

Key = tuple[float | str, ...]
Ratio = Annotated[float, BeforeValidator(lambda text: text.replace(",", "."))]


class BenchmarkRow(BaseModel):
    """The columns that are checked; the others are for the reader."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format: int = Field(ge=1)
    machines: int
    jobs: int
    group_low: Ratio
    group_high: Ratio
    seed: int
    replication: int
    processing_low: int = PROCESSING[0]
    processing_high: int = PROCESSING[1]
    rounding: Annotated[Literal["down", "nearest", "up"], BeforeValidator(str.lower)] = "down"
    makespan: int | None = None
    lower_bound: int = Field(ge=0)
    status: Annotated[Literal["optimal", "feasible", "no-solution"], BeforeValidator(str.lower)]
    schedule: Json[list[list[StrictInt]]] | None = None

    @property
    def key(self) -> Key:
        """What determines the instance."""
        drawn = self.machines, self.jobs, self.group_low, self.group_high, self.seed, self.replication
        return *drawn, self.processing_low, self.processing_high, self.rounding


_REQUIRED = [name for name in BenchmarkRow.model_fields if name not in GENERATOR_COLUMNS]


def read_benchmark(path: Path) -> dict[int, BenchmarkRow]:
    """The rows, by their number in the file."""
    try:
        grids = load_grids(path)
    except TableError:  # its fix is to name the encoding, which this command cannot
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8.") from None
    for grid in grids:
        for top in grid.filled:
            names = ["_".join(text.lower().split()) for text in grid.texts(top)]
            if "schedule" in names and "format" in names:
                return _rows(grid, top, names)
    raise InputError(f"{path} is not a benchmark file: no row has the headers {', '.join(_REQUIRED)}.")


def _rows(grid: Grid, top: int, names: list[str]) -> dict[int, BenchmarkRow]:
    rows = {}
    for number in (number for number in grid.filled if number > top):
        cells = {name: text for name, text in zip(names, grid.texts(number), strict=False) if text}
        if cells.get("format", "").isdecimal() and float(cells["format"]) > FORMAT:
            raise InputError(f"{grid.name} has format {cells['format']}, and this pmsched reads {FORMAT}; upgrade it.")
        try:
            rows[number + 1] = BenchmarkRow.model_validate(cells)
        except ValidationError as error:
            first = error.errors()[0]
            name = str(first["loc"][0])
            cause = f"{first['msg']}, got {quote(cells[name])}" if name in cells else "it is missing"
            raise InputError(f"{grid.name}, row {number + 1}, {name}: {cause}.") from None
        if rows[number + 1].format > 1 and (lacking := [name for name in GENERATOR_COLUMNS if name not in cells]):
            raise InputError(f"{grid.name}, row {number + 1}, {lacking[0]}: it is missing.")
    for name in BenchmarkRow.model_fields:
        if names.count(name) > 1 or (name in _REQUIRED and name not in names):
            raise InputError(f"{grid.name} must have one column {name}, and has {names.count(name)}.")
    if not rows:
        raise InputError(f"{grid.name} has no row below its header.")
    return rows
