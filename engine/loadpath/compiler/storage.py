"""The cache's folder: entries that are written whole, and read only if no other user could have written them.

Any trouble with it just means compiling again.
"""

import _pickle as pickle  # the module pickle adds only its own copy of this, in Python
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import source_hash
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

from loadpath.compiler.privacy import is_private
from loadpath.errors import LoadpathError
from loadpath.files import bundled, writing_whole

try:  # hashlib gives this very class, but loads OpenSSL first
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b

ENGINE = Path(__file__).resolve().parents[1]
PREPARED = ENGINE / "prepared"
PARSER = [str(ENGINE / name) for name in ("units", "language", "tuples.py")]
COMPILER = [*PARSER, *(str(ENGINE / name) for name in ("compiler", "solvers", "files.py", "spelling.py"))]
_OWN = (f"{ENGINE}{os.sep}", f"{bundled('provisions')}{os.sep}")
_SOURCES = (".rules", ".py", ".lark")
_CHECKSUM_BYTES, _BLOCK_BYTES = 8, 65_536
_MOST_ENTRIES, _MOST_BYTES = 500, 300_000_000


def cache_folder() -> Path:
    if chosen := os.environ.get("LOADPATH_CACHE"):
        return Path(chosen)
    usual = {"win32": os.environ.get("LOCALAPPDATA"), "darwin": "~/Library/Caches"}.get(sys.platform)
    return Path(os.environ.get("XDG_CACHE_HOME") or usual or "~/.cache").expanduser() / "loadpath"


def entry_for(request: object, folder: str = "") -> Path:
    """The file that holds the answer to `request`, for this installation and this Python."""
    return cache_folder() / folder / digest_of((str(ENGINE), sys.version, request))


def digest_of(content: object) -> str:
    """Of a text, or of plain data."""
    text = content if isinstance(content, str) else repr(content)
    return blake2b(text.encode(errors="surrogatepass"), digest_size=12).hexdigest()


def files_under(paths: Iterable[str]) -> Iterator[str]:
    for path in paths:
        yield from sorted(_sources_in(path)) or [path]


def _sources_in(folder: str) -> list[str]:
    found: list[str] = []
    try:
        with os.scandir(folder) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    found += _sources_in(entry.path) if entry.name != "__pycache__" else ()
                elif entry.name.endswith(_SOURCES):
                    found.append(entry.path)
    except OSError:  # it is a file, or is gone
        pass
    return found


def state_of(paths: Iterable[str]) -> bytes:
    """A digest that changes when any of these files does, or any source in these folders."""
    files = list(files_under(paths))
    return blake2b(b"".join([os.fsencode("\0".join(files)), *map(_stamp, files)]), digest_size=16).digest()


@cache
def running_state(*paths: str) -> bytes:
    """Of the engine's own code, which a running process does not read again. It is alike in every copy."""
    return content_of(files_under(paths))


def content_of(files: Iterable[str]) -> bytes:
    digest = blake2b(digest_size=16)
    for file in files:
        digest.update(_content(file))
    return digest.digest()


def _stamp(file: str) -> bytes:
    """A user's file goes by its content. Our own, which are hundreds, go by their size and times."""
    if not file.startswith(_OWN):
        return _content(file)
    try:
        status = os.stat(file)  # noqa: PTH116 - pathlib is slower
    except OSError:
        return b"gone;"
    return b"%d %d %d;" % (status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _content(file: str) -> bytes:
    try:
        with open(file, "rb", buffering=0) as stream:  # noqa: PTH123
            content = stream.read()
    except OSError:
        return b"gone;"
    return b"%d;%b" % (len(content), content)


def read_prepared(name: str) -> Any:
    """An entry that was made when loadpath was built, and is trusted as its code is; or None."""
    try:
        return pickle.loads((PREPARED / name).read_bytes())
    except Exception:
        return None


def read(file: Path) -> Any:
    """None, if the entry is absent, damaged or not private."""
    try:
        if not _in_private_folder(file):
            return None
        with file.open("rb") as stream:
            if not is_private(file, stream.fileno()):
                return None
            if stream.read(_CHECKSUM_BYTES) != _checksum(stream):
                return None
            stream.seek(_CHECKSUM_BYTES)
            entry = pickle.load(stream)
        with suppress(OSError):
            os.utime(file)  # those least lately used are the ones to go
        return entry
    except Exception:  # an entry from another version can fail to unpickle in almost any way
        return None


def write(file: Path, entry: object) -> None:
    with suppress(OSError, RuntimeError, LoadpathError):
        cache_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        if is_private(cache_folder()):
            file.parent.mkdir(exist_ok=True, mode=0o700)
        if _in_private_folder(file):
            content, is_new = pickle.dumps(entry), not file.exists()
            with writing_whole(file, private=True) as stream:
                stream.writelines([_checksum(BytesIO(content)), content])
            if is_new:
                _prune(file.parent)


def _checksum(stream: BinaryIO) -> bytes:
    """Python's own, for its cached files. It goes by blocks, since fresh memory costs more than reading."""
    return source_hash(b"".join(map(source_hash, iter(lambda: stream.read(_BLOCK_BYTES), b""))))


def _in_private_folder(file: Path) -> bool:
    return all(map(is_private, {cache_folder(), file.parent}))


def _prune(folder: Path) -> None:
    held, size = {file: file.stat() for file in folder.glob("[0-9a-f]" * 24)}, 0
    for count, file in enumerate(sorted(held, key=lambda file: -held[file].st_mtime), 1):
        size += held[file].st_size
        if count > _MOST_ENTRIES or size > _MOST_BYTES:
            file.unlink()
