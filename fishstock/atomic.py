"""Write a file so that an interrupted run leaves the earlier one whole."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from fishstock.errors import InputError


def write_atomically(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write beside `path`, then move into place."""
    pieces = [content] if isinstance(content, bytes) else content
    target = path.resolve()
    draft = target.with_name(f".fishstock-{os.urandom(6).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(b"".join(pieces))
            return
        try:
            with draft.open("wb") as file:
                file.writelines(pieces)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). "
            "Close it if it is open in another program, or choose another place."
        ) from None
