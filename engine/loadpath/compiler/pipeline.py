"""The compiler's passes, in order."""

from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from pathlib import Path

from loadpath.compiler import dependencies, presentation
from loadpath.compiler.bodies import Body
from loadpath.compiler.codes import Layer, Library, named_building_code
from loadpath.compiler.compilation import Compilation
from loadpath.compiler.inheriting import examples_in_force
from loadpath.compiler.model import Quantities, Rules
from loadpath.compiler.outline import Basis, Chapter
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.report import Report
from loadpath.compiler.signatures import Signatures
from loadpath.compiler.solver_results import check_supplied_indexes
from loadpath.compiler.summaries import Summary, summary_of
from loadpath.files import bundled


def compile_codes(listed: Sequence[Path], swaps: Sequence[Path]) -> tuple[Rules, set[Path]]:
    """The rules of the `listed` codes, with `swaps` in place of their standards; and what was read."""
    library = Library(Report())
    try:
        return _compile(library, listed, swaps), library.touched
    finally:
        library.save_parses()


def _compile(library: Library, listed: Sequence[Path], swaps: Sequence[Path]) -> Rules:
    report = library.report
    own, swapped = named_building_code(listed), named_building_code(swaps)
    chosen, layers = library.stack(listed, swaps)
    overlay = Overlay(library, layers)
    names = Signatures(overlay, report)
    compilation = Compilation(names, report)
    for ledger in overlay.ledgers.values():
        report.problems += ledger.unaccounted()
    check_supplied_indexes(names, report)
    chapters, headlines = _presentation(names, report)
    for instance in () if report.problems else names.instances:
        definition = overlay.quantities[instance.quantity.instance_of]
        Body(instance.quantity, definition, names, report, instance.given).compile()
    bases = _bases(names, report)
    if any(_has_own_examples(layer, library, overlay) for layer in layers):  # read now, for their mistakes
        examples_in_force(overlay, report)

    summaries = compilation.summaries
    added = [name for name in names.quantities if name not in summaries]
    summaries |= {name: summary_of(names.quantities[name], names.indexes) for name in added}
    graph = {name: summary.uses for name, summary in summaries.items()}
    recursive = set[str]().union(*dependencies.cyclic_groups(graph))
    _refuse_cycles(graph, recursive, names, report)
    used = set[str]().union(*graph.values())
    warned_of = set[str]().union(*(summary.warned_of for summary in summaries.values()))
    for name, (_, layer) in overlay.quantities.declared.items():
        if layer.relation == "amends" and name in graph and name not in used and name not in warned_of:
            _refuse_misspelling(name, overlay, report)
    report.finish()
    summaries = {name: summary.marked(name in recursive) for name, summary in summaries.items()}
    compilation.save(summaries)
    library.touched.update(bundled("provisions") / table for table in compilation.tables)

    def having(test: Callable[[Summary], bool]) -> list[str]:
        return [name for name, summary in summaries.items() if test(summary)]

    return Rules(
        codes=tuple(layer.code for layer in chosen),
        listed={layer.standard: layer.edition.code for layer in library.listed(listed)},
        quantities=Quantities({name: summary.packed for name, summary in summaries.items()}),
        uses={name: tuple(uses) for name, uses in graph.items()},
        indexes=dict(names.indexes),
        modules=names.modules,
        withdrawn=overlay.withdrawn,
        warns=frozenset(having(lambda summary: summary.warns)),
        assumes=frozenset(having(lambda summary: summary.assumes)),
        limited=frozenset(having(lambda summary: summary.limited)),
        only_warned_of=frozenset(warned_of - used),
        checks=tuple(having(lambda summary: summary.is_check)),
        asking=frozenset(name.partition(".")[0] for name in having(lambda summary: summary.asks)),
        chapters=tuple(chapter for chapter in chapters if not chapter.page),
        pages={
            c.page: tuple(other for other in chapters if other.page == c.page) for c in chapters if c.page
        },
        plots=compilation.plots,
        headlines=tuple(dict.fromkeys(headlines)),
        bases=bases,
        files=library.files_read(),
        building_code=swapped or own,
    )


def _has_own_examples(layer: Layer, library: Library, overlay: Overlay) -> bool:
    """Whether this is a user's code that writes or withdraws an example."""
    return layer.path.parent != bundled("provisions") and (
        any(file.has_examples for file in library.files(layer))
        or any(each.layer is layer for each in overlay.withdrawn_examples)
    )


def _refuse_cycles(graph: dependencies.Graph, recursive: set[str], names: Signatures, report: Report) -> None:
    overlay = names.overlay
    for path in dependencies.cycles(graph, recursive):
        # Blame the newest layer, which is the one that closed the circle.
        culprit = max(
            (overlay.quantities[names.quantities[name].instance_of or name] for name in path),
            key=lambda one: overlay.layers.index(one.layer),
        )
        message = f"cycle: {' -> '.join([*path, path[0]])}"
        report.add(culprit.block, message, "make one of them an input, or solve for it with root()")


def _presentation(names: Signatures, report: Report) -> tuple[list[Chapter], list[str]]:
    overlay = names.overlay
    chapters = []
    headlines: list[str] = []
    for written in overlay.chapters.values():
        if written.layer.listed:
            with report.catching(written.block):
                chapter, conditions = presentation.chapter(written, names)
                chapters.append(chapter)
                names.quantities.update({condition.name: condition for condition in conditions})
    for block in (headline.block for headline in overlay.headlines if headline.layer.listed):
        with report.catching(block):
            headlines += presentation.quantity_names(block.names, block.scope, names)
    return sorted(chapters, key=lambda chapter: chapter.order), headlines


def _bases(names: Signatures, report: Report) -> dict[str, Basis]:
    bases: dict[str, Basis] = {}
    for definition in names.overlay.comparisons:
        with report.catching(definition.block):
            bases |= presentation.bases(definition.block, names) if definition.layer.listed else {}
    return bases


def _resembles(added: str, inherited: str) -> bool:
    """Looser than a suggestion: here the danger lies in saying nothing."""
    return SequenceMatcher(None, inherited.casefold(), added.casefold()).ratio() >= 0.78


def _refuse_misspelling(name: str, overlay: Overlay, report: Report) -> None:
    """An amendment that misspells the rule it means to replace would otherwise change nothing, in silence."""
    added = overlay.quantities[name]
    block = added.block
    for other, (kind, layer) in () if added.replaces else overlay.quantities.declared.items():
        scope, _, short = other.partition(".")
        if layer is added.layer or (kind == "check") != (block.kind == "check"):
            continue
        if (scope == block.scope and _resembles(block.name, short)) or (
            short == block.name and _resembles(block.scope, scope)
        ):
            message = f"nothing uses {name}, and it is close to the inherited {other}"
            report.add(block, message, f"did you mean {other}? If not, give it a more distinct name")
            return
