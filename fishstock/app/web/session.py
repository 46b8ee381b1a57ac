"""Keep the open study, with the results and the report that were made of it."""

import threading
from dataclasses import replace

from fishstock import Assessment, InputError, Stock
from fishstock.app.background.live_assessment import LiveAssessor
from fishstock.app.background.report_job import ReportJob
from fishstock.app.study.open_studies import OpenStudies

KEPT_RESULTS = 4


class AppSession:
    """Holds the running app's state. Take `lock` before using `studies` or `job`.

    Attributes:
        results: The last few, by revision and stock, for the figures that are drawn on demand.
    """

    def __init__(self, studies: OpenStudies) -> None:
        self.studies, self.lock = studies, threading.RLock()
        self.live = LiveAssessor(studies.new_folder())
        self.results: dict[tuple[int, str], Assessment] = {}
        self._job: ReportJob | None = None

    def stock(self, name: str | None) -> Stock | None:
        """Return the stock of that name, or else the first."""
        stocks = self.studies.workspace.reading.stocks
        return stocks.get(name or "") or next(iter(stocks.values()), None)

    def result(self, name: str) -> tuple[int, Assessment]:
        """Return the study's revision and the stock's assessment. Call it within `live.turn()`."""
        with self.lock:
            reading, revision = self.studies.workspace.reading, self.studies.workspace.revision
        if reading.study is None or name not in reading.stocks:
            raise InputError(f"The study no longer has the stock {name!r}. Reload this page.")
        if (revision, name) not in self.results:
            alone = replace(reading.study, stocks=(reading.stocks[name],))
            kept = [*self.results.items(), ((revision, name), self.live.assess(alone))]
            self.results = dict(kept[-KEPT_RESULTS:])
        return revision, self.results[revision, name]

    @property
    def job(self) -> ReportJob | None:
        """Return the report job of the present revision, and cancel that of an earlier one."""
        if self._job and self._job.revision != self.studies.workspace.revision:
            self.cancel_report()
        return self._job

    def start_report(self) -> None:
        workspace = self.studies.workspace
        self.cancel_report()
        if workspace.reading.study and not workspace.refused:
            self._job = ReportJob(
                workspace.reading.study, workspace.revision, self.studies.new_folder()
            )

    def cancel_report(self) -> None:
        job, self._job = self._job, None
        if job:
            job.discard()

    def close(self) -> None:
        self.live.close()
        self.cancel_report()
