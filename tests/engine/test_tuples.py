"""A light tuple behaves as a NamedTuple does."""

import pickle
from typing import NamedTuple

import pytest

from loadpath.tuples import LightTuple


class Light(LightTuple):
    name: str
    size: float = 1.0
    note: str = ""


class Usual(NamedTuple):
    name: str
    size: float = 1.0
    note: str = ""


@pytest.mark.parametrize(
    ("values", "named"),
    [(("a",), {}), (("a", 2.0, "b"), {}), (("a",), {"note": "b"}), ((), {"size": 3.0, "name": "a"})],
)
def test_it_is_built_read_and_copied_alike(values, named):
    light, usual = Light(*values, **named), Usual(*values, **named)
    assert (light, hash(light), light._asdict()) == (usual, hash(usual), usual._asdict())
    assert (light.name, light.size, light.note) == usual
    assert repr(light) == repr(usual).replace("Usual", "Light")
    assert light._replace(size=5.0) == usual._replace(size=5.0)
    assert repr(pickle.loads(pickle.dumps(light))) == repr(light)


@pytest.mark.parametrize(
    ("values", "named"), [((), {}), (("a", 2.0, "b", 4), {}), (("a",), {"name": "b"}), (("a",), {"sise": 2})]
)
def test_wrong_arguments_are_refused(values, named):
    with pytest.raises(TypeError):
        Light(*values, **named)


def test_a_field_is_neither_changed_nor_made_up():
    with pytest.raises(AttributeError):
        Light("a").size = 2.0
    with pytest.raises(TypeError):
        Light("a")._replace(sise=2.0)
