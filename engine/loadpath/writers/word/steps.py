"""Steps of the working, as a table of label, formula and clause."""

from collections.abc import Iterator, Sequence

from loadpath.document.math import Math, row, word
from loadpath.document.model import StepLine, Text, Working, length
from loadpath.writers.word.equations import broken, displayed, in_line
from loadpath.writers.word.markup import TAB, Markup, cell, table_row, twips

# In points: the clause's column, the room before the equals signs, and an em of an equation.
# LibreOffice sets equations at 12 points, and cuts off what runs past a cell.
_CLAUSE, _LEAD, _EM = 60.0, 24.0, 11.2
_MOST_KEPT = 12


def steps(markup: Markup, workings: Sequence[Working]) -> str:
    label = 0.23 * markup.width
    widths = label, markup.width - label - _CLAUSE, _CLAUSE
    return markup.table(
        "Calc Steps", widths, (each for one in workings for each in _rows(markup, one, widths))
    )


def _rows(markup: Markup, working: Working, widths: Sequence[float]) -> Iterator[str]:
    """A row for each line, so that its clause stands beside it. Only the step as a whole is ruled."""
    case = markup.run(f" {working.case}" if working.label else working.case, "Calc Quiet", "<w:i/>")
    named = markup.anchor(working) + markup.run(working.label) + case
    lines = working.lines or [StepLine((), ())]
    for at, line in enumerate(lines):
        width = widths[1] if line.clause else widths[1] + widths[2]  # with no clause, it takes that room too
        room = (width - _LEAD - 10) / _EM
        is_last = at + 1 == len(lines)
        keep = not is_last and at < _MOST_KEPT
        sides = '<w:top w:val="nil"/>' * (at > 0) + '<w:bottom w:val="nil"/>' * (not is_last)
        borders = f"<w:tcBorders>{sides}</w:tcBorders>" if sides else ""
        merged = "<w:vMerge/>" if at else '<w:vMerge w:val="restart"/>'
        clause = " ".join(
            part.replace(" ", "\u00a0") if len(part) < 16 else part for part in line.clause_parts
        )
        span = "" if clause else '<w:gridSpan w:val="2"/>'
        cells = [
            cell(widths[0], markup.paragraph("Calc Label", "" if at else named, keep=keep), merged),
            cell(width, _formula(markup, line, room, keep), span + borders),
        ]
        if clause:
            cells.append(
                cell(widths[2], markup.paragraph("Calc Clause", markup.run(clause), keep=keep), borders)
            )
        yield table_row(cells, may_split=length(line.text) > _MOST_KEPT * room)


def _formula(markup: Markup, line: StepLine, room: float, keep: bool) -> str:
    style = "Calc Aside" if line.aside else "Calc Formula"
    remark = markup.run("  ") + markup.text(line.remark, style="Calc Quiet") if line.remark else ""
    leading = list(_leading(line.text))
    symbols = [item for item in line.lead if isinstance(item, Math)]
    if line.aside or not leading or len(symbols) < len(line.lead):
        stops = f'<w:tabs><w:tab w:val="right" w:pos="{twips(_LEAD - 3)}"/></w:tabs>'
        hanging = f'{stops}<w:ind w:left="{twips(_LEAD)}" w:hanging="{twips(_LEAD)}"/>'
        gap = TAB if length(line.lead) * 9.5 < _LEAD - 3 else markup.run(" ")
        inline = TAB + markup.text(line.lead) + gap + markup.text(line.text, room, not line.aside) + remark
        return markup.paragraph(style, inline, hanging, keep)
    # The symbol is part of its equation, and hangs before the column of equals signs.
    hang = min(_LEAD, 9.5 * length(symbols))
    pieces = broken(row(*symbols, *leading), room + (hang / _EM if length(line.text) <= room else 0))
    rest = markup.text(line.text[len(leading) :], room, True) + remark
    runs = [displayed(piece) if _has_fraction(piece) else in_line(piece) for piece in pieces]
    if _has_fraction(pieces[-1]) and rest:  # words beside it would make Word shrink its fractions
        runs.append(rest)
    else:
        runs[-1] += rest
    indents = (_LEAD + 8 if at else _LEAD - hang for at in range(len(runs)))
    return "".join(
        markup.paragraph(style, each, f'<w:ind w:left="{twips(indent)}"/>', keep)
        for each, indent in zip(runs, indents, strict=True)
    )


def _has_fraction(maths: Math) -> bool:
    return maths.is_tall and (maths.kind == "fraction" or any(map(_has_fraction, maths.parts)))


def _leading(text: Text) -> Iterator[Math]:
    """The mathematics that it starts with, and the colon that parts a check from its numbers."""
    for item, following in zip(text, [*text[1:], None], strict=False):
        if isinstance(item, Math):
            yield item
        elif isinstance(item, str) and item.strip() == ":" and isinstance(following, Math):
            yield word(": ")
        else:
            return
