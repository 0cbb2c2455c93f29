"""The public functions and their result types: the one way into the engine.

Each is imported at first use, since some bring sympy or numpy, and a warm start must be quick.
The imports are for type checkers, and a test holds them to `_HOMES`.
"""

from importlib import import_module

_HOMES = {
    "api.audit": ("Audit", "AuditedClaim", "Impact", "LikelySlip"),
    "api.building": ("Building",),
    "api.comparison": ("ChangedValue", "Comparison", "RootCause", "Share"),
    "api.derivation": ("Derivation",),
    "api.functions": ("check_all", "diff_all", "load", "new", "schema", "starters"),
    "api.sweep_file": ("SweepFile",),
    "building.addresses": ("Address",),
    "derivation.checks": ("Checks",),
    "derivation.needs": ("Need", "Needs"),
    "derivation.notices": ("Notices",),
    "derivation.records": ("DerivationStep", "StepLine", "TableCell"),
    "derivation.results": ("Values",),
    "derivation.values": ("Value",),
    "errors": ("LoadpathError", "Problem"),
    "questions.audit.workbook.matching": ("CellMatch",),
    "questions.compare.verdicts": ("Standing",),
    "questions.portfolio": ("Portfolio",),
    "questions.whatif.closed_form": ("Formula",),
    "questions.whatif.sensitivity": ("Influence", "Kink", "Sensitivity"),
    "questions.whatif.solve": ("Solution", "Stretch"),
    "questions.whatif.sweep": ("Sweep",),
    "writers.output": ("Sheet",),
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    # isort: off
    from loadpath.api.audit import (
        Audit as Audit,
        AuditedClaim as AuditedClaim,
        Impact as Impact,
        LikelySlip as LikelySlip,
    )
    from loadpath.api.building import Building as Building
    from loadpath.api.comparison import (
        ChangedValue as ChangedValue,
        Comparison as Comparison,
        RootCause as RootCause,
        Share as Share,
    )
    from loadpath.api.derivation import Derivation as Derivation
    from loadpath.api.functions import (
        check_all as check_all,
        diff_all as diff_all,
        load as load,
        new as new,
        schema as schema,
        starters as starters,
    )
    from loadpath.api.sweep_file import SweepFile as SweepFile
    from loadpath.building.addresses import Address as Address
    from loadpath.derivation.checks import Checks as Checks
    from loadpath.derivation.notices import Notices as Notices
    from loadpath.derivation.records import (
        DerivationStep as DerivationStep,
        StepLine as StepLine,
        TableCell as TableCell,
    )
    from loadpath.derivation.results import Values as Values
    from loadpath.derivation.needs import Need as Need, Needs as Needs
    from loadpath.derivation.values import Value as Value
    from loadpath.errors import LoadpathError as LoadpathError, Problem as Problem
    from loadpath.questions.audit.workbook.matching import CellMatch as CellMatch
    from loadpath.questions.compare.verdicts import Standing as Standing
    from loadpath.questions.portfolio import Portfolio as Portfolio
    from loadpath.questions.whatif.closed_form import Formula as Formula
    from loadpath.questions.whatif.sensitivity import (
        Influence as Influence,
        Kink as Kink,
        Sensitivity as Sensitivity,
    )
    from loadpath.questions.whatif.solve import Solution as Solution, Stretch as Stretch
    from loadpath.questions.whatif.sweep import Sweep as Sweep
    from loadpath.writers.output import Sheet as Sheet
    # isort: on
else:
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"loadpath.{home}"), name))
        raise AttributeError(f"module 'loadpath.api' has no attribute '{name}'")
