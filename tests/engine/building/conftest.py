import pytest

import loadpath
from etabs_files import loader

# A code of its own keeps these tests quick, and apart from changes to the provisions.
GUIDE = """code "Guide 1"
  standard guide

module m "Site"

input speed: mph "Speed" @ Fig. 1
  range 30 mph to 300 mph
  mapped "its maps differ"

input S1: number "Acceleration" @ Fig. 2
  range 0 to 2

input soil: A | B | soft_clay "Soil" @ Sec. 1

input R: number "Factor" @ Sec. 2
  per direction
  range 1 to 8
  default 3

input sway: in "Sway" @ Sec. 3
  per level, direction
  range -100 in to 100 in

rule W: kip "Weight" @ Eq. 1
  = sum(level.weight for level)

rule V: kip "Shear" @ Eq. 2
  per direction
  = S1 * W / R

rule M: kip-ft "Moment" @ Eq. 3
  = sum(level.weight * level.elevation for level)

headline V

entity post "Post"

input d: in "Depth"
  range 1 in to 100 in

input D: kip "Dead load"
  range 0 kip to 10000 kip

input bolts: whole number "Bolts"
  range 0 to 100

input braced: boolean "It is braced"

input floors: list of level "Floors carried"

input spans: list of ft "Spans"
  range 1 ft to 100 ft

input push: kip "Push"
  per level
  range 0 kip to 10000 kip

input mark: text "Mark"
"""


@pytest.fixture(scope="session")
def guide(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guide")
    (folder / "guide.rules").write_text(GUIDE)
    (folder / "second.rules").write_text(
        'code "Guide 2"\n  revises "guide.rules"\n\ncitations\n'
        + "".join(f"  {clause} same\n" for clause in ("Fig. 1", "Fig. 2", "Sec. 1", "Sec. 2", "Sec. 3"))
        + "".join(f"  Eq. {number} same\n" for number in (1, 2, 3))
    )
    return folder / "guide.rules"


@pytest.fixture
def saved(tmp_path, guide):
    """Saves a building under the guide, and any files beside it, and gives its path."""

    def save(text, **beside):
        for name, content in beside.items():
            content = content.encode() if isinstance(content, str) else content
            (tmp_path / name.replace("_", ".")).write_bytes(content)
        path = tmp_path / "b.toml"
        path.write_text(f"codes = ['{guide}']\n{text}", encoding="utf-8")
        return path

    return save


@pytest.fixture
def refusal():
    """All that loading a building says is wrong. Every problem must name a file and a fix."""

    def message(source, **options):
        with pytest.raises(loadpath.LoadpathError) as caught:
            loadpath.load(source, **options)
        assert all(
            problem.fix and (problem.file or isinstance(source, dict)) for problem in caught.value.problems
        )
        return str(caught.value)

    return message


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a building from ETABS tables."""
    monkeypatch.chdir(tmp_path)
    return loader(tmp_path)
