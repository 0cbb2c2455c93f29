"""Changes to a building file's text that keep its comments, order and spellings.

Each result is read back, and is refused unless it differs from the original in just the way that was asked.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Table

from loadpath.errors import LoadpathError, error

KeyPath = tuple[str, ...]


class Change(NamedTuple):
    """`literal` is a value as TOML writes it, or None to remove the key."""

    path: KeyPath
    literal: str | None


def literal_of(value: Any) -> str:
    if isinstance(value, Mapping):
        return _braced({key: literal_of(held) for key, held in value.items()})
    if isinstance(value, list):
        return f"[{', '.join(map(literal_of, value))}]"
    if isinstance(value, str):
        return '"' + re.sub(r'[\x00-\x1f\x7f"\\]', _escaped, value) + '"'
    return str(value).lower()


def _escaped(found: re.Match[str]) -> str:
    return f"\\{found[0]}" if found[0] in '"\\' else f"\\u{ord(found[0]):04x}"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else literal_of(key)


def _braced(literals: Mapping[str, str]) -> str:
    entries = ", ".join(f"{_key(key)} = {literal}" for key, literal in literals.items())
    return f"{{ {entries} }}" if entries else "{}"


def at(data: Any, path: Sequence[str]) -> Any:
    """None, where the file has nothing there."""
    for key in path:
        data = data.get(key) if isinstance(data, Mapping) else None
    return data


def apply(data: dict[str, Any], change: Change) -> None:
    """To the entries of a file, in place."""
    *above, last = change.path
    if change.literal is None:
        if isinstance(holder := at(data, above), dict):
            holder.pop(last, None)
        return
    for key in above:
        data = data.setdefault(key, {})
    data[last] = tomllib.loads(f"value = {change.literal}")["value"]


def edited(text: str, changes: Sequence[Change]) -> str:
    with suppress(TOMLKitError, ValueError, TypeError, KeyError, AttributeError):
        wanted = tomllib.loads(text)
        before, section, after = _around(text if text.endswith("\n") else text + "\n", changes)
        document = tomlkit.parse(section)
        for change in changes:
            if change.literal is not None or at(wanted, change.path) is not None:
                _put(document, change.path, change.literal)
                apply(wanted, change)
        if _stated(tomllib.loads(result := before + document.as_string() + after)) == _stated(wanted):
            return result
    raise _refusal(changes[0].path)


def _around(text: str, changes: Sequence[Change]) -> tuple[str, str, str]:
    """The text in three, with all that the changes touch in the middle: tomlkit reads slowly."""
    headings = list(re.finditer(r"(?m)^\[([\w-]+)[].]", text))
    scope, *others = {change.path[0] if change.path[1:] else "" for change in changes}
    own = [n for n, heading in enumerate(headings) if heading[1] == scope]
    if (
        others
        or not own
        or len(headings) < len(re.findall(r"(?m)^\s*\[", text))
        or re.search("'{3}|\"{3}", text)
    ):
        return "", text, ""
    start, end = headings[own[0]].start(), next((h.start() for h in headings[own[-1] + 1 :]), len(text))
    return text[:start], text[start:end], text[end:]


def _stated(data: Any) -> Any:
    """Without empty tables, since one that only its entries implied goes with the last of them."""
    if not isinstance(data, dict):
        return repr(data)
    return {key: held for key, value in data.items() if (held := _stated(value))}


def _refusal(path: KeyPath) -> LoadpathError:
    fix = "make the change in the file's text"
    return error("cannot be changed without disturbing the rest of the file", fix, place=".".join(path))


def _put(holder: Any, path: KeyPath, literal: str | None, depth: int = 0) -> None:
    key, rest = path[0], path[1:]
    if key not in holder:
        _add(holder, key, _new_item(holder, path, literal or "", depth))
    elif rest and isinstance(holder[key], InlineTable):
        holder[key] = tomlkit.value(_inline(holder[key], rest, literal))
    elif rest:
        _put(holder[key], rest, literal, depth + 1)
    elif literal is None:
        notes = _take_closing(_innermost(holder[key]))
        del holder[key]
        if any(item.as_string().strip() for _, item in notes):  # they head the next section
            _restore(holder, key, notes)
    else:
        holder[key] = tomlkit.value(literal)


def _restore(holder: Any, key: str, notes: list[Any]) -> None:
    """Into the gap that a removed section has left."""
    body = _body(holder)
    gap = next((n for n, (_, item) in enumerate(body) if type(item).__name__ == "Null"), None)
    if gap is None:
        raise KeyError(key)
    body[gap] = None, tomlkit.ws("".join(item.as_string() for _, item in notes).lstrip("\n"))


def _new_item(holder: Any, path: KeyPath, literal: str, depth: int) -> Any:
    """A section at the top or among other sections, and otherwise a value on one line."""
    rest = path[1:]
    is_among_sections = isinstance(holder, Table) and holder.is_super_table() and len(holder) > 0
    if (rest or literal.startswith("{")) and (depth == 0 or is_among_sections):
        table = tomlkit.table(is_super_table=depth == 0 and path[0] in ("under", "imports"))
        if rest and table.is_super_table():
            table[rest[0]] = _new_item(None, rest, literal, 0)
        elif rest:
            table[rest[0]] = tomlkit.value(_nested(rest[1:], literal))
        else:
            table.update(tomllib.loads(f"value = {literal}")["value"])
        return table
    return tomlkit.value(_nested(rest, literal))


def _nested(path: KeyPath, literal: str) -> str:
    return _braced({path[0]: _nested(path[1:], literal)}) if path else literal


def _inline(table: Mapping[str, Any], path: KeyPath, literal: str | None) -> str:
    """Written afresh from its values' own text: tomlkit spaces an added entry oddly."""
    entries = {key: _text(item) for key, item in table.items()}
    key, rest = path[0], path[1:]
    if rest and key in table:
        entries[key] = _inline(table[key], rest, literal)
    elif literal is None:
        del entries[key]
    else:
        entries[key] = _nested(rest, literal)
    return _braced(entries)


def _text(item: Any) -> str:
    if isinstance(item, Mapping) and not isinstance(item, InlineTable):
        return _braced({key: _text(held) for key, held in item.items()})
    return literal_of(item) if isinstance(item, bool) else str(item.as_string())


def _body(holder: Any) -> list[Any]:
    body: list[Any] = holder.value.body if isinstance(holder, Table) else getattr(holder, "body", [])
    return body


def _innermost(item: Any) -> Any:
    """The section in which an item's text ends."""
    body = _body(item)
    return _innermost(body[-1][1]) if body and isinstance(body[-1][1], Table) else item


def _take_closing(holder: Any) -> list[Any]:
    """The blank lines and comments that close a section, from its last blank line on."""
    body = _body(holder)
    end = len(body)
    while end and body[end - 1][0] is None:
        end -= 1
    blanks = [n for n in range(end, len(body)) if set(body[n][1].as_string()) == {"\n"}]
    start = blanks[0] if blanks else len(body)
    closing, body[start:] = body[start:], []
    return closing


def _add(holder: Any, key: str, item: Any) -> None:
    """Above the comments that head the next section."""
    is_section = isinstance(item, Table)
    closing = _take_closing(_innermost(holder) if is_section else holder) if isinstance(holder, Table) else []
    holder[key] = item
    _body(_innermost(item) if is_section else holder).extend(closing)


def renamed(text: str, path: KeyPath, name: str) -> str:
    """Only the key changes: each place where it is spelled is tried, until one gives the right file."""
    wanted, old = tomllib.loads(text), path[-1]
    holder = at(wanted, path[:-1])
    if not isinstance(holder, dict) or old not in holder:
        raise error("is listed by another file", "rename it there", place=".".join(path))
    if name in holder:
        raise error(f"there is already one named '{name}'", "choose another name", place=".".join(path))
    holder[name] = holder.pop(old)
    spellings = "|".join(map(re.escape, (literal_of(old), f"'{old}'", old)))
    for found in re.finditer(rf"(?<![\w-])(?:{spellings})(?=\s*[]=.])", text):
        trial = text[: found.start()] + _key(name) + text[found.end() :]
        with suppress(ValueError):
            if _stated(tomllib.loads(trial)) == _stated(wanted):
                return trial
    raise _refusal(path)
