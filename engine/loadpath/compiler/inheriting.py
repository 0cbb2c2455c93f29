"""The examples in force under each code: its own, and those that it inherits."""

import re
from collections.abc import Iterator

from loadpath.compiler import presentation
from loadpath.compiler.clauses import clause
from loadpath.compiler.codes import Layer
from loadpath.compiler.definitions import AnyBlock, Definition
from loadpath.compiler.outline import Example
from loadpath.compiler.overlay import Overlay
from loadpath.compiler.report import Mistake, Report
from loadpath.errors import suggest
from loadpath.language.blocks import WithdrawExampleBlock

_CITES = re.compile(r"(([\w.]+)[^=]*?\scites\s+)(.+)")


def examples_in_force(overlay: Overlay, report: Report) -> dict[Layer, list[Example]]:
    written: list[Example] = []
    in_force: dict[Layer, list[Example]] = {}
    for layer in (layer for layer in overlay.layers if layer.listed):
        first = len(written)
        for block in _blocks(overlay.examples, layer):
            with report.catching(block):
                written.append(presentation.example(block, str(layer.path), written))
        own = written[first:]
        inherited = in_force.get(layer.parent, []) if layer.parent and layer.inherits_examples else []
        replaced = [_called(new.title, new.module, inherited) for new in own]
        gone = {id(old) for found in replaced for old in found if _in_one_module(found)}
        for withdrawal in _blocks(overlay.withdrawn_examples, layer):
            with report.catching(withdrawal):
                gone.update(map(id, _withdrawn(withdrawal, inherited)))
        in_force[layer] = [_carried(old, layer, overlay) for old in inherited if id(old) not in gone] + own
    return in_force


def _blocks(definitions: list[Definition[AnyBlock]], layer: Layer) -> Iterator[AnyBlock]:
    return (definition.block for definition in definitions if definition.layer is layer)


def _called(title: str, module: str, examples: list[Example]) -> list[Example]:
    """Two modules may each use a title, and then the module in hand is the one meant."""
    found = [example for example in examples if example.title == title]
    return [example for example in found if example.module == module] or found


def _in_one_module(examples: list[Example]) -> bool:
    return len({example.module for example in examples}) == 1


def _withdrawn(block: WithdrawExampleBlock, inherited: list[Example]) -> list[Example]:
    found = _called(block.label, block.scope, inherited)
    if not found:
        fix = suggest(block.label, [example.title for example in inherited], "remove this line")
        raise Mistake(block.at, f"no inherited example is called '{block.label}'", fix)
    if not _in_one_module(found):
        modules = " or ".join(dict.fromkeys(example.module for example in found))
        message = f"several inherited examples are called '{block.label}'"
        raise Mistake(block.at, message, f"put this line in the module that is meant: {modules}")
    return found


def _carried(example: Example, layer: Layer, overlay: Overlay) -> Example:
    expect = ((new, line) for old, line in example.expect for new in _renumbered(old, layer, overlay))
    return example._replace(code=str(layer.path), expect=tuple(expect))


def _renumbered(statement: str, layer: Layer, overlay: Overlay) -> list[str]:
    """A `cites` follows the ledger. It lapses where the edition rewrites the rule without that clause."""
    found = _CITES.fullmatch(statement)
    if found is None:
        return [statement]
    lead, name, old = found[1], found[2], clause(found[3])
    ledger = overlay.ledgers.get(layer)
    definition = overlay.quantities.get(name)
    while definition and definition.layer not in layer.lineage:
        definition = definition.replaces
    new = ledger.becomes(old, name) if ledger and old.is_code else ()
    if definition and definition.layer is layer:
        return [f"{lead}{each}" for each in new or (old,) if each in definition.declared]
    # A value that is refused further up cites that refusal, which the ledger may list under its own name.
    new = new or (ledger.becomes_elsewhere(old) if ledger else ())
    return [f"{lead}{each}" for each in new or (old,)]
