"""Whether a file or folder is the user's own, and closed to others. Reading a pickle runs its code."""

import os
import re
import stat
import sys
from pathlib import Path

# The system and its administrators can change the program itself; the last two stand for the owner.
_TRUSTED = ("SY", "BA", "LA", "CO", "OW")
_APP_CONTAINER = "S-1-15-"  # such an entry grants nothing to another user
_READING = r"(?:FR|FX|GR|GX|RC|CC|SW|WP|LO)*"
_WRITING = 0x500D0156


def is_private(path: Path, descriptor: int | None = None) -> bool:
    """Give the `descriptor` of an open file, so that the one that is judged is the one that is read."""
    try:
        if sys.platform == "win32":
            from loadpath.compiler import windows

            return is_private_list(windows.access_list(path), windows.user())
        status = os.stat(path if descriptor is None else descriptor)  # noqa: PTH116
        return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    except OSError:
        return False


def is_private_list(security: str, user: str) -> bool:
    """`security` is a Windows owner and access list, in SDDL. What is not understood is not private."""
    found = re.fullmatch(r"O:([\w-]+?)D:(?:P|AI|AR)*((?:\([^()]*\))+)", security)
    if found is None or found[1] not in (user, *_TRUSTED):
        return False
    for entry in found[2][1:-1].split(")("):
        kind, _, rights, *_, holder = entry.split(";")
        if kind == "D" or holder in (user, *_TRUSTED) or holder.startswith(_APP_CONTAINER):
            continue
        if int(rights, 16) & _WRITING if rights.startswith("0x") else not re.fullmatch(_READING, rights):
            return False
    return True
