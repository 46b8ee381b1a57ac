"""Write files so that a failed or interrupted run leaves the earlier ones as they were."""

import contextlib
import os
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path

from fishstock.core.errors import InputError

Content = bytes | Iterable[bytes]
ANY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
LOCK_SECONDS = 30  # far longer than another run needs to check and move its files


class SavedElsewhere(InputError):
    """The output was saved whole, but under another name than the user asked for."""


@contextlib.contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:  # the latter is a loop of links
        raise InputError(
            f"{path}: cannot be written ({getattr(error, 'strerror', None) or error}). "
            "Close it if it is open in another program, or choose another place."
        ) from None


def _refuse_protected(path: Path) -> None:
    """Refuse a folder or a read-only file, which moving a file into place would replace."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder. Move it, or choose another name.")
    if path.is_file() and not (path.stat().st_mode & ANY_WRITE and os.access(path, os.W_OK)):
        raise InputError(f"{path}: is read-only. Make it writable, or choose another name.")


def require_writable(path: Path) -> None:
    """Check before the work that the path can be written. No file is left behind."""
    with _as_input_error(path):
        _refuse_protected(path)
        if path.is_file():
            path.open("ab").close()  # Windows refuses this while a viewer holds the file
        if path.is_file() or not path.exists():
            folder = next(folder for folder in path.resolve().parents if folder.exists())
            tempfile.TemporaryFile(dir=folder).close()


def require_suffix(path: Path, suffixes: tuple[str, ...]) -> str:
    """Return the path's ending in lower case. Refuse one that is not among `suffixes`."""
    if os.path.isdir(path):  # noqa: PTH112 (never raises)
        raise InputError(f"{path}: is a folder. Name a file, such as {path / 'out'}{suffixes[0]}.")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}.")
    return path.suffix.lower()


def _move_into_place(drafts: Mapping[Path, Path]) -> None:
    """Replace each file by its draft. A locked file, and those after it, get other names."""
    paths = list(drafts)
    for place, path in enumerate(paths):
        with _as_input_error(path):
            try:
                drafts[path].replace(path.resolve())
            except PermissionError:
                for number in count(2):
                    spare = {p: p.with_stem(f"{p.stem}-{number}") for p in paths[place:]}
                    if not any(map(os.path.lexists, spare.values())):
                        break
                for each, other in spare.items():
                    drafts[each].replace(other)
                raise SavedElsewhere(
                    f"{path}: is open in another program, and was left as it is. The new work is "
                    f"in {' and '.join(map(str, spare.values()))}."
                ) from None


def _try_lock(folder: Path, held: contextlib.ExitStack) -> None:
    """Lock the folder until `held` closes or the process dies. Neither way leaves a file."""
    if sys.platform == "win32":
        flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        held.callback(os.close, os.open(folder / ".fishstock.lock", flags))
    else:
        import fcntl

        with contextlib.ExitStack() as opened:
            opened.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held.push(opened.pop_all())


@contextlib.contextmanager
def _one_writer_at_a_time(folder: Path) -> Iterator[None]:
    """Wait for another run's lock. Go on without one if it stays, or the disk has no locks."""
    deadline = time.monotonic() + LOCK_SECONDS
    with contextlib.ExitStack() as held:
        while time.monotonic() < deadline:
            try:
                _try_lock(folder, held)
                break
            except (BlockingIOError, FileExistsError):
                time.sleep(0.01)
            except OSError:
                break
        yield


def write_together(
    files: Mapping[Path, Content], last_check: Callable[[], None] | None = None
) -> None:
    """Write each file beside its place, and move them into place only once all are whole.

    Args:
        files: The content for each path.
        last_check: Called just before the move, and raises to prevent it. No other run with such
            a check can move its files into the folder in between.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            pieces = [content] if isinstance(content, bytes) else content
            with _as_input_error(path):
                _refuse_protected(path)
                if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
                    path.write_bytes(b"".join(pieces))
                    continue
                target = path.resolve()
                target.parent.mkdir(parents=True, exist_ok=True)
                draft = drafts[path] = target.with_name(f".fishstock-{os.urandom(6).hex()}.tmp")
                with draft.open("wb") as file:
                    file.writelines(pieces)
                if target.exists():
                    shutil.copymode(target, draft)
        with contextlib.ExitStack() as stack:
            if last_check:
                for folder in sorted({draft.parent for draft in drafts.values()}):
                    stack.enter_context(_one_writer_at_a_time(folder))
                last_check()
            _move_into_place(drafts)
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def write_atomically(path: Path, content: Content) -> None:
    write_together({path: content})
