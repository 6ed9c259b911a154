"""Which methods there are. Nothing here loads a solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from pmsched.problem import InputError, Sequences

BACKENDS = ("cpsat", "gurobi", "highs")

MethodFunction = Callable[..., Sequences | None]


@dataclass(frozen=True)
class Method:
    """A built-in method: the function ``solve(instance, run, **options)`` of `module`.

    The module may also have ``prepare(instance, backend, **options)``, which runs before the clock
    starts. Raise `revision` whenever the method's behaviour changes: stored runs are keyed by it.
    """

    name: str
    module: str
    options_model: str
    revision: int
    uses_backend: bool = False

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
        Method("hybrid", "pmsched.methods.hybrid", "HybridOptions", revision=1),
    )
}


def find_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"Unknown method {name!r}; choose from {', '.join(METHODS)}, or give 'module:function'.")
    return METHODS[name]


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
