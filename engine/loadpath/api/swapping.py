"""Another edition for a draft: which there are, what each asks for, and making it the file's own."""

from collections.abc import Iterator

from loadpath.api.building import Building
from loadpath.api.draft import Data, Draft
from loadpath.authoring.forms import Forms, as_text
from loadpath.building.description import Description
from loadpath.building.editions import NOT_CONVERTED
from loadpath.building.edits import Change, at, edited, literal_of
from loadpath.building.reader import listed_codes
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import (
    building_code,
    building_codes,
    built_in,
    built_in_name,
    locate,
    standard_of,
)
from loadpath.compiler.model import Code, Quantity, Rules
from loadpath.derivation.values import headline_results
from loadpath.errors import error
from loadpath.files import confined


def codes() -> list[Data]:
    """The building codes, newest first, and then every edition of every standard."""
    named = filter(None, map(building_code, reversed(building_codes().values())))
    return [
        *({"name": code.name, "title": code.title, "whole": True} for code in named),
        *({"name": name, "title": _title(name), "whole": False} for name in built_in()),
    ]


def _title(name: str) -> str:
    letters = name.rstrip("0123456789-s")
    return f"{letters} {name.removeprefix(letters)}".upper().replace("-S", " Supplement ")


def under(draft: Draft, code: str) -> Building:
    if built_in_name(code) != code:
        raise error(f"there is no code '{code}'", "choose one from the list")
    return draft.under(code)


def _code_of(quantity: Quantity, rules: Rules) -> Code | None:
    return next((code for code in rules.codes if code.standard == quantity.standard), None)


def _lacking(building: Building) -> set[str]:
    evaluation = building._evaluation
    values = map(evaluation.value, headline_results(evaluation))
    return {address.name for value in values for address in getattr(value, "needs", ())}


def questions(draft: Draft, code_name: str, units: str) -> list[Data]:
    """Fields for what only the other edition lacks, and for what the file already states under it."""
    other = under(draft, code_name)
    evaluation, own = other._evaluation, draft.whole()._evaluation.rules
    rules, forms = evaluation.rules, Forms(draft.data, evaluation.description, units)
    asked = _lacking(other) - _lacking(draft.whole())
    fields = []
    for name in rules.quantities:
        scope, _, short = name.partition(".")
        if scope in rules.indexes or not (scope in draft.data or evaluation.description.mentions(scope)):
            continue
        code = _code_of(quantity := rules.quantities[name], rules)
        if code and code != _code_of(quantity, own):
            table = next(
                (k for k in at(draft.data, ["under"]) or () if built_in_name(k) == code.edition), code.edition
            )
            if name in asked or at(draft.data, ("under", table, scope, short)) is not None:
                fields += [field | {"needed": name in asked} for field in forms.fields(quantity, [()], table)]
    return fields


def stating(draft: Draft, code: str, edit: Data, units: str) -> str:
    """The text, with one answer to `questions`."""
    with confined(folder := draft.path.parent):
        rules = rules_for(listed_codes(draft.data, folder), [locate(code, folder)])
    forms = Forms(draft.data, Description("", "", rules, {}), units)
    return edited(draft.text, list(forms.changes(edit["name"], edit["key"], edit["text"], edit["under"])))


def adopting(draft: Draft, code: str) -> str:
    """The text under `code`. The old edition's map values move to its own table, so that none is reused."""
    listed = draft.data["codes"] if isinstance(draft.data["codes"], list) else [draft.data["codes"]]
    if not all(built_in_name(as_text(each)) for each in listed):
        raise error("The file lists a code of your own", "change its codes in the file's text")
    kept = [each for each in listed if standard_of(built_in_name(each) or "") != standard_of(code)]
    changes = [Change(("codes",), literal_of([code] if code in building_codes() else [*kept, code]))]
    old, new = (each._evaluation.description for each in (draft.whole(), under(draft, code)))
    _refuse_unconverted(new)
    return edited(draft.text, [*changes, *_moves(draft, old.rules, new.rules)])


def _refuse_unconverted(new: Description) -> None:
    """A load at the old edition's level is warned of only while the file lists that edition."""
    for name, stated in new.stated.items():
        for _, entry in stated.items() if stated.may_warn else ():
            if warning := next((text for text in entry.warnings if NOT_CONVERTED in text), None):
                message, _, fix = warning.rpartition(": ")
                raise error(f"{name}: {message}", fix)


def _moves(draft: Draft, old: Rules, new: Rules) -> Iterator[Change]:
    for name in draft.whole()._evaluation.description.stated:
        was, now = old.quantities[name], new.quantities.get(name)
        own, other = _code_of(was, old), _code_of(was, new)
        if own is None or (other and own.maps == other.maps):
            continue
        if now and (
            (was.mapped is None and now.mapped is None) or (now.mapped_as and was.mapped_as == now.mapped_as)
        ):
            continue
        if was.scope in old.indexes:
            raise error(
                f"{name} belongs to {own.title}", f"move it to [under.{own.edition}] in the file's text"
            )
        path = was.scope, was.short_name
        if (raw := at(draft.data, path)) is not None:
            if at(draft.data, ("under", own.edition, *path)) is None:
                yield Change(("under", own.edition, *path), literal_of(raw))
            yield Change(path, None)
