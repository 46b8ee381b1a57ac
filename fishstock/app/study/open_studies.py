"""The study that is open, the one before it, and the ways to open another."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fishstock import InputError, bundled
from fishstock.app.study import file_uses, uploaded_files
from fishstock.app.study.allowed_paths import require_confined
from fishstock.app.study.toml_values import Values, opening_comment
from fishstock.app.study.workspace import Workspace


@dataclass(frozen=True)
class Example:
    title: str
    about: str
    study: tuple[str, str]
    without_index: bool = False


EXAMPLES = {
    "catches": Example("Catches alone", "Albacore and hake", ("demo", "study.toml"), True),
    "index": Example("Catches and CPUE", "The same two, with an index", ("demo", "study.toml")),
    "lengths": Example("Lengths", "Clown knifefish of the Indus", ("knifefish", "raw.toml")),
}


class OpenStudies:
    """Opening a study puts the last one away, so that `swap` can bring it back."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.space = Workspace(self.new_folder())
        self.previous: Workspace | None = None

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.root))

    def swap(self) -> None:
        if self.previous:
            self.space, self.previous = self.previous, self.space
            self.space.change(lambda _: None)  # a new revision

    def start_again(self) -> None:
        self._open(Workspace(self.new_folder()))

    def open_example(self, name: str) -> None:
        example = EXAMPLES[name]
        self.open_path(bundled("reports", *example.study))
        self.space.is_example = True

        def leave_index_out(values: Values) -> None:
            values["column"] = ["ignore=cpue"]

        if example.without_index:
            self.space.change(leave_index_out)

    def open_path(self, path: Path) -> list[str]:
        """Copy in a study, a zipped study or a data file of this machine. Returns warnings."""
        folder = self.new_folder()
        if not uploaded_files.is_study(path.name):
            uploaded_files.copy_data(path, folder)
            uploaded_files.copy_companions(path, [path], folder)
            self.take(folder)
            return []
        values, had_templates = uploaded_files.copied_values(path, folder)
        self._open_study(folder, values, path.name, uploaded_files.study_content(path))
        return [f"{path}: the app does not use `templates`. Its report has the built-in look."] * (
            had_templates
        )

    def take(self, folder: Path) -> None:
        """Open the study among these files, or else add them to the open study."""
        try:
            uploaded_files.unpack_studies(folder)
            studies = sorted(
                path for path in folder.iterdir() if uploaded_files.is_study(path.name)
            )
            if len(studies) > 1:
                names = ", ".join(path.name for path in studies)
                raise InputError(f"{names}: these are several studies. Give one at a time.")
            if studies:
                values, content = (
                    uploaded_files.uploaded_values(studies[0]),
                    studies[0].read_bytes(),
                )
                studies[0].unlink()
                self._open_study(folder, values, studies[0].name, content)
            else:
                self._add(sorted(folder.iterdir()))
        finally:
            if folder != self.space.folder:
                shutil.rmtree(folder, ignore_errors=True)

    def remove(self, file: str) -> None:
        space = self.space

        def release(values: Values) -> None:
            for use in file_uses.uses(values):
                if use.file == file:
                    file_uses.release(space, values, use)

        if file in space.files:
            space.change(release)
            (space.folder / file).unlink()
            space.change(lambda _: None)  # a table beside it may have read it as a code list

    def _add(self, paths: list[Path]) -> None:
        """A file with the name of an earlier one is its corrected copy, and takes its place."""
        if self.space.is_example:  # its priors and units are not those of the user's stock
            self.start_again()
        space = self.space
        new = [path.name for path in paths if path.name not in space.files]
        for path in paths:
            path.replace(space.folder / path.name)
        space.change(lambda _: None)
        file_uses.place_new(space, new)

    def _open_study(self, folder: Path, values: Values, name: str, content: bytes) -> None:
        space = Workspace(folder, opening_comment(content))
        require_confined(values, space.files, name)
        space.open(values)
        self._open(space)

    def _open(self, space: Workspace) -> None:
        dropped: Workspace | None = self.space
        if self.space.files or self.space.values:
            dropped, self.previous = self.previous, self.space
        if dropped:
            shutil.rmtree(dropped.folder)
        self.space = space
