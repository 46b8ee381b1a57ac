"""Open a study from an example, a path or an upload, and keep the one that was open before."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from fishstock import InputError, bundled
from fishstock.app.study import file_uses, uploaded_files
from fishstock.app.study.allowed_paths import require_allowed_paths
from fishstock.app.study.toml_values import Values, opening_comment
from fishstock.app.study.workspace import Workspace


@dataclass(frozen=True)
class ExampleStudy:
    title: str
    about: str
    study: tuple[str, str]
    without_index: bool = False


EXAMPLES = {
    "catches": ExampleStudy("Catches alone", "Albacore and hake", ("demo", "study.toml"), True),
    "index": ExampleStudy(
        "Catches and CPUE", "The same two, with an index", ("demo", "study.toml")
    ),
    "lengths": ExampleStudy("Lengths", "Clown knifefish of the Indus", ("knifefish", "raw.toml")),
}


class OpenStudies:
    """Holds the open study in `workspace`, and the one before it in `previous`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.workspace = Workspace(self.new_folder())
        self.previous: Workspace | None = None

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.root))

    def reopen_previous(self) -> None:
        if self.previous:
            self.workspace, self.previous = self.previous, self.workspace
            self.workspace.reread()  # gives it a new revision

    def start_again(self) -> None:
        self._open(Workspace(self.new_folder()))

    def open_example(self, name: str) -> None:
        example = EXAMPLES[name]
        self.open_path(bundled("reports", *example.study))
        self.workspace.is_example = True
        if example.without_index:
            self.workspace.change(lambda values: values.update(column=["ignore=cpue"]))

    def open_path(self, path: Path) -> list[str]:
        """Copy in a local study, zipped study or data file, and return any warnings."""
        folder = self.new_folder()
        if not uploaded_files.is_study(path.name):
            uploaded_files.copy_data(path, folder)
            uploaded_files.copy_companions(path, [path], folder)
            self.add_files(folder)
            return []
        values, had_templates = uploaded_files.copied_values(path, folder)
        self._open_study(folder, values, path.name, uploaded_files.study_content(path))
        if had_templates:
            return [f"{path}: the app does not use `templates`. Its report has the built-in look."]
        return []

    def add_files(self, folder: Path) -> None:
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
                values = uploaded_files.uploaded_values(studies[0])
                content = studies[0].read_bytes()
                studies[0].unlink()
                self._open_study(folder, values, studies[0].name, content)
            else:
                self._add(sorted(folder.iterdir()))
        finally:
            if folder != self.workspace.folder:
                shutil.rmtree(folder, ignore_errors=True)

    def remove(self, file: str) -> None:
        workspace = self.workspace

        def remove_uses(values: Values) -> None:
            for use in file_uses.uses(values):
                if use.file == file:
                    file_uses.remove_use(workspace, values, use)

        if file in workspace.files:
            workspace.change(remove_uses)
            (workspace.folder / file).unlink()
            workspace.reread()  # a table beside it may have read it as a code list

    def _add(self, paths: list[Path]) -> None:
        """A file with the name of an earlier one is its corrected copy, and takes its place."""
        if self.workspace.is_example:  # its priors and units are not those of the user's stock
            self.start_again()
        workspace = self.workspace
        new = [path.name for path in paths if path.name not in workspace.files]
        for path in paths:
            path.replace(workspace.folder / path.name)
        workspace.reread()
        file_uses.use_new_files(workspace, new)

    def _open_study(self, folder: Path, values: Values, name: str, content: bytes) -> None:
        workspace = Workspace(folder, opening_comment(content))
        require_allowed_paths(values, workspace.files, name)
        workspace.open(values)
        self._open(workspace)

    def _open(self, workspace: Workspace) -> None:
        dropped: Workspace | None = self.workspace
        if self.workspace.files or self.workspace.values:
            dropped, self.previous = self.previous, self.workspace
        if dropped:
            shutil.rmtree(dropped.folder)
        self.workspace = workspace
