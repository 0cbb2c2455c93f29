"""The sentences that tell of an audit."""

from collections.abc import Iterable
from typing import Any

from loadpath.building.addresses import Address
from loadpath.derivation.display import Display
from loadpath.derivation.notices import assumptions_for, warnings_for
from loadpath.derivation.values import number
from loadpath.evaluator.outcomes import Unknown
from loadpath.evaluator.trace import Trace
from loadpath.questions.audit.claims import is_near
from loadpath.questions.audit.consequences import Cancellation
from loadpath.questions.audit.review import Review
from loadpath.questions.audit.verdicts import AGREES, CARRIED, UNCHECKED, WRONG, Finding
from loadpath.questions.audit.workbook.matching import AMBIGUOUS, DOUBTFUL, UNKNOWN

_MOST_NAMES = 8


def tally(review: Review) -> str:
    words = {WRONG: "wrong", CARRIED: "carried", UNCHECKED: "unchecked", AGREES: "agreed"}
    counts = ((len(review.having(verdict)), word) for verdict, word in words.items())
    total = len(review.findings)
    said = f"{total} claim{'s' * (total > 1)}: {', '.join(f'{n} {word}' for n, word in counts if n)}"
    left = sum(match.status in (AMBIGUOUS, UNKNOWN) for match in review.matches)
    doubtful = sum(match.status == DOUBTFUL for match in review.matches)
    parts = [said if total else "No claims"]
    parts += [f"{doubtful} doubtful match{'es' * (doubtful > 1)}"] * bool(doubtful)
    return "; ".join(parts + [f"{left} cell{'s' * (left > 1)} not matched"] * bool(left))


def shown(value: Any, address: Address, review: Review, display: Display) -> str:
    return display.value(value, review.building.rules.quantities[address.name].type)


def error_size(wrong: Any, right: Any) -> str:
    """Such as `21% high`, by magnitude; nothing, where a percentage would mislead."""
    figure, value = number(wrong), number(right)
    if figure is None or not value or figure / value < 0:
        return ""
    ratio = figure / value
    if not 0.02 < ratio < 5:
        return f"{max(ratio, 1 / ratio):,.0f} times too {'large' if ratio > 1 else 'small'}" if ratio else ""
    return f"{abs(ratio - 1):.{int(abs(ratio - 1) < 0.095)}%} {'high' if ratio > 1 else 'low'}"


def hint_text(finding: Finding, review: Review, display: Display) -> str | None:
    address = finding.claim.address
    if (hint := review.hints.get(address)) is None:
        return None
    # A slip in a rule is made for all of its members.
    place = hint.at.name if hint.in_rule and (hint.explains[1:] or hint.at.key != address.key) else hint.at
    lead = ("Probably" if hint.likely else "Possibly") + ("" if hint.at == address else f", in {place},")
    text = f"{lead} {hint.slip}: that gives {shown(hint.value, address, review, display)}."
    if hint.closer:
        text += f" Or {hint.closer[0]}: that gives {shown(hint.closer[1], address, review, display)}."
    if others := [other for other in hint.explains[: _MOST_NAMES + 1] if other != address]:
        many = f"{len(hint.explains) - 1} other claims"
        text += f" The same slip explains {many if hint.explains[4:] else _listed(others)}."
    return f"{text} The figure equals {hint.equals}." if hint.equals else text


def remark(finding: Finding, review: Review, display: Display) -> str:
    """What there is to say of a claim beyond its verdict."""
    said, doubt = _reason(finding, review, display), finding.claim.doubt
    if not doubt or finding.verdict == AGREES:
        return said
    if finding.verdict == WRONG:
        return f"The match is doubtful: {doubt}. {said}".strip()
    return f"{said}; the match is doubtful"


def _reason(finding: Finding, review: Review, display: Display) -> str:
    if finding.verdict == UNCHECKED:
        return f"{finding.value.status.replace('_', ' ')}: {finding.value.message}"
    if finding.verdict == CARRIED:
        return f"from {_listed(finding.inherits) or 'the rounding of earlier figures'}"
    if finding.verdict == AGREES or is_near(finding.follows, finding.value, review.tolerance):
        return ""
    if isinstance(finding.follows, Unknown):
        return f"The author's own earlier figures give no value: {finding.follows.message}."
    follows = shown(finding.follows, finding.claim.address, review, display)
    return f"The author's own earlier figures give {follows}."


def cancellation_text(cancellation: Cancellation, review: Review) -> str:
    wrong = (f for f in review.findings if f.claim.address in cancellation.claims)
    errors = (f"{f.claim.address} is {error_size(f.claim.value, f.value) or 'wrong'}" for f in wrong)
    return f"{cancellation.result} agrees only because {_listed(errors)}."


def review_warnings(review: Review) -> list[str]:
    claimed = (finding.claim.address for finding in review.findings)
    return [*review.warnings, *warnings_for(Trace(review.building), claimed)]


def review_assumptions(review: Review) -> list[str]:
    return assumptions_for(Trace(review.building), (finding.claim.address for finding in review.findings))


def _listed(items: Iterable[object]) -> str:
    every = list(items)
    if every[_MOST_NAMES:]:
        every[_MOST_NAMES - 1 :] = [f"{len(every) - _MOST_NAMES + 1} more"]
    *others, last = list(map(str, every)) or [""]
    return f"{', '.join(others)} and {last}" if others else last
