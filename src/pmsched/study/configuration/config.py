"""The keys of a study's configuration, and their rules. config/README.md describes each."""

import re
import unicodedata
from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    StrictBool,
    field_validator,
    model_validator,
)

from pmsched.analysis import PLOT_STYLES
from pmsched.methods.runner import MAX_SEED
from pmsched.problem import GROUPS, Group, InputError, Objective, generator
from pmsched.study.configuration.config_types import (
    ANY_SIZE,
    Backend,
    Jobs,
    Label,
    Machines,
    Number,
    OneOrMore,
    Section,
    Threads,
    TimeLimits,
    Whole,
    check_distinct,
    check_printable,
    one_of,
)
from pmsched.study.configuration.method_config import MethodConfig

FORMAT = 1
GRID_KEYS = ("machines", "jobs", "groups", "replications")
DRAWING_KEYS = ("processing", "rounding")
MAX_RUNS = 100_000
PLOT_WIDTHS = ("column", "page")
RESERVED_NAMES = ("store", "published")  # the other folders of results/
_SAVED_IF_CHANGED = ("repeats", "failures", *DRAWING_KEYS)

FileName = Annotated[str, Field(min_length=1), AfterValidator(check_printable)]
Ranking = Annotated[str, BeforeValidator(lambda value: str(Objective(value)))]
Processing = Annotated[list[Whole], AfterValidator(lambda ends: list(generator.check_processing(ends)))]
Palette = Annotated[str, AfterValidator(one_of(PLOT_STYLES))]


class PlotStyleConfig(Section):
    palette: Palette = PLOT_STYLES[0]
    width: float | str | None = None
    titles: StrictBool = True

    @model_validator(mode="before")
    @classmethod
    def _palette_alone(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"palette": one_of(PLOT_STYLES)(str(value))}

    @field_validator("width", mode="before")
    @classmethod
    def _inches_or_name(cls, width: Any) -> Any:
        if isinstance(width, str):
            with suppress(ValueError):
                width = float(width)  # in quotes, as other keys take their numbers too
        if width is None or width in PLOT_WIDTHS or (type(width) in (int, float) and 2 <= width <= 50):
            return width
        raise ValueError(f"must be {', '.join(PLOT_WIDTHS)} or from 2 to 50 inches, got {width!r:.80}")


class GroupConfig(Section):
    name: Label
    low: Number
    high: Number

    @model_validator(mode="before")
    @classmethod
    def _look_up(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return value
        if str(value).upper() not in GROUPS:
            raise ValueError(f"{value!r} is not one of {', '.join(GROUPS)}; give any other as {{name, low, high}}")
        return vars(GROUPS[str(value).upper()])

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        group = Group(self.name, self.low, self.high)
        if GROUPS.get(self.name, group) != group:
            raise ValueError(f"{self.name} is the paper's name for another range; choose a new name")
        return self


class InstancesConfig(Section):
    """A file or a pattern. Keys that are not listed here are options of `pmsched.read`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]

    path: FileName
    setups: str | None = None
    machines: str | None = None  # a number or a file, as on the command line
    group: Label | None = None
    name: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"path": value}


class StudyConfig(Section):
    format: Annotated[Whole, Field(ge=1)] = FORMAT
    name: Label
    seed: Annotated[Whole, Field(ge=0, le=MAX_SEED)] = 1
    machines: Annotated[list[Machines], *OneOrMore] = []
    jobs: Annotated[list[Jobs], *OneOrMore] = []
    groups: Annotated[list[GroupConfig], *OneOrMore] = []
    replications: Annotated[Whole, Field(ge=1)] = 1
    processing: Processing = list(generator.PROCESSING)
    rounding: Annotated[str, AfterValidator(one_of(generator.ROUNDINGS))] = generator.ROUNDING
    instances: Annotated[list[InstancesConfig], *OneOrMore] = []
    methods: Annotated[list[MethodConfig], *OneOrMore]
    baseline: Label | None = None
    objective: Ranking | None = None  # if it is given, even as makespan, the dates in tables count
    repeats: Annotated[Whole, Field(ge=1)] = 1
    best_known: FileName | None = None
    time_limit: TimeLimits
    threads: Threads = 1
    memory_limit: Annotated[Whole, Field(ge=1)] | None = None  # MB
    failures: Annotated[str, AfterValidator(one_of(("stop", "count")))] = "stop"
    backend: Backend = "cpsat"
    confidence: Annotated[Number, Field(gt=0, lt=1)] = 0.95
    plot_style: PlotStyleConfig = PlotStyleConfig()

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number > FORMAT:
            raise ValueError(f"this pmsched reads format {FORMAT}, not {number}; upgrade it")
        return number

    @field_validator("name")
    @classmethod
    def _folder_name(cls, name: str) -> str:
        name = unicodedata.normalize("NFC", name)
        if not re.fullmatch(r"\w[\w .+-]*", name) or ".." in name:
            raise ValueError(f"{name!r} names a folder, so use only letters, digits, spaces, _, -, + and single dots")
        if name.lower() in RESERVED_NAMES:
            raise ValueError(f"results/{name.lower()} has another use; choose another name")
        return name

    @field_validator("machines", "jobs")
    @classmethod
    def _distinct_sizes(cls, sizes: list[int]) -> list[int]:
        check_distinct(sizes)
        return sizes

    @field_validator("groups", "methods")
    @classmethod
    def _distinct_names(cls, entries: list[Any]) -> list[Any]:
        check_distinct((entry.name for entry in entries), "; give each entry a name of its own")
        return entries

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if self.instances and (given := list(self.drawing)):
            raise ValueError(f"{given[0]} is for drawn instances, and cannot apply to the files under instances")
        if not self.instances:
            if missing := [key for key in GRID_KEYS if key not in self.model_fields_set]:
                raise ValueError(f"The grid lacks {', '.join(missing)}; or list files under instances")
            if {"tardiness", "late-jobs"} & set(self.ranked.ranking):
                raise ValueError(f"The objective {self.objective} needs due dates, and the grid's instances have none")
            self.check_size(len(self.machines) * len(self.jobs) * len(self.groups) * self.replications)
        return self

    @model_validator(mode="after")
    def _check_labels(self) -> Self:
        check_distinct((method.name for method in self.variants), " among the methods; give each a name of its own")
        labels = [method.name for method in self.variants]
        if self.baseline is not None and self.baseline not in labels:
            raise ValueError(
                f"baseline must be a method's label: one of {', '.join(labels):.400}; got {self.baseline!r}"
            )
        return self

    @property
    def drawing(self) -> dict[str, Any]:
        """The generator's choices that are not its defaults."""
        return self.model_dump(include=set(DRAWING_KEYS), exclude_defaults=True)

    @property
    def variants(self) -> list[MethodConfig]:
        """The columns of the tables."""
        return [variant for entry in self.methods for variant in entry.variants]

    @property
    def ranked(self) -> Objective:
        return Objective(self.objective or "makespan")

    def check_size(self, instances: int) -> None:
        if (runs := instances * len(self.variants) * self.repeats) > MAX_RUNS:
            raise InputError(f"The study is too large: it has {runs:,} runs, and the limit is {MAX_RUNS:,}.")

    def to_dict(self) -> dict[str, Any]:
        """The configuration as a user would write it, with the defaults filled in."""
        unused = set(GRID_KEYS) if self.instances else {"instances"}
        unused |= {key for key in _SAVED_IF_CHANGED if getattr(self, key) == StudyConfig.model_fields[key].default}
        settings = self.model_dump(exclude=unused, exclude_none=True)
        if self.plot_style == PlotStyleConfig(palette=self.plot_style.palette):
            settings["plot_style"] = self.plot_style.palette
        for section in (settings, *settings["methods"]):
            if list(section.get("time_limit", ())) == [ANY_SIZE]:
                section["time_limit"] = section["time_limit"][ANY_SIZE]
        return settings
