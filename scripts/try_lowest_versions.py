"""Install the lower bounds of pyproject.toml, and write a four-stock PDF and a workbook with them.

Run it with `make lowest`, under the oldest Python that the project supports.
"""

import subprocess
import tempfile
import tomllib
import venv
from pathlib import Path

import openpyxl
import pypdf

CHECKOUT = Path(__file__).resolve().parents[1]
NAMES = ["<r>Cod & ling</r>", "Hake", "Sole", "Bream"]


def write_catches(path: Path) -> None:
    """The demo's first stock under each of the names."""
    heading, *rows = (CHECKOUT / "reports/demo/catch.csv").read_text().splitlines()
    first = rows[0].partition(",")[0]
    own = [row.partition(",")[2] for row in rows if row.startswith(first)]
    path.write_text("\n".join([heading, *(f"{name},{row}" for name in NAMES for row in own)]))


def main() -> None:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    pins = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(program: str, *arguments: str | Path) -> None:
            subprocess.run([folder / "env/bin" / program, *arguments], cwd=folder, check=True)

        venv.create(folder / "env", with_pip=True)
        run("pip", "install", "--quiet", CHECKOUT, *pins)
        write_catches(folder / "catch.csv")
        options = ("catch.csv", "--resilience", "low", "--no-cache")
        run("fishstock", "report", *options, "-o", "report.pdf")
        run("fishstock", "assess", *options, "--no-diagnostics", "-o", "results.xlsx")
        run("fishstock", "assess", CHECKOUT / "reports/knifefish/paper.toml", "--no-cache")

        marks = [m.title for m in pypdf.PdfReader(folder / "report.pdf").outline if "/Title" in m]
        sheet = openpyxl.load_workbook(folder / "results.xlsx")["status"]
        if marks[1:5] != NAMES or [row[0].value for row in sheet.iter_rows(min_row=2)] != NAMES:
            raise SystemExit("The PDF or the workbook does not hold the four stocks.")
    print("The lower bounds work:", ", ".join(pins))


if __name__ == "__main__":
    main()
