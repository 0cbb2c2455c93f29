"""A named tuple for the modules that every run loads.

`typing.NamedTuple` compiles a constructor for each class at every start, which takes as long as importing a
small module. This one has one constructor for all. It is slower to call with keywords, so a class that is
built in great numbers stays a NamedTuple.
"""

from typing import TYPE_CHECKING

__all__ = ["LightTuple"]

if TYPE_CHECKING:
    from typing import NamedTuple as LightTuple
else:
    from collections import _tuplegetter

    class LightTuple(tuple):
        __slots__ = ()

        def __init_subclass__(cls):
            cls._fields = cls.__match_args__ = tuple(cls.__annotations__)
            cls._field_defaults = {name: vars(cls)[name] for name in cls._fields if name in vars(cls)}
            for place, name in enumerate(cls._fields):
                setattr(cls, name, _tuplegetter(place, None))

        def __new__(cls, *values, **named):
            if named or len(values) != len(cls._fields):
                rest, defaults = cls._fields[len(values) :], cls._field_defaults
                try:
                    values += tuple([named.pop(name) if name in named else defaults[name] for name in rest])
                except KeyError as missing:
                    raise TypeError(f"{cls.__name__} needs {missing}") from None
                if named or not rest:
                    raise TypeError(f"{cls.__name__} takes only {', '.join(cls._fields)}, each once")
            return tuple.__new__(cls, values)

        def __reduce__(self):
            return tuple.__new__, (type(self), tuple(self))

        def __repr__(self):
            return f"{type(self).__name__}({', '.join(map('{}={!r}'.format, self._fields, self))})"

        def _asdict(self):
            return dict(zip(self._fields, self, strict=True))

        def _replace(self, **changes):
            values = [*map(changes.pop, self._fields, self)]
            return type(self)(*values, **changes)  # any that is left names no field
