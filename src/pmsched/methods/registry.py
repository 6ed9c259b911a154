"""Which methods there are. Nothing here loads a solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from pmsched.problem import EVERYTHING, MEASURES, PLAIN_MAKESPAN, InputError, Instance, Objective, Sequences, Support
from pmsched.problem.instance import CONSTRAINTS

BACKENDS = ("cpsat", "gurobi", "highs")

MethodFunction = Callable[..., Sequences | None]
OwnMethod = TypeVar("OwnMethod", bound=MethodFunction)


@dataclass(frozen=True)
class Method:
    """A built-in method: the function ``solve(instance, run, **options)`` of `module`.

    The module may also have ``prepare(instance, backend, **options)``, which runs before the clock
    starts. Raise `revision` whenever the method's behaviour changes: stored runs are keyed by it.
    `module` solves the plain makespan. Every other problem within `support` goes to `dated_module`, whose
    ``prepare`` takes the instance and the objective.
    """

    name: str
    module: str
    options_model: str
    revision: int
    uses_backend: bool = False
    support: Support = PLAIN_MAKESPAN
    dated_module: str | None = None

    def module_for(self, instance: Instance, objective: Objective) -> str:
        """The module that solves this problem; an `InputError` if the method cannot."""
        self.support.require(instance, objective, f"The method {self.name}", "Use the method hybrid.")
        if self.dated_module is None or PLAIN_MAKESPAN.covers(instance, objective):
            return self.module
        return self.dated_module

    def options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Check `given`, convert it, and fill in the defaults."""
        from pydantic import ValidationError

        model = getattr(import_module("pmsched.methods.options"), self.options_model)
        try:
            return dict(model(**given))
        except ValidationError as error:
            first = error.errors()[0]
            key = first["loc"][0]
            if first["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields)
                raise InputError(f"Method {self.name} has no option {key!r}; it has {known}.") from None
            raise InputError(f"Option {key!r} of {self.name}: {first['msg']}, got {first['input']!r}.") from None


METHODS = {
    method.name: method
    for method in (
        Method("lepst", "pmsched.methods.lepst", "LepstOptions", revision=1),
        Method("milp", "pmsched.methods.milp", "MilpOptions", revision=1, uses_backend=True),
        Method(
            "local-branching", "pmsched.methods.local_branching", "LocalBranchingOptions", revision=1, uses_backend=True
        ),
        Method(
            "hybrid",
            "pmsched.methods.hybrid",
            "HybridOptions",
            revision=2,
            support=EVERYTHING,
            dated_module="pmsched.methods.dated",
        ),
    )
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"Unknown method {name!r}; choose from {', '.join(METHODS)}, or give 'module:function'.")
    return METHODS[name]


def supports(*names: str) -> Callable[[OwnMethod], OwnMethod]:
    """Declare the objectives that a method of your own can rank, and the constraints that it honours.

    The constraints are ``release``, ``shifts``, ``downtime`` and ``frozen``. A method that names no objective, or has
    no declaration, is given the plain makespan only.
    """
    for name in names:
        if name not in MEASURES + CONSTRAINTS:
            raise InputError(f"supports takes any of {', '.join(MEASURES + CONSTRAINTS)}; got {name!r}.")
    measures = tuple(name for name in MEASURES if name in names) or PLAIN_MAKESPAN.measures

    def declare(function: OwnMethod) -> OwnMethod:
        vars(function)["support"] = Support(measures, tuple(name for name in CONSTRAINTS if name in names))
        return function

    return declare


def require_support(function: MethodFunction, instance: Instance, objective: Objective) -> None:
    """Refuse to hand a user's method a problem that it has not declared, since its bounds would be about another."""
    declared = getattr(function, "support", None)
    needed = ", ".join(f'"{name}"' for name in objective.ranking + instance.constraints)
    who, advice = (
        f"The method {getattr(function, '__name__', 'given')}",
        f"If it does, mark it @pmsched.supports({needed}).",
    )
    (declared if isinstance(declared, Support) else PLAIN_MAKESPAN).require(instance, objective, who, advice)


def load_own_method(reference: str) -> MethodFunction:
    """Import ``"module:function"``."""
    module, _, name = reference.partition(":")
    try:
        function: MethodFunction = getattr(import_module(module), name)
    except (ImportError, AttributeError, ValueError, TypeError, SyntaxError) as error:
        raise InputError(f"Cannot load the method {reference!r}: {error}") from error
    if not callable(function):
        raise InputError(f"The method {reference!r} is not a function.")
    return function
