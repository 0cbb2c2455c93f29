"""An audit as JSON."""

from dataclasses import asdict
from typing import Any

from loadpath.building.addresses import Address
from loadpath.derivation.display import Display
from loadpath.derivation.notices import assumptions_for
from loadpath.derivation.values import plain
from loadpath.evaluator.trace import Trace
from loadpath.questions.audit.account import hint_text, remark, review_warnings
from loadpath.questions.audit.consequences import Consequence, Shift
from loadpath.questions.audit.review import Review
from loadpath.questions.audit.verdicts import Finding


def review_data(review: Review) -> dict[str, Any]:
    trace, display, found = Trace(review.building), Display(), review.consequences
    names = {finding.claim.address: str(finding.claim.address) for finding in review.findings}

    def in_unit(value: Any, address: Address) -> Any:
        return plain(value, review.building.rules.quantities[address.name].type.shown_unit)

    def claim_data(finding: Finding) -> dict[str, Any]:
        step, hint = trace.step(finding.claim.address), review.hints.get(finding.claim.address)
        return {
            "claimed": in_unit(finding.claim.value, step.address),
            "value": in_unit(finding.value, step.address),
            "unit": step.quantity.type.shown_unit.text,
            "verdict": finding.verdict,
            "from": [names[address] for address in finding.inherits],
            "hint": hint_text(finding, review, display),
            "same_slip": [names[at] for at in hint.explains if at != step.address] if hint else [],
            "follows": in_unit(finding.follows, step.address),
            "ref": str(step.citation),
            "message": remark(finding, review, display),
            "cell": finding.claim.cell or None,
        }

    def consequence_data(consequence: Consequence) -> dict[str, Any]:
        def sides(shift: Shift) -> dict[str, Any]:
            return {
                "value": in_unit(shift.right, shift.address),
                "becomes": in_unit(shift.wrong, shift.address),
            }

        return {
            "claims": list(map(str, consequence.claims)),
            "results": {str(shift.address): sides(shift) for shift in consequence.results},
            "checks": {
                str(shift.address): sides(shift) | {"turns_to": "pass" if shift.wrong.passed else "fail"}
                for shift in consequence.turned
            },
        }

    return {
        "claims": {str(finding.claim.address): claim_data(finding) for finding in review.findings},
        "consequences": list(map(consequence_data, found.each)),
        "together": found.together and consequence_data(found.together),
        "cancellations": {str(one.result): list(map(str, one.claims)) for one in found.cancellations},
        "matches": [
            {key: list(held) if isinstance(held, tuple) else held for key, held in asdict(match).items()}
            for match in review.matches
        ],
        "warnings": review_warnings(review),
        "assumptions": assumptions_for(trace, names),
    }
