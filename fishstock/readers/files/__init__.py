"""Step 1: open files, folders and archives, within the limits of what is read."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from fishstock.core.assessment import InputFile
from fishstock.core.errors import InputError, suggest
from fishstock.readers.wording import some

# FAO's whole capture database is about a million rows.
MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_ROWS = 12_000_000
MOST_CELLS = 100_000_000
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
ZIP_MARK = b"PK\x03\x04"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError)
_BULK = re.compile("(?:capture|production)_quantity", re.IGNORECASE)
Members = dict[str, Callable[[], bytes]]
_ABOUT_THE_DATA = re.compile("read_?me|licen[cs]e|citation|leeme|leiame|lisez", re.IGNORECASE)


def require_within(name: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(
            f"{name}: has {amount:,} {what}, and the limit is {limit:,}. Split it, or export only "
            "the countries and species that you need."
        )


@dataclass
class FileOpener:
    """Reads files, and remembers each for the provenance."""

    read: dict[Path, InputFile] = field(default_factory=dict)

    def content(self, path: Path) -> bytes:
        try:
            require_within(path.name, path.stat().st_size, MOST_BYTES, "bytes")
            with path.open("rb") as file:  # a pipe has no size to check beforehand
                content = file.read() if path.is_file() else file.read(MOST_BYTES + 1)
        except FileNotFoundError:
            others = (other.name for other in path.parent.glob("*.*"))
            hint = suggest(path.name, others, otherwise="Check the name and the folder.")
            raise InputError(f"{path}: there is no such file. {hint}") from None
        except (OSError, ValueError) as error:
            raise InputError(
                f"{path}: cannot be read ({getattr(error, 'strerror', error)}). Check the name, "
                "and close the file if it is open in another program."
            ) from None
        require_within(path.name, len(content), MOST_BYTES, "bytes")
        self.read[path] = InputFile(file=path.name, sha256=hashlib.sha256(content).hexdigest())
        return content

    def open(self, path: Path) -> tuple[str, bytes, Members]:
        """Return the name and content of the table at `path`, and the files that lie beside it."""
        if path.is_dir():
            members = self._folder(path)
        else:
            content = self.content(path)
            members = _archive(path.name, content) if content.startswith(ZIP_MARK) else {}
            if not members:
                return path.name, content, self._folder(path.parent)
        tables = [name for name in members if not name.upper().startswith("CL_")]
        tables = [name for name in tables if not _ABOUT_THE_DATA.match(name)]
        chosen = [name for name in tables if _BULK.search(name)] or tables
        if len(chosen) != 1:
            raise InputError(
                f"{path}: holds {some(chosen) or 'no table'}, but it must hold one table, or the "
                "Capture_Quantity.csv of an FAO bulk download. Name the table or the study file "
                "itself."
            )
        return chosen[0], members[chosen[0]](), members

    def _folder(self, folder: Path) -> Members:
        def opener(path: Path) -> Callable[[], bytes]:
            return lambda: self.content(path)

        found = sorted(path for path in folder.glob("*") if _is_table(path.name))
        return {path.name: opener(path) for path in found}


def _is_table(name: str) -> bool:
    return name.lower().endswith(TABLE_SUFFIXES) and not name.startswith((".", "~$"))


def _archive(name: str, content: bytes) -> Members:
    """Return the tables in a zip file. A workbook is a zip file too, and has none."""
    damaged = InputError(f"{name}: is damaged or has a password. Download or save it again.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_ERRORS:
        raise damaged from None
    unpacked = sum(member.file_size for member in archive.infolist())
    require_within(name, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
    if {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()):
        return {}

    def opener(member: zipfile.ZipInfo) -> Callable[[], bytes]:
        def unpack() -> bytes:
            try:
                with archive.open(member) as file:
                    return file.read(member.file_size)
            except ZIP_ERRORS:
                raise damaged from None

        return unpack

    named = {PurePosixPath(member.filename).name: member for member in archive.infolist()}
    return {base: opener(member) for base, member in named.items() if _is_table(base)}
