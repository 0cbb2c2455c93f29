"""Each value of a worksheet, with the names, unit and members that its place gives it."""

from dataclasses import dataclass, field

from loadpath.building.addresses import choice_named
from loadpath.questions.audit.workbook import words
from loadpath.questions.audit.workbook.naming import Name, read_name
from loadpath.questions.audit.workbook.pages import At, Page, Value
from loadpath.questions.audit.workbook.stories import StoryRow, story_rows
from loadpath.questions.audit.workbook.vocabulary import Named, Vocabulary

_VALUE_HEADS = ("value", "values", "result", "results")


@dataclass(eq=False)
class Figure:
    """`source` is the cell that a map knows it by: its own, or in a story table its column's heading.

    `scopes` are the modules that its headings name: the nearest that names any, and then the worksheet's.
    It `is_headed` if the heading that names them stands on its own block, with no other values between.
    `title` is the nearest title above it, if that names no module or member.
    A `doubt` says why its place does not settle what it is.
    """

    page: Page
    at: At
    value: Value
    label: str
    name: Name
    source: At
    row: StoryRow | None = None
    doubt: str = ""
    title: str = ""
    is_headed: bool = False
    members: Named = field(default_factory=dict)
    scopes: list[set[str]] = field(default_factory=list)

    @property
    def cell(self) -> str:
        return self.page.name(self.at)


def figures(page: Page, vocabulary: Vocabulary) -> list[Figure]:
    _take_choices(page, vocabulary)
    rows = story_rows(page, vocabulary)
    found = []
    for at in sorted(page.values.keys() - rows.keys()):
        keys = [(at[0], column) for column in page.band(at) if (at[0], column) in rows]
        # A result may be written under a table, with a label of its own.
        if keys and (any(rows[key].name for key in keys) or not _has_own_label(page, vocabulary, at)):
            key = max((key for key in keys if key < at), default=keys[0])
            figure, near = _in_story_table(page, vocabulary, at, key, rows[key])
        else:
            figure, near = _beside_its_label(page, vocabulary, at)
        _add_context(figure, near, vocabulary)
        found.append(figure)
    _pair_directions(found, vocabulary)
    return found


def _has_own_label(page: Page, vocabulary: Vocabulary, at: At) -> bool:
    return bool(read_name([page.texts.get((at[0], at[1] - 1), "")], vocabulary).meanings)


def _pair_directions(found: list[Figure], vocabulary: Vocabulary) -> None:
    """Beside a column Fy, the x of Fx is a direction."""
    symbols = {figure: words.spelling(words.split_unit(figure.label)[0]) for figure in found if figure.row}
    in_rows = {(figure.at[0], symbol) for figure, symbol in symbols.items()}
    for figure, symbol in symbols.items():
        others = (symbol[:-1] + member for _, member in vocabulary.axes if member != symbol[-1:])
        if figure.name.suffixed and any((figure.at[0], other) in in_rows for other in others):
            figure.members |= figure.name.suffixed.members


def _take_choices(page: Page, vocabulary: Vocabulary) -> None:
    """A text is a value where the label before or above it names a quantity that has such a choice."""
    for at, text in list(page.texts.items()):
        if len(text) > 40 or at not in page.texts:
            continue
        labels = page.labels(at)[0][-2:]
        for texts in (labels, [page.texts.get((at[0] - 1, at[1]), "")]):
            kinds = (vocabulary.rules.quantities[n].type for n in read_name(texts, vocabulary).meanings)
            if any(choice_named(text, kind.choices) for kind in kinds):
                page.values[at] = Value(page.texts.pop(at))
                break


def _column_name(heads: list[str], vocabulary: Vocabulary) -> Name:
    """A heading may be stacked in rows, under a title that is no part of it."""
    # Under the name of a force, k is its unit.
    if heads[1:] and (unit := words.unit_in(heads[0])) and (one := words.reading(f"1 {unit}")):
        name = _column_name(heads[1:], vocabulary)
        if any(vocabulary.rules.quantities[n].type.dimension == one.unit.dimension for n in name.meanings):
            return name._replace(unit=unit)
    names = [read_name(heads[:count][::-1], vocabulary) for count in range(len(heads), 0, -1)]
    stacked = read_name([" ".join(heads[1::-1])], vocabulary)
    return next((name for name in (*names, stacked) if name.meanings), stacked)


def _in_story_table(
    page: Page, vocabulary: Vocabulary, at: At, key: At, row: StoryRow
) -> tuple[Figure, list[str]]:
    top = page.block(at)[0]
    heads, head_row = page.heads((top, at[1]))
    heads = heads if head_row >= top - 3 else []
    source = (head_row, at[1]) if heads else at
    name = _column_name(heads, vocabulary)
    figure = Figure(
        page, at, page.values[at], " ".join(heads[1::-1]), name, source, row, members=dict(row.level)
    )
    beside = [text for column in range(key[1] + 1, at[1]) if (text := page.texts.get((at[0], column)))]
    return figure, [*beside, *(head for head in heads if not vocabulary.meanings(words.split_unit(head)[0]))]


def _beside_its_label(page: Page, vocabulary: Vocabulary, at: At) -> tuple[Figure, list[str]]:
    value = page.values[at]
    labels, first = ([value.label], True) if value.label else page.labels(at)
    heads, head_row = page.heads(at)
    name, unit = read_name(labels, vocabulary), page.unit_after(at)
    placed = [head for head in heads[:2] if vocabulary.members_in(words.split_unit(head)[0])[0]]
    is_headed = head_row >= page.block(at)[0] - 2
    if not name.meanings and is_headed and all(vocabulary.members_in(label)[0] for label in labels):
        above = _column_name(heads, vocabulary)
        if above.meanings or not labels:
            under = words.unit_in(page.texts.get((at[0] + 1, at[1]), ""))
            own = unit if (at[0], at[1] + 1) in page.texts else None
            above = above._replace(unit=next((u for u in (above.unit, own, under) if u is not None), None))
            return Figure(page, at, value, " ".join([*heads[1::-1], *labels]), above, at), labels
    if unit is None and name.unit is None and heads and is_headed:
        unit = words.split_unit(heads[0])[1]
    figure = Figure(page, at, value, " ".join(labels), name if unit is None else name._replace(unit=unit), at)
    is_alone = first and ((at[0], at[1] + 1) not in page.values or bool(value.label))
    if not (is_alone or placed or (heads and words.spelling(heads[0]) in _VALUE_HEADS)):
        figure.doubt = "its row has several values, and no heading tells them apart"
    notes = [page.texts.get((at[0], at[1] + step), "") for step in (1, 2)]
    is_last = not any((at[0], column) in page.values for column in page.band(at) if column > at[1])
    unnamed = [label for label in labels if not vocabulary.meanings(words.split_unit(label)[0])]
    near = [words.split_unit(head)[0] for head in placed if is_headed or not is_alone]
    return figure, [*near, *unnamed, *(notes if is_last and is_alone else ())]


def _add_context(figure: Figure, near: list[str], vocabulary: Vocabulary) -> None:
    """For each index, the nearest text that names any of its members has the say."""
    page, found = figure.page, [figure.members, figure.name.members]
    found += [vocabulary.members_in(text)[0] for text in near]
    scopes = vocabulary.scopes_in([figure.label]) or vocabulary.scopes_in(near)
    # A thing's name reaches down only to the next title, which may be of a thing that the building lacks.
    is_reached = not any(map(vocabulary.things, found))
    is_named, has_title = not is_reached, False
    figure.is_headed, start = bool(scopes), page.block_start(figure.at)
    for row, texts, over, adjoins in page.headings(figure.at):
        titles = [text for text in texts if not vocabulary.meanings(words.split_unit(text)[0])]
        said = vocabulary.scopes_in(titles)
        said = (vocabulary.scopes_in([over]) or said) if len(said) > 1 else said
        if scopes and said and not scopes & said:
            break
        figure.is_headed |= bool(said) and row >= start
        scopes = scopes or said
        every: Named = {}
        for title in titles:
            for index, members in vocabulary.members_in(title)[0].items():
                every[index] = every.get(index, set()) | members
        if not texts[1:] and not has_title:
            has_title, figure.title = True, "" if said or every else texts[0]
        for named in (vocabulary.members_in(over)[0] if adjoins and over in titles else {}, every):
            found.append(named if is_reached else _without(named, vocabulary.things(named)))
        is_named = is_named or bool(vocabulary.things(every))
        is_reached = is_reached and not is_named and bool(every or texts[1:])
    named = vocabulary.members_in(page.title)[0]
    found.append(_without(named, vocabulary.things(named)) if is_named else named)
    figure.members = {index: members for named in reversed(found) for index, members in named.items()}
    figure.scopes = [scopes, vocabulary.scopes_in([page.title])]


def _without(named: Named, indexes: set[str]) -> Named:
    return {index: members for index, members in named.items() if index not in indexes}
