"""Which methods there are. Nothing here loads a solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from pmsched.problem import MEASURES, PLAIN_MAKESPAN, InputError, Instance, Objective, Sequences, Support
from pmsched.problem.instance import CONSTRAINTS

BACKENDS = ("cpsat", "gurobi", "highs")
HYBRID_SUPPORT = Support(
    ("makespan", "tardiness", "late-jobs", "setup", "changes"), ("release", "shifts", "downtime", "frozen")
)
MILP_SUPPORT = Support(("makespan", "tardiness", "late-jobs", "setup"), ("release",), ranks=False)

# A run's key holds these only where they differ from their default, so runs from before they existed keep theirs.
_LATER_OPTIONS = ("scheme", "improve", "solver_options", "without")

# Release 0.1.0 gave CP-SAT another search where it was short and the jobs were not few. Only the runs that consisted of
# such searches are outdated. These are that release's values, which stored keys depend on, whatever today's are.
_SHORT_SEARCH_IN_0_1_0 = 1.5  # seconds
_FEW_JOBS_IN_0_1_0 = 10
_NODES_IN_0_1_0 = 10  # Local Branching's default `node_time` was the time limit over this

MethodFunction = Callable[..., Sequences | None]
OwnMethod = TypeVar("OwnMethod", bound=MethodFunction)


@dataclass(frozen=True)
class Method:
    """A built-in method: the function ``solve(instance, run, **options)`` of `module`.

    The module may also have ``prepare(instance, backend, objective, **options)``, which runs before the clock
    starts. Raise `revision` whenever the method's behaviour changes: stored runs are keyed by it.
    If ``prepare`` returns something, ``solve`` gets it as the option ``prepared``.
    """

    name: str
    module: str
    options_model: str
    revision: int
    uses_backend: bool = False
    support: Support = PLAIN_MAKESPAN

    def require_support(self, instance: Instance, objective: Objective) -> None:
        """Raise an `InputError` if the method cannot solve this problem."""
        self.support.require(instance, objective, f"The method {self.name}", "Use the method hybrid.")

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
            cause = first["msg"].removeprefix("Value error, ")
            raise InputError(f"Option {key!r} of {self.name}: {cause}, got {first['input']!r}.") from None

    def stored_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Of the checked `options`, those that go into the key of a stored run."""
        defaults = self.options({})
        return {key: value for key, value in options.items() if key not in _LATER_OPTIONS or value != defaults[key]}

    def stored_revision(
        self, options: Mapping[str, Any], *, backend: str | None, threads: int, jobs: int, time_limit: float
    ) -> dict[str, int]:
        """The revisions of all our code that such a run depends on, for its key."""
        revision = {"built_in": self.revision}
        if options.get("polish"):
            revision["hybrid"] = METHODS["hybrid"].revision
        node_time = options.get("node_time") or time_limit / _NODES_IN_0_1_0
        one_search = time_limit if self.name == "milp" else min(node_time, time_limit)
        was_short = threads == 1 and jobs > _FEW_JOBS_IN_0_1_0 and one_search < _SHORT_SEARCH_IN_0_1_0
        if self.uses_backend and backend == "cpsat" and was_short:
            revision["cpsat"] = 2
        return revision


METHODS = {
    method.name: method
    for method in (
        Method("lepst", "pmsched.methods.lepst", "LepstOptions", revision=1),
        Method("milp", "pmsched.methods.milp", "MilpOptions", revision=1, uses_backend=True, support=MILP_SUPPORT),
        Method(
            "local-branching",
            "pmsched.methods.local_branching",
            "LocalBranchingOptions",
            revision=1,
            uses_backend=True,
            support=MILP_SUPPORT,
        ),
        Method("hybrid", "pmsched.methods.hybrid", "HybridOptions", revision=4, support=HYBRID_SUPPORT),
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
    needed = ", ".join(f'"{name}"' for name in objective.needs(instance))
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
