"""Building-code provisions as rule files, evaluated with their derivations and clauses."""

from importlib import import_module

from loadpath import api
from loadpath.version import __version__ as __version__

TYPE_CHECKING = False  # as in typing, which the program imports only once it has set the collector
if TYPE_CHECKING:
    from loadpath import rules as rules
    from loadpath.api import *  # noqa: F403
else:
    __all__ = [*api.__all__, "__version__", "rules"]

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'loadpath' has no attribute '{name}'")
        if name == "rules":
            return import_module("loadpath.rules")
        return globals().setdefault(name, getattr(api, name))

    def __dir__():
        return sorted({*globals(), *__all__})
