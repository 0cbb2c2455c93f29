"""Finding bundled data, reading users' files in any encoding, and writing files whole or not at all."""

import codecs
import errno
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import BinaryIO

from loadpath.errors import error, short_path

MEGABYTE = 1_000_000
MOST_BYTES = 5 * MEGABYTE
_USUAL_BYTES = 65_536
BACKSLASH_FIX = "write a path with / in place of \\"
_PACKAGE = Path(__file__).resolve().parent
_confinement: ContextVar[Path | None] = ContextVar("confinement", default=None)
# UTF-32 comes first, because its mark starts with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)


@cache
def bundled(name: str) -> Path:
    """`provisions` or `buildings`: inside an installed package, or else at the top of a checkout."""
    inside = _PACKAGE / name
    return inside if inside.is_dir() else _PACKAGE.parents[1] / name


@cache
def _provisions() -> str:
    return f"{bundled('provisions')}{os.sep}"


def portable(path: str) -> str:
    """A built-in rule file's path as it is in every installation. Any other stays as it is."""
    within = path.removeprefix(_provisions())
    return path if within == path else within.replace(os.sep, "/")


class BuiltInPlace(str):
    """A line of a built-in rule file. Unpickled in another installation, it is that one's."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Callable[[str], str], tuple[str]]:
        return _built_in_place, (portable(str(self)),)


def _built_in_place(within: str) -> str:
    return BuiltInPlace(_provisions() + within.replace("/", os.sep))


def path_from(folder: Path, written: str) -> Path:
    """A path as a user wrote it, with either slash."""
    path = folder / (written if os.path.exists(folder / written) else written.replace("\\", "/"))  # noqa: PTH110
    root = _confinement.get()
    if root and not any(is_under(path, each) for each in (root, bundled("provisions"))):
        raise error(f"'{written}' is outside the building's folder", "copy it into that folder")
    return path


def is_under(path: Path, folder: Path) -> bool:
    """Once every link is followed."""
    return "\0" not in str(path) and Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


@contextmanager
def confined(folder: Path) -> Iterator[None]:
    """Meanwhile, in this thread, a path that a user wrote may not lead out of `folder`."""
    token = _confinement.set(folder)
    try:
        yield
    finally:
        _confinement.reset(token)


def path_hint(written: str) -> str:
    """Between double quotes, TOML takes the start of `\\tables` or `\\new` for a tab or a line break."""
    return BACKSLASH_FIX if any(escaped in written for escaped in "\b\t\n\f\r") else ""


def read_bytes(path: Path, most_bytes: int | None = MOST_BYTES) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 - it never raises
        raise error("is a folder", "name a file inside it", file=str(path))
    try:
        with path.open("rb") as stream:
            content = stream.read(_USUAL_BYTES)  # a read first makes room for all that it asks for
            if len(content) == _USUAL_BYTES:
                content += stream.read(-1 if most_bytes is None else most_bytes)
    except (OSError, ValueError) as failure:
        raise error(f"cannot be read: {_reason(failure)}", "check the path", file=str(path)) from None
    if most_bytes is not None and len(content) > most_bytes:
        message = f"is over the limit of {most_bytes / MEGABYTE:g} MB a file"
        raise error(message, "check that it is the right file, or split it", file=str(path))
    return content


def read_text(path: Path) -> str:
    """A file's text, with plain line ends."""
    return decoded(read_bytes(path), str(path))


def decoded(content: bytes, file: str) -> str:
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            # Some Windows tools end a file with Ctrl-Z, or turn CR LF into CR CR LF.
            text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\r\n", "\n")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise error(
        "is not text in one encoding: UTF-8, UTF-16 or Windows-1252", "save it as UTF-8 text", file=file
    )


def _encodings(content: bytes) -> tuple[str, ...]:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return (encoding,)
    start = content[:1000]
    if 0 in start:  # UTF-16 with no mark: every other byte of a Latin letter is zero
        zeros = {"utf-16-be": start[::2].count(0), "utf-16-le": start[1::2].count(0)}
        return tuple(encoding for encoding, count in zeros.items() if count > len(start) / 4)
    if content.isascii():
        return ("utf-8",)
    # UTF-8 with one stray byte is not Windows-1252, which would garble all its other accents.
    lenient = content.decode("utf-8", errors="replace")
    accents, strays = len(lenient) - len(lenient.encode("ascii", errors="ignore")), lenient.count("\ufffd")
    return ("utf-8",) if accents > 2 * strays else ("utf-8", "cp1252")


def check_output(path: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse to replace a read-only file, or any of `inputs` under whatever name or link."""
    try:
        status = Path(path if path.exists() else os.path.realpath(path)).stat()
    except OSError:
        return
    except ValueError as failure:
        raise error(f"cannot be written: {failure}", "choose another name", file=str(path)) from None
    if not stat.S_ISREG(status.st_mode):
        raise error("is not an ordinary file", "name a file to write", file=str(path))
    for source in inputs:
        with suppress(OSError):
            if os.path.samestat(status, Path(source).stat()):
                message = f"would replace {short_path(source)}, which this calculation reads"
                raise error(message, "choose another name", file=str(path))
    # The mode counts too, since the system lets an administrator write to anything.
    if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
        raise error("is read-only, and is left as it was", "choose another name", file=str(path))


def write_whole(path: Path, content: bytes, inputs: Iterable[str] = (), *, private: bool = False) -> None:
    with writing_whole(path, inputs, private=private) as stream:
        stream.write(content)


@contextmanager
def writing_whole(path: Path, inputs: Iterable[str] = (), *, private: bool = False) -> Iterator[BinaryIO]:
    """A stream that replaces `path` in one step, so that a failure leaves any earlier file as it was.

    `inputs` are the files that the content comes from. A `private` file is closed to other users.
    """
    check_output(path, inputs)
    try:
        mode = 0o600 if private else path.stat().st_mode if path.exists() else None
        target = Path(os.path.realpath(path))
        draft = target.parent / f".{target.name[:50]}.{os.urandom(4).hex()}.tmp"
        try:
            with draft.open("xb") as stream:
                if mode is not None:
                    draft.chmod(stat.S_IMODE(mode))
                yield stream
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as failure:
        fix = "check that the folder exists, and that no other program has the file open"
        if failure.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            fix = "make room on the disk, or write to another"
        raise error(f"cannot be written: {_reason(failure)}", fix, file=str(path)) from None


def _reason(failure: Exception) -> str:
    return getattr(failure, "strerror", None) or str(failure)
