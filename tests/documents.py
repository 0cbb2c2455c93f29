"""Reading a composed sheet back, and the example sheets that many tests share."""

from functools import cache

import loadpath
from loadpath.derivation.numbers import Number
from loadpath.document.math import Math
from loadpath.document.model import Figures, Heading, Paragraph, Span, Table, Working

_JOINTS = {"fraction": "/", "sub": "_", "sup": "^", "subsup": "_"}


@cache
def example(name):
    return loadpath.load(name)


@cache
def example_sheet(name, *names):
    return example(name).sheet(*names)


def plain(item):
    """Any part of a document, as text. What stands beneath a sign is in braces."""
    if isinstance(item, Math):
        parts = list(map(plain, item.parts))
        if item.kind == "under":
            return "{}{{{}}}".format(*parts)
        inner = _JOINTS.get(item.kind, "").join(parts) if parts else item.text
        return f"{item.text[0]}{inner}{item.text[1]}" if item.kind == "fence" else inner
    if isinstance(item, Span):
        return str(item.text)
    return str(item) if isinstance(item, str | Number) else ""


def said(text):
    return " ".join("".join(map(plain, text)).split())


def of_kind(sheet, kind):
    return [block for block in sheet._document.blocks if isinstance(block, kind)]


def blocks(building, kind, *names, **options):
    return of_kind(building.sheet(*names, **options), kind)


def lines(building, label, *names, **options):
    """Each line of each step with this label: its text and its clause."""
    steps = [step for step in blocks(building, Working, *names, **options) if step.label == label]
    return [(said([*n.lead, " ", *n.text, " ", *n.remark]), n.clause) for step in steps for n in step.lines]


def rows(building, caption, *names, **options):
    (table,) = (table for table in blocks(building, Table, *names, **options) if table.caption == caption)
    return [[said(cell.text) for cell in row] for row in table.rows]


def working(sheet):
    every = (line for step in of_kind(sheet, Working) for line in step.lines)
    return "\n".join(said([*line.lead, " ", *line.text, " ", *line.remark]) for line in every)


def whole_text(sheet):
    texts = [working(sheet), *(f"{step.label} {step.case}" for step in of_kind(sheet, Working))]
    texts += (heading.text for heading in of_kind(sheet, Heading))
    texts += (said(paragraph.text) for paragraph in of_kind(sheet, Paragraph))
    texts += (figure.caption for group in of_kind(sheet, Figures) for figure in group.figures)
    for table in of_kind(sheet, Table):
        texts += [table.caption, said(table.legend), *(said(column.heading) for column in table.columns)]
        texts += (said(cell.text) for row in table.rows for cell in row)
    return "\n".join(texts)
