"""Writes docs/verification.md from the examples and reference tables: python tools/verification.py"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from clauses import by_chapter, clauses_of, listed, table
from figures import ROOT, Figure, basis, of_example, of_reference_tables
from loadpath.authoring.examples import Compiled
from loadpath.compiler.cache import rules_for
from loadpath.compiler.locating import BASE, built_in
from loadpath.compiler.model import Rules
from loadpath.compiler.outline import Example
from loadpath.files import bundled, write_whole

PAGE = ROOT / "docs/verification.md"
BASES = ("Published", "Recalled", "Hand calculation")

INTRODUCTION = """\
# Verification

This page sets each published figure that the tests hold beside loadpath's value, and says what has been
checked only by hand. `python tools/verification.py` writes it, and a test keeps it current.

- **Published**: the figure is printed in the source named. Many were read where another public document
  quotes them.
- **Recalled**: the source was remembered and could not be opened. It never counts as published.
- **Hand calculation**: worked from the clause, apart from loadpath. These are model-labelled, and come from
  the same reading of the standard as the rules, so they catch a slip in a rule and not a misread clause.

An edition runs its own examples and those that it inherits:
"""
BY_HAND = """\
## What rests on hand calculation alone

A line is a case or a limit of a rule. It has a published figure where it governed some value beneath one that
loadpath meets within 1 percent. The clauses listed have no such line. A line that editions share counts in
each of them, though the figure was printed for one: that the clause did not change is not itself verified.
Refusals and warnings rest on hand-written examples throughout.
"""
REPORTS = """\
## Design reports of the example buildings

These reports have slips of their own, and the tests hold loadpath to an independent calculation. Where the
reason for a difference is known, the note gives it. The notes are model-labelled.
"""


def _counts(editions: list[Rules]) -> str:
    def row(rules: Rules) -> list[str]:
        tally = Counter(basis(example)[0] for example in rules.examples)
        inherited = sum(example.code != example.origin for example in rules.examples)
        return [rules.codes[0].title, *(str(tally[kind]) for kind in BASES), str(inherited)]

    return table(["Code", *BASES, "Of these, inherited"], map(row, editions))


def _by_source(figures: Iterable[Figure]) -> dict[str, list[Figure]]:
    grouped = defaultdict(list)
    for figure in figures:
        grouped[figure.source].append(figure)
    return dict(sorted(grouped.items()))


def _cells(figure: Figure) -> list[str]:
    return [f"`{figure.name}`", figure.published, figure.found, figure.difference]


def _example_table(figures: list[Figure], heading: str) -> str:
    """A source and its example are named on their first row only."""

    def rows() -> Iterator[list[str]]:
        for same in _by_source(figures).values():
            for before, figure in zip([None, *same], same, strict=False):
                is_new = before is None or before.case != figure.case
                yield [*((figure.source, figure.case) if is_new else ("", "")), *_cells(figure)]

    return table(["Source", "Example", "Quantity", heading, "loadpath", "Difference"], rows())


def _reference_tables(figures: Iterable[Figure]) -> Iterator[str]:
    for source, same in _by_source(figures).items():
        notes = ("; ".join(filter(None, (f.case and f"with `{f.case}`", f.note))) for f in same)
        rows = ([*_cells(figure), note] for figure, note in zip(same, notes, strict=True))
        yield f"### {source}\n"
        yield table(["Quantity", "Published", "loadpath", "Difference", "Note"], rows)


def _by_hand(rules: Rules, verified: set[str]) -> str:
    code, lines = rules.codes[0], defaultdict(set)
    for quantity in rules.quantities.values():
        for line in quantity.lines:
            if line.formula is not None and line.role != "warn" and not line.hidden:
                for clause in clauses_of(line.citation, code.title):
                    lines[clause].add(line.source)

    def row(chapter: str, clauses: list[str]) -> list[str]:
        every = {source for clause in clauses for source in lines[clause]}
        alone = listed(clause for clause in clauses if not lines[clause] & verified)
        return [chapter, f"{len(every & verified)} of {len(every)}", alone or "-"]

    rows = (row(*each) for each in by_chapter(lines, code.standard).items())
    return table(["Chapter", "Lines with a published figure", "Clauses by hand calculation alone"], rows)


def _tally(figures: list[Figure]) -> str:
    return f"{sum(figure.agrees for figure in figures)} of {len(figures)}"


def page() -> str:
    editions = [rules_for([bundled("provisions") / name]) for name in (BASE, *built_in())]
    titles, compiled = {rules.codes[0].path: rules.codes[0].title for rules in editions}, Compiled()

    def figures_of(kind: str, examples: Iterable[Example]) -> list[Figure]:
        own = (e for e in examples if e.code == e.origin and basis(e)[0] == kind)
        return [figure for example in own for figure in of_example(example, compiled)]

    published = {title: figures_of("Published", rules_for([Path(p)]).examples) for p, title in titles.items()}
    recalled = figures_of("Recalled", (example for rules in editions for example in rules.examples))
    rows = list(of_reference_tables())
    cases, reports = ([figure for is_report, figure in rows if is_report == kind] for kind in (False, True))
    worked = [figure for figures in published.values() for figure in figures]
    verified = {line for figure in (*worked, *cases, *reports) if figure.agrees for line in figure.lines}

    parts = [INTRODUCTION, _counts(editions)]
    parts.append(
        f"loadpath is within 1 percent of {_tally(worked)} figures in the published examples,\n"
        f"{_tally(cases)} in the reference cases, and {_tally(reports)} in the design reports.\n"
        "Some figures are in two of these.\n"
    )
    parts.append(BY_HAND)
    for rules in editions[1:]:
        parts += [f"### {rules.codes[0].title}\n", _by_hand(rules, verified)]
    parts.append("## Published examples\n")
    for title, figures in published.items():
        parts += [f"### Under {title}\n", _example_table(figures, "Published")] if figures else []
    parts += ["## Reference cases\n", *_reference_tables(cases), REPORTS, *_reference_tables(reports)]
    parts += ["## Recalled examples\n", "These do not count as published.\n"]
    parts.append(_example_table(recalled, "Recalled") if recalled else "There are none.\n")
    return "\n".join(parts)


if __name__ == "__main__":
    write_whole(PAGE, page().encode())
