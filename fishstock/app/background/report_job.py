"""Make the report and the workbook, with all diagnostics, as `fishstock report` does."""

import shutil
import threading
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Literal

from fishstock import FishstockError, Study, assess, save_results, write_report
from fishstock.app.background.child_process import (
    HAS_PROCESS_GROUPS,
    PROCESS_DIED,
    ChildProcess,
    error_message,
)

PDF, HTML, WORKBOOK = "report.pdf", "report.html", "results.xlsx"
ASSESSING_SHARE = 0.6  # the share of a report's time that the assessments take, roughly


@dataclass(frozen=True)
class ReportProgress:
    """`share` is the part of the work that is done. `remarks` hold warnings, or why it failed."""

    stage: Literal["assessing", "drawing", "done", "failed"] = "assessing"
    share: float = 0.0
    stocks_done: int = 0
    remarks: list[str] = field(default_factory=list)
    files: tuple[str, ...] = ()

    @property
    def is_running(self) -> bool:
        return self.stage in ("assessing", "drawing")


def _make_report(pipe: Connection, study: Study, folder: Path) -> None:
    done, drawn = 0, 0.0
    jobs = None if HAS_PROCESS_GROUPS else 1

    def count_stock() -> None:
        nonlocal done
        done += 1
        pipe.send(ReportProgress("assessing", ASSESSING_SHARE * done / len(study.stocks), done))

    def count_drawing(share: float) -> None:
        nonlocal drawn
        drawn += share
        pipe.send(ReportProgress("drawing", ASSESSING_SHARE + (1 - ASSESSING_SHARE) * drawn, done))

    try:
        assessment = assess(study, jobs=jobs, progress=count_stock)
        failures = [
            f"{stock.name} ({methods}): {why}"
            for stock in assessment.stocks
            for methods, why in stock.grouped_failures()
        ]
        if not any(stock.results for stock in assessment.stocks):
            raise FishstockError("\n".join(["No stock could be assessed.", *failures]))
        count_drawing(0)
        save_results(assessment, folder / WORKBOOK)
        try:
            report, warnings = (
                PDF,
                write_report(assessment, folder / PDF, jobs=jobs, progress=count_drawing),
            )
        except FishstockError as error:  # without Pango, which only a PDF needs
            report, warnings = HTML, [f"The report is a web page, which you can print. {error}"]
            warnings += write_report(assessment, folder / HTML, jobs=jobs, progress=count_drawing)
        pipe.send(ReportProgress("done", 1, done, [*failures, *warnings], (report, WORKBOOK)))
    except Exception as error:
        pipe.send(ReportProgress("failed", remarks=error_message(error).splitlines()))


class ReportJob:
    """Makes the report of one `revision` of the study, and writes its files to `folder`."""

    def __init__(self, study: Study, revision: int, folder: Path) -> None:
        self.revision, self.folder, self.stocks = revision, folder, len(study.stocks)
        self.progress = ReportProgress()
        self._child = ChildProcess(folder, _make_report, study, folder)
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        try:
            while self.progress.is_running:
                self.progress = self._child.pipe.recv()
        except (EOFError, OSError):
            self.progress = ReportProgress("failed", remarks=[PROCESS_DIED])
        self._child.stop()  # its idle workers would hold their memory for minutes

    def discard(self) -> None:
        """Stop the work, and remove its files."""
        self._child.stop()
        shutil.rmtree(self.folder, ignore_errors=True)
