"""An entry of `methods` in a study's configuration: a built-in method, a function or a program, perhaps swept."""

import itertools
import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, JsonValue, ValidationError, model_validator

from pmsched.methods import find_method
from pmsched.problem import MEASURES, PLAIN_MAKESPAN, Instance, Objective, Support
from pmsched.problem.instance import CONSTRAINTS
from pmsched.study.configuration.config_types import (
    Backend,
    Label,
    Section,
    Threads,
    TimeLimits,
    check_distinct,
    check_printable,
    one_of,
)
from pmsched.study.planning.own_method import takes_option
from pmsched.study.running.program import program_options
from pmsched.study.store.task import PROGRAM

MAX_VARIANTS = 1000


class MethodConfig(Section):
    """Keys that are not listed here are the method's own options, `sweep`, `resources`, `command` and `supports`.

    Those four are no fields, because a user's function may have options of the same names.
    """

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
        if "method" not in entry and "command" in entry:
            words = entry["command"] if isinstance(entry["command"], list) else str(entry["command"]).split()
            return {"name": Path(str(words[0])).name if words else PROGRAM, "method": PROGRAM, **entry}
        return {"name": entry["method"], **entry} if "method" in entry else entry

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        if self.sweep:
            _ = self.variants  # each checks itself
            return self
        _ = self.options, self.resources
        if self.method == PROGRAM:
            _ = self._program_support
        uses_backend = self.is_function or (self.method != PROGRAM and find_method(self.method).uses_backend)
        if self.backend is not None and not uses_backend:
            raise ValueError(f"{self.method} uses no back end")
        return self

    @property
    def is_function(self) -> bool:
        return ":" in self.method

    @property
    def options(self) -> dict[str, Any]:
        given = dict(self.model_extra or {})
        if self._asks_for_resources:
            del given["resources"]
        if self.method == PROGRAM:
            given.pop("supports", None)
            return program_options(given.pop("command", None), given)
        return given if self.is_function else find_method(self.method).options(given)

    @property
    def resources(self) -> dict[str, int | str]:
        """What the method's cluster jobs ask for, by Snakemake's names."""
        given: Any = (self.model_extra or {})["resources"] if self._asks_for_resources else {}
        if not isinstance(given, dict):
            raise ValueError(f"resources must be a mapping, such as {{mem_mb: 8000}}; got {given!r:.80}")
        for name, value in given.items():
            if not name.isidentifier():
                raise ValueError(f"resources has the name {name!r}; use letters, digits and _")
            if isinstance(value, str) and value and not name.endswith("_mb"):
                check_printable(value)
            elif type(value) is not int or value < 0:
                kinds = "a whole number" + ("" if name.endswith("_mb") else " or text")
                raise ValueError(f"resources: {name} must be {kinds}, got {value!r:.80}")
        return given

    @cached_property
    def _asks_for_resources(self) -> bool:
        """Whether the entry has the key `resources`, and not an option of that name for a function or a program."""
        given = self.model_extra or {}
        if "resources" not in given:
            return False
        if self.is_function:
            return not takes_option(self.method, "resources")
        return "{resources}" not in str(given.get("command"))

    @property
    def sweep(self) -> dict[str, list[Any]]:
        given: Any = (self.model_extra or {}).get("sweep")
        if isinstance(given, dict) and given and all(isinstance(values, list) and values for values in given.values()):
            return given
        if "sweep" in (self.model_extra or {}) and not self.is_function:
            raise ValueError(f"sweep must give a list of values for each option, as {{k: [10, 20]}}; got {given!r:.80}")
        return {}

    @property
    def swept_options(self) -> dict[str, dict[str, Any]]:
        """Each combination of the sweep, by its label."""
        for key, values in self.sweep.items():
            if key in ("name", "method", "sweep") or key in self.model_fields_set:
                raise ValueError(f"sweep cannot vary {key}, which the entry itself sets")
            check_distinct(map(_in_label, values), f" in the sweep of {key}")
        if (count := math.prod(map(len, self.sweep.values()))) > MAX_VARIANTS:
            raise ValueError(f"sweep has {count:,} combinations, and the limit is {MAX_VARIANTS:,}")
        combinations = [dict(zip(self.sweep, row, strict=True)) for row in itertools.product(*self.sweep.values())]
        return {
            " ".join([self.name, *(f"{key}={_in_label(value)}" for key, value in options.items())]): options
            for options in combinations
        }

    @cached_property
    def variants(self) -> list["MethodConfig"]:
        """The entry's columns in the tables: itself, or one for each combination of its sweep."""
        if not self.sweep:
            return [self]
        shared = {key: value for key, value in self if key in self.model_fields_set and key != "sweep"}
        return [_variant(shared | options | {"name": label}) for label, options in self.swept_options.items()]

    def require_support(self, instance: Instance, objective: Objective) -> None:
        """A function is left to its runs, since only importing it would tell."""
        if self.method == PROGRAM:
            needed = ", ".join(objective.needs(instance))
            advice = f"If it does, add supports: [{needed}] to its entry."
            self._program_support.require(instance, objective, f"The program {self.name}", advice)
        elif not self.is_function:
            find_method(self.method).require_support(instance, objective)

    @property
    def _program_support(self) -> Support:
        given = (self.model_extra or {}).get("supports", [])
        known = one_of(MEASURES + CONSTRAINTS)
        try:
            names = [known(str(name)) for name in (given if isinstance(given, list) else [given])]
        except ValueError as error:
            raise ValueError(f"supports {error}") from None
        measures = tuple(name for name in names if name in MEASURES) or PLAIN_MAKESPAN.measures
        return Support(measures, tuple(name for name in names if name in CONSTRAINTS))


def _variant(entry: dict[str, Any]) -> MethodConfig:
    try:
        return MethodConfig.model_validate(entry)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault["ctx"]["error"] if fault["type"] == "value_error" else f"{fault['loc'][0]}: {fault['msg']}"
        raise ValueError(f"the variant {entry['name']!r}: {cause}") from None


def _in_label(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)
