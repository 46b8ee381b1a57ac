"""Make the report and the workbook, with all diagnostics, as `fishstock report` does."""

import shutil
import threading
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Literal

from fishstock import FishstockError, Study, assess, save_results, write_report
from fishstock.app.background.child_process import DIED, HAS_GROUPS, Child, reason

PDF, HTML, WORKBOOK = "report.pdf", "report.html", "results.xlsx"
ASSESSING = 0.6  # about its share of the time


@dataclass(frozen=True)
class Progress:
    """`share` is of all the work. `remarks` are warnings, or why it failed. `files` are made."""

    stage: Literal["assessing", "drawing", "done", "failed"] = "assessing"
    share: float = 0.0
    stocks_done: int = 0
    remarks: list[str] = field(default_factory=list)
    files: tuple[str, ...] = ()

    @property
    def is_running(self) -> bool:
        return self.stage in ("assessing", "drawing")


def _make(pipe: Connection, study: Study, folder: Path) -> None:
    done, drawn, jobs = 0, 0.0, None if HAS_GROUPS else 1

    def assessed() -> None:
        nonlocal done
        done += 1
        pipe.send(Progress("assessing", ASSESSING * done / len(study.stocks), done))

    def drew(share: float) -> None:
        nonlocal drawn
        drawn += share
        pipe.send(Progress("drawing", ASSESSING + (1 - ASSESSING) * drawn, done))

    try:
        found = assess(study, jobs=jobs, progress=assessed)
        failures = [
            f"{stock.name} ({methods}): {why}"
            for stock in found.stocks
            for methods, why in stock.grouped_failures()
        ]
        if not any(stock.results for stock in found.stocks):
            raise FishstockError("\n".join(["No stock could be assessed.", *failures]))
        drew(0)
        save_results(found, folder / WORKBOOK)
        try:
            report, warnings = PDF, write_report(found, folder / PDF, jobs=jobs, progress=drew)
        except FishstockError as error:  # without Pango, which only a PDF needs
            report, warnings = HTML, [f"The report is a web page, which you can print. {error}"]
            warnings += write_report(found, folder / HTML, jobs=jobs, progress=drew)
        pipe.send(Progress("done", 1, done, [*failures, *warnings], (report, WORKBOOK)))
    except Exception as error:
        pipe.send(Progress("failed", remarks=reason(error).splitlines()))


class ReportJob:
    """The report of one `revision` of the study. Its files appear in `folder`."""

    def __init__(self, study: Study, revision: int, folder: Path) -> None:
        self.revision, self.folder, self.stocks = revision, folder, len(study.stocks)
        self.progress = Progress()
        self._child = Child(folder, _make, study, folder)
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        try:
            while self.progress.is_running:
                self.progress = self._child.pipe.recv()
        except (EOFError, OSError):
            self.progress = Progress("failed", remarks=[DIED])
        self._child.stop()  # its idle workers would hold their memory for minutes

    def discard(self) -> None:
        """Stop the work, and remove its files."""
        self._child.stop()
        shutil.rmtree(self.folder, ignore_errors=True)
