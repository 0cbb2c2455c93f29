"""`rules check`: compiling codes, running their examples, and finding the lines that none reaches."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from loadpath.authoring.coverage import Coverage, Target, targets
from loadpath.authoring.examples import Compiled, Run, examples_of, may_rest_on
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import BASE, built_in, codes_holding, name_of, rule_files, standard_of
from loadpath.compiler.outline import Example
from loadpath.compiler.review import uncited
from loadpath.errors import LoadpathError, Problem
from loadpath.files import bundled, read_text


@dataclass
class Outcome:
    """Of one code. `lines` counts the cases, limits and refusals, and is None where coverage is not asked."""

    examples: int = 0
    failures: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    lines: int | None = None
    unreached: list[Target] = field(default_factory=list)


def check_rules(*paths: str, coverage: bool = False) -> dict[str, Outcome]:
    """Each path is a code, or a folder or file inside one. With none, every built-in code is checked."""
    places = [place for path in paths for place in codes_holding(str(path), Path.cwd())]
    places = places or [(code, code) for code in _built_in_codes()]
    examples: dict[Path, dict[Example, None]] = {}
    wanted: dict[Path, dict[Target, None]] = {}
    problems: list[Problem] = []
    for code, part in places:
        try:
            for edition in [code] if part == code else [code, *_later_editions(code)]:
                found = [e for e in examples_of(edition) if part == code or Path(e.file).is_relative_to(part)]
                examples.setdefault(edition, {}).update(dict.fromkeys(found))
            if coverage:
                wanted.setdefault(code, {}).update(dict.fromkeys(targets(rules_for([code]), part)))
        except LoadpathError as failure:
            problems += failure.problems
    if problems:
        raise LoadpathError(*dict.fromkeys(problems))

    compiled = Compiled()
    reach = Coverage(target for found in wanted.values() for target in found)
    outcomes = {code: Outcome(len(found)) for code, found in examples.items()}
    for code, listed in examples.items():
        said = outcomes[code].failures if code in _built_in_codes() else outcomes[code].warnings
        said += uncited(code)
        for run in (Run(example, compiled) for example in listed):
            outcomes[code].failures += run.failures
            reach.take(run)
    done = {example for listed in examples.values() for example in listed}
    for code, lines in wanted.items():
        for example in _other_examples(code, reach, set(lines)):
            if example not in done and may_rest_on(example, reach.names, compiled):
                done.add(example)
                reach.take(Run(example, compiled))
    for code, lines in wanted.items():
        outcomes[code].lines = len(lines)
        outcomes[code].unreached = [target for target in lines if target.source in reach.open]
    return {name_of(code): outcome for code, outcome in outcomes.items()}


class CheckedCodes(dict[str, Any]):
    """The command's JSON. `outcomes` holds the same as records, by code."""

    def __init__(self, outcomes: dict[str, Outcome]) -> None:
        super().__init__(codes={name: _outcome_data(outcome) for name, outcome in outcomes.items()})
        self.outcomes = outcomes

    @property
    def exit_status(self) -> int:
        return 1 if any(outcome.failures or outcome.unreached for outcome in self.outcomes.values()) else 0


def _outcome_data(outcome: Outcome) -> dict[str, Any]:
    data: dict[str, Any] = {"examples": outcome.examples, "failures": list(map(str, outcome.failures))}
    if outcome.warnings:
        data["warnings"] = list(map(str, outcome.warnings))
    if outcome.lines is not None:
        data["lines"] = outcome.lines
        data["unreached"] = [
            {"source": line.source, "quantity": line.quantities[0], "kind": line.kind, "text": line.text}
            for line in outcome.unreached
        ]
    return data


def _built_in_codes() -> list[Path]:
    return [bundled("provisions") / name for name in (BASE, *built_in())]


def _standard(code: Path) -> str:
    return standard_of(code.name)


def _later_editions(code: Path) -> list[Path]:
    codes = _built_in_codes()
    later = codes[codes.index(code) + 1 :] if code in codes else []
    return [other for other in later if _standard(other) == _standard(code)]


def _other_examples(code: Path, reach: Coverage, lines: set[Target]) -> Iterator[Example]:
    """Where else a line of `code` may be reached, nearest first. Only codes that may help are compiled."""
    codes = [code, *_later_editions(code)]
    others = [other for other in _built_in_codes() if _standard(other) != _standard(code)]
    for other in codes + (others if code in _built_in_codes() else []):
        names = {name for line in lines if line.source in reach.open for name in line.quantities}
        if not names:
            return
        if other in codes or code.name == BASE:
            yield from examples_of(other)
        elif _may_read(other, code, names):
            yield from (example for example in examples_of(other) if example.codes)


def _may_read(other: Path, code: Path, names: set[str]) -> bool:
    """Whether another standard writes examples with `code`, and names anything that may rest on `names`."""

    def text_of(edition: Path) -> str:
        return "\n".join(map(read_text, rule_files(edition)))

    if not re.search(rf"^\s+codes\s.*{re.escape(_standard(code))}", text_of(other), re.MULTILINE):
        return False
    editions = (edition for edition in _built_in_codes() if _standard(edition) == _standard(other))
    words = {word for edition in editions for word in re.findall(r"\w+", text_of(edition))}
    return any(words.issuperset(name.split(".")) for name in rules_for([code]).downstream(names))
