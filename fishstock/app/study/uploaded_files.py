"""Bring files into a workspace: clean their names, unpack zip files, and find the study."""

import re
import shutil
import unicodedata
import zipfile
from collections.abc import Callable
from pathlib import Path

from fishstock import InputError
from fishstock.app.study.allowed_paths import LOGO, TEMPLATES, named_files
from fishstock.app.study.read_study import read
from fishstock.app.study.toml_values import Values, get, put, values_in
from fishstock.readers.files import MOST_BYTES, MOST_UNPACKED_BYTES, ZIP_ERRORS, require_within
from fishstock.readers.study_file import resolve

MOST_FILES = 500
MOST_NAME_BYTES = 200
MOST_STUDY_BYTES = 5_000_000
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$) *(\.|$)")  # on Windows


def is_study(name: str) -> bool:
    return name.lower().endswith((".toml", ".toml.txt"))


def plain_name(given: str) -> str:
    """Return the path's last part as a name that is safe on every system, and holds no folder."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", given)[-1])
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in name)
    name = name.lstrip(".~ ").rstrip(". ")
    if not name or len(name.encode()) > MOST_NAME_BYTES or _DEVICE.match(name):
        raise InputError(f"{given[:60]!r} cannot be the name of a file here. Rename the file.")
    return name


def unpack_studies(folder: Path) -> None:
    """Replace each zip file that holds a study by its files. Other zip files are data."""
    for path in [path for path in folder.iterdir() if path.suffix.lower() == ".zip"]:
        try:
            with zipfile.ZipFile(path) as archive:
                members = [m for m in archive.infolist() if not _is_folder_or_hidden(m)]
                if not any(is_study(member.filename) for member in members):
                    continue
                _unpack(archive, members, path)
        except ZIP_ERRORS:
            raise InputError(
                f"{path.name}: is damaged or has a password. Download or save it again."
            ) from None
        path.unlink()


def _is_folder_or_hidden(member: zipfile.ZipInfo) -> bool:
    return member.is_dir() or member.filename.rpartition("/")[2].startswith(".")


def _unpack(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], path: Path) -> None:
    """Unpack into one folder, as plain files. `zipfile` never exceeds a member's stated size."""
    require_within(path.name, len(members), MOST_FILES, "files")
    unpacked = sum(member.file_size for member in members)
    require_within(path.name, unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
    for member in members:
        target = path.with_name(plain_name(member.filename))
        require_within(target.name, member.file_size, MOST_BYTES, "bytes")
        if target.exists():
            raise InputError(f"{path.name}: two files are named {target.name!r}. Rename one.")
        with archive.open(member) as source, target.open("wb") as file:
            shutil.copyfileobj(source, file)


def study_content(path: Path) -> bytes:
    try:
        require_within(path.name, path.stat().st_size, MOST_STUDY_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name.") from None


def _rename_files(values: Values, new_name: Callable[[str], str]) -> None:
    """Give each file its new name: in the keys that name it, and in its `[file]` table."""
    tables, renamed = values.pop("file", {}), {}

    def rename(name: str) -> str:
        own = tables.get(name, {})
        new = name if "path" in own else new_name(name)
        if own:
            renamed[new] = own | ({"path": new_name(own["path"])} if "path" in own else {})
        return new

    for keys in dict.fromkeys(keys for keys, _ in named_files(values)):
        given, each = get(values, keys), new_name if keys == LOGO else rename
        put(values, keys, [*map(each, given)] if isinstance(given, list) else each(given))
    put(values, ("file",), renamed or None)


def uploaded_values(study: Path) -> Values:
    """Return the study's values, with `data/a.csv` as `a.csv`, since a browser sends no folders."""
    values, first = values_in(study_content(study), study.name), dict[str, str]()

    def new_name(given: str) -> str:
        name = plain_name(given)
        if first.setdefault(name, given) != given:
            raise InputError(
                f"{study.name}: {first[name]!r} and {given!r} have the same name. Rename one."
            )
        return name if study.with_name(name).exists() else given

    _rename_files(values, new_name)
    return values


def copy_data(source: Path, folder: Path) -> str:
    """Copy a file of the user's own, under a name that is free. A folder becomes a zip file."""
    name = (
        f"{plain_name(source.resolve().name)}.zip" if source.is_dir() else plain_name(source.name)
    )
    while (folder / name).exists():
        name = f"_{name}"
    try:
        if source.is_dir():
            with zipfile.ZipFile(folder / name, "w", strict_timestamps=False) as archive:
                for path in filter(Path.is_file, source.iterdir()):
                    archive.write(path, path.name)
        else:
            require_within(name, source.stat().st_size, MOST_BYTES, "bytes")
            shutil.copyfile(source, folder / name)
    except OSError as error:
        raise InputError(f"{source}: cannot be read ({error.strerror}). Check the name.") from None
    return name


def copy_companions(source: Path, copied: list[Path], folder: Path) -> None:
    """Copy the files that reading takes in by itself, such as FAO's code lists."""
    study = read(source).study
    for path in study.paths if study else ():
        if path != source and path not in copied and path.parent not in copied:
            copy_data(path, folder)


def copied_values(study: Path, folder: Path) -> tuple[Values, bool]:
    """Copy a local study's files. Return its values, and whether it named templates."""
    values, names = values_in(study_content(study), study.name), dict[Path, str]()

    def new_name(given: str) -> str:
        path = resolve(study.parent, given)
        if path not in names:
            names[path] = copy_data(path, folder)
        return names[path]

    _rename_files(values, new_name)
    copy_companions(study, list(names), folder)
    had_templates = get(values, TEMPLATES) is not None
    put(values, TEMPLATES, None)
    return values, had_templates
