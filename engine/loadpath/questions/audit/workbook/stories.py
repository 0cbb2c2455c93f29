"""Story tables: which level each row is, by its name or else by its height."""

from collections.abc import Iterator
from typing import NamedTuple

from loadpath.building.addresses import Address
from loadpath.questions.audit.workbook import words
from loadpath.questions.audit.workbook.pages import At, Page
from loadpath.questions.audit.workbook.vocabulary import Named, Vocabulary
from loadpath.tables.remarks import is_aside

_NEAR = 0.005  # of the greatest height


class StoryRow(NamedTuple):
    """`level` is empty if the row is at none, and `why` then says so."""

    name: str
    level: Named
    why: str = ""


def story_rows(page: Page, vocabulary: Vocabulary) -> dict[At, StoryRow]:
    """By the cell that names the row."""
    rows: dict[At, StoryRow] = {}
    for index in (index for index in vocabulary.rules.indexes.values() if index.ordered_by):
        for keys in _columns(page, vocabulary, index.ordered_by, rows):
            rows |= _placed(page, vocabulary, index.name, keys)
    return rows


def _columns(page: Page, vocabulary: Vocabulary, order: str, taken: dict[At, StoryRow]) -> Iterator[list[At]]:
    """Under a heading such as Level; or else where levels are named; or else under a heading of heights."""

    def is_free(at: At) -> bool:
        return not any((at[0], column) in taken for column in page.band(at))

    for at, text in page.texts.items():
        said = set(words.folded(text)) - {"no", "name", "id", "number", "/"}
        is_head = said and said <= words.LEVEL_WORDS and not page.has_values(at[0], page.band(at))
        if is_head and not vocabulary.level_named(page.texts.get((at[0], at[1] + 1), "")):
            yield [key for key in _run(page, at) if (key[0], key[1] - 1) not in taken]
    for at, text in page.texts.items():
        if vocabulary.level_named(text) and is_free(at) and (at[0], at[1] + 1) in page.values:
            top = at[0] - 1
            while (top, at[1]) in page.texts and page.has_values(top, page.band(at)):
                top -= 1
            keys = _run(page, (top, at[1]))
            if sum(bool(vocabulary.level_named(page.texts.get(key, ""))) for key in keys) > 1:
                yield keys
    for at, text in page.texts.items():
        if _heights(vocabulary, order, text) and not page.has_values(at[0], page.band(at)):
            keys = _run(page, at)
            if keys[1:] and all(key in page.values and is_free(key) for key in keys):
                yield keys


def _run(page: Page, head: At) -> list[At]:
    band, row = page.band(head), head[0] + 1
    while row < head[0] + 3 and not page.has_values(row, band):
        row += 1
    keys = []
    while page.has_values(row, band):
        keys.append((row, head[1]))
        row += 1
    return keys


def _heights(vocabulary: Vocabulary, order: str, heading: str) -> list[tuple[dict[str, float], float]]:
    """Of each quantity so headed that differs from the levels' order by a constant: values, and unit size."""
    building, found = vocabulary.building, []
    index = vocabulary.rules.quantities[order].indexes[0]
    levels = building.description.members_of(index)
    for name in vocabulary.meanings(words.split_unit(heading)[0]):
        quantity = vocabulary.rules.quantities[name]
        if quantity.indexes == (index,) and (name == order or order in vocabulary.rules.uses[name]):
            pairs = {at: [building.value(Address(n, (at,))) for n in (name, order)] for at in levels}
            known = {
                at: pair for at, pair in pairs.items() if all(type(v) is float for v in pair) and pair[0]
            }
            if len({round(own - key, 6) for own, key in known.values()}) == 1:
                found.append(({at: pair[0] for at, pair in known.items()}, quantity.type.shown_unit.size))
    return found


def _by_height(page: Page, vocabulary: Vocabulary, index: str, keys: list[At]) -> dict[At, set[str]]:
    """From the column that places the most rows. A row at height zero is left out."""
    best: dict[At, set[str]] = {}
    for column in page.band(keys[0]):
        heads = page.heads((keys[0][0], column))[0]
        unit = next((u for head in heads if (u := words.unit_in(head) or words.split_unit(head)[1])), "")
        cells = {key: page.values.get((key[0], column)) for key in keys}
        read = {key: r for key, v in cells.items() if v and (r := words.reading(v.text)) and r.number}
        if len({r.value for r in read.values()}) < len(read):
            continue
        order = vocabulary.rules.indexes[index].ordered_by
        for heights, size in (found for head in heads for found in _heights(vocabulary, order, head)):
            size = one.value if unit and (one := words.reading(f"1 {unit}")) else size
            near = _NEAR * max(map(abs, heights.values()))
            placed = {
                key: {
                    at for at, h in heights.items() if abs(h - r.value * (1 if r.unit.text else size)) <= near
                }
                for key, r in read.items()
            }
            if sum(map(bool, placed.values())) > sum(map(bool, best.values())):
                best = placed
    return best


def _placed(page: Page, vocabulary: Vocabulary, index: str, keys: list[At]) -> dict[At, StoryRow]:
    names = {key: page.values[key].text if key in page.values else page.texts.get(key, "") for key in keys}
    rows = {key: StoryRow(name, {}, "a row of totals") for key, name in names.items() if _is_total(name)}
    if not (keys := [key for key in keys if key not in rows]):
        return rows
    by_name = {key: vocabulary.level_named(names[key]).get(index, set()) for key in keys}
    by_height = _by_height(page, vocabulary, index, keys)
    # The author numbers the levels another way, if every height is a level's and some name is not.
    renumbered = all(by_height.values()) and not all(by_name[key] for key in by_height)
    for key in keys:
        named, high = by_name[key], by_height.get(key, set())
        found = named & high or (high if renumbered or not named else set() if high else named)
        if len(found) == 1:
            rows[key] = StoryRow(names[key], {index: found})
        elif named and high:
            rows[key] = StoryRow(names[key], {}, f"the name and the height of '{names[key]}' disagree")
        elif names[key]:
            rows[key] = StoryRow(names[key], {}, f"no one {index} is named '{names[key]}', or has its height")
        else:
            rows[key] = StoryRow("", {}, f"its row names no {index}")
    return rows


def _is_total(name: str) -> bool:
    return is_aside(name) or bool({"total", "totals", "sum", "sigma"} & set(words.folded(name)))
