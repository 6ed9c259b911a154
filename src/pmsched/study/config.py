"""The keys of a study's configuration, and their rules. config/README.md describes each."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    StringConstraints,
    field_validator,
    model_validator,
)

from pmsched.analysis import PLOT_STYLES
from pmsched.formats.display import printable
from pmsched.methods import BACKENDS, find_method
from pmsched.methods.runner import MAX_SEED, MAX_THREADS
from pmsched.problem import GROUPS, Group, InputError
from pmsched.problem.limits import MAX_JOBS, MAX_MACHINES

FORMAT = 1
GRID_KEYS = ("machines", "jobs", "groups", "replications")
MAX_RUNS = 100_000
MAX_SECONDS = 1e7
RESERVED_NAMES = ("store", "published")  # the other folders of results/


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, got {str(value).lower()}")
    return value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _printable(text: str) -> str:
    if printable(text) != text:
        raise ValueError(f"must not hold control characters, got {text!r}")
    return text


def _one_of(choices: Iterable[str]) -> Callable[[str], str]:
    def choose(text: str) -> str:
        if text not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}, got {text!r}")
        return text

    return choose


def _distinct(things: Iterable[Hashable], advice: str = "") -> None:
    for thing, count in Counter(things).items():
        if count > 1:
            raise ValueError(f"{thing!r} is listed {count} times{advice}")


Whole = Annotated[int, BeforeValidator(_no_flag)]
Number = Annotated[float, BeforeValidator(_no_flag)]
Seconds = Annotated[Number, Field(gt=0, le=MAX_SECONDS)]
Threads = Annotated[Whole, Field(ge=1, le=MAX_THREADS)]
Jobs = Annotated[Whole, Field(ge=1, le=MAX_JOBS)]
Machines = Annotated[Whole, Field(ge=1, le=MAX_MACHINES)]
Backend = Annotated[str, AfterValidator(_one_of(BACKENDS))]
Label = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80), AfterValidator(_printable)
]
# Seconds by the most jobs that they are for; one number stands for every size.
TimeLimits = Annotated[
    dict[Jobs, Seconds],
    Field(min_length=1),
    BeforeValidator(lambda value: value if isinstance(value, dict) else {MAX_JOBS: value}),
]
OneOrMore = (Field(min_length=1), BeforeValidator(_as_list))


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class GroupConfig(_Section):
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


class MethodConfig(_Section):
    """A column of the tables. Keys that are not listed here are the method's own options."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]

    method: str
    name: Label
    time_limit: TimeLimits | None = None
    threads: Threads | None = None
    backend: Backend | None = None
    revision: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _default_name(cls, value: Any) -> Any:
        entry = value if isinstance(value, dict) else {"method": value}
        return {"name": entry["method"], **entry} if "method" in entry else entry

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        _ = self.options
        if self.backend is not None and not self.is_own and not find_method(self.method).uses_backend:
            raise ValueError(f"{self.method} uses no back end")
        return self

    @property
    def is_own(self) -> bool:
        return ":" in self.method

    @property
    def options(self) -> dict[str, Any]:
        given = dict(self.model_extra or {})
        return given if self.is_own else find_method(self.method).options(given)


class InstancesConfig(_Section):
    """A file or a pattern. Keys that are not listed here are options of `pmsched.read`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, JsonValue]

    path: Annotated[str, Field(min_length=1), AfterValidator(_printable)]
    setups: str | None = None
    machines: str | None = None  # a number or a file, as on the command line
    group: Label | None = None
    name: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"path": value}


class StudyConfig(_Section):
    format: Annotated[Whole, Field(ge=1)] = FORMAT
    name: Label
    seed: Annotated[Whole, Field(ge=0, le=MAX_SEED)] = 1
    machines: Annotated[list[Machines], *OneOrMore] = []
    jobs: Annotated[list[Jobs], *OneOrMore] = []
    groups: Annotated[list[GroupConfig], *OneOrMore] = []
    replications: Annotated[Whole, Field(ge=1)] = 1
    instances: Annotated[list[InstancesConfig], *OneOrMore] = []
    methods: Annotated[list[MethodConfig], *OneOrMore]
    time_limit: TimeLimits
    threads: Threads = 1
    backend: Backend = "cpsat"
    confidence: Annotated[Number, Field(gt=0, lt=1)] = 0.95
    plot_style: Annotated[str, AfterValidator(_one_of(PLOT_STYLES))] = PLOT_STYLES[0]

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
        _distinct(sizes)
        return sizes

    @field_validator("groups", "methods")
    @classmethod
    def _distinct_names(cls, entries: list[Any]) -> list[Any]:
        _distinct((entry.name for entry in entries), "; give each entry a name of its own")
        return entries

    @model_validator(mode="after")
    def _check_grid(self) -> Self:
        if not self.instances:
            if missing := [key for key in GRID_KEYS if key not in self.model_fields_set]:
                raise ValueError(f"The grid lacks {', '.join(missing)}; or list files under instances")
            self.check_size(len(self.machines) * len(self.jobs) * len(self.groups) * self.replications)
        return self

    def check_size(self, instances: int) -> None:
        if (runs := instances * len(self.methods)) > MAX_RUNS:
            raise InputError(f"The study is too large: it has {runs:,} runs, and the limit is {MAX_RUNS:,}.")

    def to_dict(self) -> dict[str, Any]:
        """The configuration as a user would write it, with the defaults filled in."""
        unused = set(GRID_KEYS) if self.instances else {"instances"}
        settings = self.model_dump(exclude=unused, exclude_none=True)
        for section in (settings, *settings["methods"]):
            if list(section.get("time_limit", ())) == [MAX_JOBS]:
                section["time_limit"] = section["time_limit"][MAX_JOBS]
        return settings
