"""Keep cached files with a checksum, so that one that is damaged or misplaced is never used."""

import hashlib
from pathlib import Path

from fishstock.core.atomic_write import write_atomically


def _checksum(key: str, content: bytes) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return digest.hexdigest().encode()


def write_checked(path: Path, key: str, content: bytes) -> None:
    """Write a line with the checksum of the key and the content, and then the content."""
    write_atomically(path, [_checksum(key, content), b"\n", content])


def read_checked(path: Path, key: str) -> bytes | None:
    """Return the content, or None if the file is missing, damaged or saved under another key."""
    try:
        checksum, _, content = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return content if checksum == _checksum(key, content) else None
