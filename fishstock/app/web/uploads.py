"""Receive files straight into the app's own folder, within the readers' limits.

The address lists each file's `name` and `size`, and the body is their contents, one after another.
So a file that is too large is refused before any of it is kept.
"""

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request

from fishstock import InputError
from fishstock.app.study.uploaded_files import MOST_FILES, plain_name
from fishstock.readers.files import MOST_BYTES, MOST_UNPACKED_BYTES, require_within


def _listed_files(request: Request) -> dict[str, int]:
    names, sizes = request.query_params.getlist("name"), request.query_params.getlist("size")
    if len(names) != len(sizes) or not all(s.isdecimal() and len(s) < 20 for s in sizes):
        raise HTTPException(400)
    files = dict(zip(map(plain_name, names), map(int, sizes), strict=True))
    if len(files) < len(names):
        raise InputError("Two of the files have the same name. Rename one.")
    for name, size in files.items():
        require_within(name, size, MOST_BYTES, "bytes")
    require_within("The upload", len(files), MOST_FILES, "files")
    require_within("The upload", sum(files.values()), MOST_UNPACKED_BYTES, "bytes")
    return files


async def receive(request: Request, folder: Path) -> None:
    pieces, piece = request.stream(), b""
    for name, left in _listed_files(request).items():
        with (folder / name).open("wb") as file:
            while left:
                piece = piece or await anext(pieces, b"")
                if not piece:
                    raise InputError(f"{name}: did not arrive whole. Drop it again.")
                written = file.write(piece[:left])
                piece, left = piece[written:], left - written
    if piece or await anext(pieces, b""):
        raise InputError("The files changed while they were sent. Drop them again.")
