"""Which modules a module imports, so that their kernels can be compiled with its own."""

import functools
import re
import sys
from importlib.util import resolve_name
from pathlib import Path

# Parsing the modules would cost a tenth of the start-up. What these patterns take for an import wrongly is harmless.
_FUNCTION_OR_CLASS = re.compile(r"^(?:def|class) .*\n(?:[ )].*\n|\n)*", re.MULTILINE)
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*|.*)", re.MULTILINE)


@functools.cache
def imported_modules(module: str) -> set[str]:
    """The loaded module, and those of pmsched or of its own package that it imports, directly or not.

    Imports inside functions do not count.
    """
    packages, found = {"pmsched", module.partition(".")[0]}, [module]
    for importer in found:  # grows on the way
        found += [
            name
            for name in _names_imported_by(importer)
            if name.partition(".")[0] in packages and name in sys.modules and name not in found
        ]
    return set(found)


@functools.cache
def _names_imported_by(name: str) -> set[str]:
    """All that may be modules: `from a import b` gives a and a.b."""
    module, names = sys.modules[name], set()
    file = getattr(module, "__file__", None)
    source = Path(file).read_text(encoding="utf-8") if file else ""
    for origin, rest in _IMPORT.findall(_FUNCTION_OR_CLASS.sub("", source)):
        members = re.findall(r"[\w.]+", rest)
        if origin:
            package = resolve_name(origin, module.__package__)
            members = [package, *(f"{package}.{member}" for member in members)]
        names.update(members)
    return names
