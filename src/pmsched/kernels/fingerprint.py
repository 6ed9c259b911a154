"""A text that changes whenever a kernel's machine code would.

Numba compiles into a kernel the functions that it calls and the values of the constants that they read. So we follow
the names in its code to the objects themselves, wherever and however they were imported. Paths, dates, comments and
the Python code around a kernel are no part of the text, so editing them compiles nothing again.
"""

import enum
import functools
import inspect
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

# The versions of these stand for their contents.
_LIBRARIES = frozenset({"numba", "llvmlite", "numpy", *sys.stdlib_module_names})
_LITERALS = (int, float, complex, str, bytes, type(None), type(...), slice, np.generic, enum.Enum)


def fingerprint(kernel: Any, signature: tuple[Any, ...]) -> str:
    """Describe the argument types, the kernel, and every function that it reaches."""
    reached, texts = [kernel], [_describe(signature, (), [])]
    for function in reached:  # grows on the way
        text, callees = _describe_function(function)
        texts.append(text)
        reached += [callee for callee in callees if callee not in reached]
    return "\n".join(texts)


@functools.cache
def _describe_function(function: Any) -> tuple[str, list[Any]]:
    """The function's own code with the values that it reads, and the functions among those."""
    plain = inspect.unwrap(function)
    names = tuple(dict.fromkeys(_names_in(plain.__code__)))
    read = [(name, plain.__globals__[name]) for name in names if name in plain.__globals__]
    enclosed = [cell.cell_contents for cell in plain.__closure__ or ()]
    options = sorted(getattr(function, "targetoptions", {}).items())
    callees: list[Any] = []
    text = _describe((plain.__code__, plain.__defaults__, *read, *enclosed, *options), names, callees)
    if not numba.extending.is_jitted(function):  # an intrinsic, or a stub whose overload stands beside it
        text += Path(inspect.getfile(plain)).read_text(encoding="utf-8")
    return f"{_full_name(plain)} {text}", list(dict.fromkeys(callees))


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _describe(value: Any, names: tuple[str, ...], callees: list[Any]) -> str:
    """Describe a value, and add the functions in it to `callees`. Of a module, only the members in `names` count."""

    def each(*parts: Any) -> str:
        return f"({', '.join(_describe(part, names, callees) for part in parts)})"

    if isinstance(value, _LITERALS):
        return repr(value)
    if isinstance(value, tuple):
        return each(type(value), *value)
    if isinstance(value, frozenset):
        return repr(sorted(map(repr, value)))
    if isinstance(value, CodeType):
        return each(value.co_code, value.co_exceptiontable, value.co_argcount, value.co_names, value.co_consts)
    if isinstance(value, np.ndarray):
        return each(value.dtype, value.shape, value.strides, value.tobytes())
    if isinstance(value, numba.types.BaseTuple):
        return each(getattr(value, "instance_class", None), *value.types)
    if isinstance(value, np.dtype | numba.types.Type):
        return str(value)
    if isinstance(value, ModuleType):
        if _is_library(value.__name__):
            return value.__name__
        members = [(name, vars(value)[name]) for name in names if name in vars(value)]
        # No module is entered twice by one name, or two that import each other would never end.
        return repr([(n, _describe(member, tuple(m for m in names if m != n), callees)) for n, member in members])
    if isinstance(value, enum.EnumType):
        return _full_name(value) + each(*value)
    if hasattr(value, "_fields"):  # a class of named tuples
        return _full_name(value) + each(*value._fields)
    if callable(value) and isinstance(plain := inspect.unwrap(value), FunctionType):
        if not _is_library(plain.__module__):
            callees.append(value)
        return _full_name(plain)
    return _full_name(value if hasattr(value, "__name__") else type(value))


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _full_name(value: Any) -> str:
    return f"{getattr(value, '__module__', '')}.{getattr(value, '__qualname__', value.__name__)}"
