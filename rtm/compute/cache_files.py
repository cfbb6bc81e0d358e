"""The cache's folder. An entry is one file with a checksum, written atomically, so ranks can share it."""

import hashlib
import os
import re
import tempfile
import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

MOST_BYTES = 300e6  # the whole model takes about 10 MB
LONGEST_UNUSED = 90 * 86400.0  # s
_OURS = re.compile(r".*-[0-9a-f]{32}\.(kernel|[0-9a-f]{32}\.partial)")


@cache
def cache_folder() -> Path | None:
    """The first writable place among RTM_CACHE_DIR, NUMBA_CACHE_DIR, the user's cache and the temporary one."""
    chosen = [os.environ[name] for name in ("RTM_CACHE_DIR", "NUMBA_CACHE_DIR") if os.environ.get(name)]
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    user = os.getuid() if hasattr(os, "getuid") else 0
    temporary = Path(tempfile.gettempdir(), f"rtm-cache-{user}")
    for folder in [*map(Path, chosen), Path(user_cache, "rtm"), temporary]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code that will run, so one that someone else made in /tmp is not used.
            if os.access(folder, os.W_OK) and (folder != temporary or folder.stat().st_uid == user):
                return folder
    return None


def read(name: str, key: str) -> bytes | None:
    """None for an entry that is missing or damaged."""
    if (path := _path(name, key)) is None:
        return None
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:32], stored[32:]
    if checksum != _checksum(key, content):
        return None
    with suppress(OSError):
        os.utime(path)  # it counts as used
    return content


def write(name: str, key: str, content: bytes) -> None:
    if (path := _path(name, key)) is None:
        return
    partial = path.with_suffix(f".{uuid.uuid4().hex}.partial")
    with suppress(OSError):  # a full disk costs the next run a compilation, nothing more
        try:
            partial.write_bytes(_checksum(key, content) + content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        _remove_old_entries(path.parent)


def _path(name: str, key: str) -> Path | None:
    folder, name = cache_folder(), re.sub(r"[^\w.-]", "", name, flags=re.ASCII)[-150:]
    return folder / f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.kernel" if folder else None


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def _remove_old_entries(folder: Path) -> None:
    """Those that were used last are kept. Other programs' files are left alone."""
    entries = []
    for path in folder.iterdir():
        if _OURS.fullmatch(path.name):
            with suppress(OSError):  # another process may be doing the same
                status = path.stat()
                entries.append((status.st_mtime, status.st_size, path))
    size = 0
    for used, more, path in sorted(entries, reverse=True):
        size += more
        if size > MOST_BYTES or time.time() - used > LONGEST_UNUSED:
            with suppress(OSError):
                path.unlink()
