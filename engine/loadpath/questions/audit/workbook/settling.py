"""Which quantity each figure is: by its unit, its place and its neighbors, and never by its value."""

from collections.abc import Iterable
from itertools import product

from loadpath.building.addresses import Address, choice_named
from loadpath.building.description import Pattern
from loadpath.questions.audit.workbook import words
from loadpath.questions.audit.workbook.figures import Figure
from loadpath.questions.audit.workbook.pages import At
from loadpath.questions.audit.workbook.vocabulary import Meanings, Vocabulary
from loadpath.questions.compare.differences import same

_DISTINCT = 3  # a name of this many letters needs no neighbor, if it means only one thing


class Unsettled(Exception):
    """Why a figure is left unchecked. With `candidates` it is ambiguous, and without them unknown."""

    def __init__(self, why: str, candidates: Iterable[str] = ()) -> None:
        self.why, self.candidates = why, tuple(candidates)


class Neighborhood:
    """The figures of one worksheet. Those that can belong to only one module speak for it."""

    def __init__(self, figures: list[Figure], vocabulary: Vocabulary) -> None:
        self._vocabulary, self._rules = vocabulary, vocabulary.rules
        self._fits = {figure: self._fitting(figure) for figure in figures}
        self._speakers: dict[At, dict[At, tuple[At, str]]] = {}
        self._blocks: dict[At, list[Figure]] = {}
        for figure, fits in self._fits.items():
            self._blocks.setdefault(figure.page.block(figure.at), []).append(figure)
            scopes = _scopes(fits)
            if (
                len(scopes) == 1
                and not self._is_short(figure)
                and not self._is_ordered(scope := scopes.pop())
            ):
                block = self._speakers.setdefault(figure.page.block(figure.at), {})
                block.setdefault(figure.source, (figure.at, scope))

    def _is_ordered(self, index: str) -> bool:
        return index in self._rules.indexes and bool(self._rules.indexes[index].ordered_by)

    def _fitting(self, figure: Figure) -> Meanings:
        fits = {name: rank for name, rank in figure.name.meanings.items() if not self._misfit(figure, name)}
        if not fits and not figure.row and (along := figure.name.suffixed):
            figure.name = along._replace(unit=figure.name.unit)
            figure.members |= along.members
            return self._fitting(figure)
        return fits

    def _misfit(self, figure: Figure, name: str) -> str:
        """Why the figure cannot be this quantity, if it cannot."""
        quantity, text = self._rules.quantities[name], figure.value.text
        read, kind = words.reading(text), quantity.type
        if text and not (choice_named(text, kind.choices) if kind.choices else read):
            return "is a choice" if kind.choices else "is a number"
        unit = read.unit.text if read and read.unit.text else figure.name.unit
        one = None if unit is None else words.reading(f"1 {unit}".strip())
        if one and one.unit.dimension != kind.dimension:
            return f"is in {kind.shown_unit.text}" if kind.shown_unit.text else "has no unit"
        if figure.row and not any(map(self._is_ordered, quantity.indexes)):
            return "has no place in a story table"
        placed = {*figure.members, *(index for index, _ in self._vocabulary.axes)}
        lacking = (
            i for i in quantity.indexes if i not in placed and not (figure.row and self._is_ordered(i))
        )
        return next((f"is for one {index}, and none is named here" for index in lacking), "")

    def _why_unknown(self, figure: Figure) -> str:
        if meanings := figure.name.meanings:
            if len(meanings) > 2:
                return "no quantity of that name fits its unit and its place"
            return "; ".join(f"{name} {self._misfit(figure, name)}" for name in meanings)
        if words.qualifiers(figure.label):
            return "a limit, or a value in another form, is not checked"
        return "the rules have no such name" if figure.label else "it has no label"

    def quantity(self, figure: Figure) -> str:
        if not (fits := self._fits[figure]):
            raise Unsettled(self._why_unknown(figure))
        if figure.doubt:
            raise Unsettled(figure.doubt, fits)
        scopes = self._supported(figure, _scopes(fits))
        ranks = {name: rank for name, rank in fits.items() if name.partition(".")[0] in scopes}
        best = [name for name, rank in ranks.items() if rank == min(ranks.values())]
        if len(scopes) != 1 or len(best) != 1:
            raise Unsettled("its unit and its neighbors do not settle what it is", ranks or fits)
        return best[0]

    def doubt(self, figure: Figure, name: str) -> str:
        """Of a short symbol that nothing in its own block supports: it may be the V of some beam.

        Among figures that cannot be of its module, it is not taken at all.
        """
        scope, block = name.partition(".")[0], figure.page.block(figure.at)
        if figure.row or not self._is_short(figure) or scope in self._rules.indexes:
            return ""
        speakers = self._speakers.get(block, {}).values()
        if any(said == scope for _, said in speakers) or (figure.is_headed and scope in figure.scopes[0]):
            return ""
        others = [other for other in self._blocks[block] if other.label and other.label != figure.label]
        strangers = [other for other in others if scope not in _scopes(self._fits[other])]
        if strangers and 2 * len(strangers) >= len(others):
            raise Unsettled(
                "it has only a short symbol, and the figures beside it are of something else", [name]
            )
        return f"nothing beside '{figure.label}' says that it is {name}"

    def _supported(self, figure: Figure, scopes: set[str]) -> set[str]:
        block = self._speakers.get(figure.page.block(figure.at), {})
        others = [speaker for source, speaker in block.items() if source != figure.source]
        before, after = [s for s in others if s[0] < figure.at], [s for s in others if s[0] > figure.at]
        beside = {scope for _, scope in (others if figure.row else before[-1:] + after[:1])}
        everywhere = {
            scope
            for each in self._speakers.values()
            for at, (_, scope) in each.items()
            if at != figure.source
        }
        own = self._vocabulary.scopes_in([figure.label]) & scopes
        named = {scope for scope in scopes if scope in self._rules.indexes and not self._is_ordered(scope)}
        heading, title = (said & _scopes(self._rules.headlines) or said & scopes for said in figure.scopes)
        if self._is_astray(figure) and not scopes & (own | named | {scope for _, scope in others}):
            return set()
        left, is_supported = scopes, False
        for evidence in (own, named, beside, heading, {scope for _, scope in others}, title, everywhere):
            if left & evidence:
                left, is_supported = left & evidence, True
                # Far neighbors do not break a tie that near ones made.
                if len(left) == 1 or evidence is heading or (evidence is beside and not heading):
                    return left
            elif evidence is heading and heading and figure.name.letters < _DISTINCT and not figure.row:
                return set()
        if is_supported:
            return left
        if figure.row and (levels := set(filter(self._is_ordered, scopes))):
            return levels
        return scopes if figure.name.letters >= _DISTINCT else set()

    def _is_short(self, figure: Figure) -> bool:
        """Two letters tell something only if they are the quantity's own name, and not just its symbol."""
        return figure.name.letters < (_DISTINCT if min(self._fits[figure].values()) > 1 else 2)

    def _is_astray(self, figure: Figure) -> bool:
        """A short symbol under a title that says nothing of it, such as the V of some beam."""
        wording = " ".join(map(self._vocabulary.wording, self._fits[figure]))
        is_apart = bool(figure.title) and not words.stems(figure.title) & words.stems(wording)
        return self._is_short(figure) and is_apart and not figure.row

    def addresses(self, figure: Figure, name: str, given: Pattern) -> list[Address]:
        """A figure with no direction stands for each, if the building makes no difference between them."""
        options = []
        for index, member in zip(self._rules.quantities[name].indexes, given, strict=True):
            members = {member} if member else figure.members.get(index, set())
            if not member and figure.row and self._is_ordered(index) and not figure.row.level:
                raise Unsettled(figure.row.why, [name] * figure.row.why.endswith("disagree"))
            axis = [each for of, each in self._vocabulary.axes if of == index]
            if len(members) != 1 and not axis:
                raise Unsettled(f"no heading says which {index} it is for", [name])
            options.append(list(members) if len(members) == 1 else axis)
        found = [Address(name, key) for key in product(*options)]
        value = self._vocabulary.building.value
        if not all(same(value(found[0]), value(other)) for other in found[1:]):
            raise Unsettled("no heading says which direction it is for", map(str, found))
        return found


def _scopes(names: Iterable[str]) -> set[str]:
    return {name.partition(".")[0] for name in names}
