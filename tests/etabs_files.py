"""Tables as ETABS exports them, written with a bar between cells."""

import pytest
from openpyxl import Workbook

import loadpath

KN, M = 1 / 4.4482216152605, 1 / 0.3048
CASE = "Output Case|Case Type|Step Type|Step Number"
STORIES = "Story Data\nName|Height|Elevation\n|ft|ft\nRoof|12|26\nL2|14|14\nBase|0|0"
HEIGHTS = "Story Definitions\nTower|Name|Height\n||m\nT1|Roof|3\nT1|L2|4"
MASSES = "Centers Of Mass And Rigidity\nStory|Diaphragm|Mass X|Mass Y|XCM|YCM\n||{0}|{0}|m|m\n"
MOVES = f"Diaphragm Center Of Mass Displacements\nStory|Diaphragm|{CASE}|UX|UY\n||||||in|in\n"
MODES = "Modal Participating Mass Ratios\nCase|Mode|Period|UX|UY\n||sec||\n"


def forces(kind, *rows):
    head = f"Element Forces - {kind}s\nStory|{kind}|{CASE}|Station|P|V2|V3|M2|M3\n"
    head += "||||||ft|kip|kip|kip|kip-ft|kip-ft"
    return "\n".join([head, *(f"L2|{kind[0]}1|{row}" for row in rows)])


def axial(*rows):
    return forces("Column", *(f"{case}|0|{force}|0|0|0|0" for case, force in rows))


def save(path, tables):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    book = Workbook()
    for number, table in enumerate(tables):
        title, *rows = table.split("\n")
        sheet = book.create_sheet(f"T{number}")
        sheet.append([f"TABLE:  {title}"])
        for row in rows:
            sheet.append([cell(text) for text in row.split("|")])
    book.save(path)


def loader(folder):
    """Saves some tables, and loads a building that imports them. `own` is the rest of its file."""

    def load(*tables, own=None, codes=(), **options):
        save(folder / "model.xlsx", tables)
        imports = {"model": {"format": "etabs", "file": "model.xlsx", **options}}
        return loadpath.load({"codes": ["asce7-16"], "imports": imports, **(own or {})}, codes)

    return load


def values(building, *names):
    return pytest.approx([building[name].value for name in names], rel=1e-4)


def warned(building, name):
    return " ".join(building.value(name).notices.warnings)
