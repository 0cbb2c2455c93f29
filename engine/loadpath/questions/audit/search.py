"""The search for the slips that reproduce a wrong claim.

It starts at the claim's own step and works down through the steps that the author skipped. The more
slips are tried, the likelier a chance match, so one in a skipped step has to match more closely.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from loadpath.building.addresses import Address
from loadpath.compiler.cache import rules_for
from loadpath.compiler.expressions import Selection
from loadpath.compiler.locating import built_in, locate, standard_of
from loadpath.derivation.values import number
from loadpath.evaluator.evaluation import Evaluation
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Step, Trace
from loadpath.questions.audit import slips
from loadpath.questions.audit.formula_errors import SUBJECT
from loadpath.questions.audit.relatives import earlier_relatives, later_relatives
from loadpath.questions.audit.slips import Slip
from loadpath.questions.audit.verdicts import Finding, stating, steps_beneath
from loadpath.questions.compare.differences import same
from loadpath.questions.compare.mixtures import Mixtures

CLOSE, _CLOSEST = 0.0025, 0.0005
# However few digits a figure has, a slip that misses it by more than this share does not explain it.
_FARTHEST = 0.05
# Past this share of a claim, its rounding would let almost any long search find a match.
_COARSE = 0.005
# Under this share, the author kept five digits or more, so a near miss is not their rounding.
_FINE = 0.00005
_MOST_LAYERS, _MOST_STEPS = 5, 30


class Match(NamedTuple):
    """`slip`, made in the step `at`, gives `value`. It is `likely` if it was among the first few tried."""

    slip: Slip
    at: Address
    value: Any
    likely: bool
    is_wrong_choice: bool = False

    @property
    def kind(self) -> tuple[str, str, str]:
        """Alike for one slip, whichever claim it was found in."""
        return "" if self.slip.in_table else self.at.name, self.slip.wording, self.slip.subject


class Search:
    """Each kind of search gives its matches with the commoner slips first."""

    def __init__(self, finding: Finding, tolerance: float) -> None:
        self.finding, self.size = finding, abs(number(finding.claim.value) or 0)
        self.claim = finding.claim._replace(rounding=min(finding.claim.rounding, _FARTHEST * self.size))
        self.close = min(tolerance, CLOSE)
        self.tolerance = self.close if 0 < self.claim.rounding < _FINE * self.size else tolerance
        self.is_coarse = not self.size or self.claim.rounding > _COARSE * self.size
        self.author = _holding_selections(self.claim.address, finding.author)

    def reproduces(self, result: Any, tolerance: float) -> bool:
        return not same(result, self.finding.follows) and self.claim.matches(result, tolerance)

    def in_own_step(self, figures: dict[Address, Any]) -> list[Match]:
        """`figures` are the author's other wrong ones, which may have been copied."""
        own = Trace(self.author).step(self.claim.address)
        choices = list(slips.wrong_choices(own, self.author))
        copies = (
            Slip(f"the figure claimed for {SUBJECT} was copied", str(at), value=figures[at], source=at)
            for slip in choices
            if (at := slip.source) in figures and at
        )
        chosen = self._matches(own, choices, self.tolerance, True)
        digits = 0 if self.is_coarse else self.close
        return [
            *self._elections(),
            *(match._replace(is_wrong_choice=bool(match.slip.rule)) for match in chosen),
            *self._matches(own, later_relatives(own, self.author), digits, True),
            *self._matches(own, chain(slips.wrong_sums(own), slips.miscopied(own)), self.tolerance, True),
            *self._matches(own, earlier_relatives(own, self.author), digits, not self.is_coarse),
            *self._matches(own, copies, 0),
        ]

    def further(self) -> Iterator[Match]:
        author = self.author
        (own,), *layers = islice(steps_beneath(self.claim.address, Trace(author)), _MOST_LAYERS)
        # One member speaks for each quantity: a slip in its rule is made for all of them.
        first: dict[str, Step] = {}
        for step in (step for layer in layers for step in layer if not isinstance(step.value, Unknown)):
            first.setdefault(step.address.name, step)
        skipped = list(first.values())[:_MOST_STEPS]
        yield from self._other_editions([own, *skipped])
        if self.is_coarse:
            return
        yield from self._matches(own, slips.extra_terms(own, author), self.close)
        yield from self._matches(own, slips.fellow_members(own, author), self.close)
        for step in skipped:
            choices = chain(slips.wrong_choices(step, author), slips.other_choices(step))
            yield from self._matches(step, choices, self.close)
        for step in skipped:
            yield from self._matches(step, slips.wrong_sums(step), min(self.close, _CLOSEST))

    def _elections(self) -> Iterator[Match]:
        for at, slip in slips.elections(self.claim.address, self.author):
            if self.reproduces(result := slip.made(at, self.author).value(self.claim.address), self.close):
                yield Match(slip, at, result, True)

    def _matches(
        self, step: Step, candidates: Iterable[Slip], tolerance: float, likely: bool = False
    ) -> Iterator[Match]:
        address = self.claim.address
        for slip in candidates:
            is_outright = step.address == address and not slip.rule
            result = slip.value if is_outright else slip.made(step.address, self.author).value(address)
            if self.reproduces(result, tolerance):
                yield Match(slip, step.address, result, likely)

    def _other_editions(self, steps: list[Step]) -> Iterator[Match]:
        """One rule at a time from each other edition, and from the code beneath an amendment."""
        address, description = self.claim.address, self.author.description
        standard = steps[0].quantity.standard
        names = [step.address.name for step in steps if step.quantity.standard == standard]
        for code in (code for code in description.rules.codes if code.standard == standard):
            editions = [code.edition, *(name for name in built_in() if standard_of(name) == standard)]
            for edition in (name for name in dict.fromkeys(editions) if name != code.name):
                rules = rules_for([locate(edition, Path.cwd())])
                mixtures = Mixtures(description, description.replaced(rules=rules), [address.name], names)
                for name in mixtures.differences:
                    if self.reproduces(result := mixtures.value(address, frozenset([name])), self.close):
                        wording = f"the rule of {rules.codes[-1].title} for {name} was used"
                        yield Match(Slip(wording, "", value=result), address, result, True)


def _holding_selections(address: Address, author: Evaluation) -> Evaluation:
    """The author worked with one chosen member, so no slip has it chosen again."""
    rules = author.rules
    selections = {
        name
        for name in rules.upstream([address.name]) - {address.name}
        if any(isinstance(line.formula, Selection) for line in rules.quantities[name].lines)
    }
    if not selections:
        return author
    layers = steps_beneath(address, Trace(author), rules.downstream(selections))
    steps = (step for layer in layers for step in layer if step.address.name in selections)
    return stating(author, ((step.address, step.value) for step in steps if isinstance(step.value, str)))
