"""pydantic's validator, which is a compiled module of the package pydantic_core.

Importing that package also declares a TypedDict for every kind of schema. Validation uses none of them, and
they take a third as long as all the rest of a short command. So the compiled module is loaded by itself,
under its own name, where the package finds it if it is ever imported.
"""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import TYPE_CHECKING

__all__ = ["SchemaValidator", "ValidationError"]
_PACKAGE, _COMPILED = "pydantic_core", "pydantic_core._pydantic_core"


def _engine() -> ModuleType:
    package = None if _PACKAGE in sys.modules else find_spec(_PACKAGE)
    spec = package and PathFinder.find_spec(_COMPILED, package.submodule_search_locations)
    if not spec or not spec.loader:  # it is imported already, or is laid out some other way
        return import_module(_PACKAGE)
    module = sys.modules[_COMPILED] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if TYPE_CHECKING:
    from pydantic_core import SchemaValidator, ValidationError
else:
    _loaded = _engine()
    SchemaValidator, ValidationError = _loaded.SchemaValidator, _loaded.ValidationError
