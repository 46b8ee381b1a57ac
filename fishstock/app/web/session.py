"""The open study, with the results and the report that were made of it."""

import threading
from dataclasses import replace

from fishstock import Assessment, InputError, Stock
from fishstock.app.background.live_assessment import Live
from fishstock.app.background.report_job import ReportJob
from fishstock.app.study.open_studies import OpenStudies

KEPT_RESULTS = 4


class Session:
    """Hold `lock` to touch the desk or the job.

    Attributes:
        results: The last few, by revision and stock, for the figures that are drawn on demand.
    """

    def __init__(self, desk: OpenStudies) -> None:
        self.desk, self.lock = desk, threading.RLock()
        self.live = Live(desk.new_folder())
        self.results: dict[tuple[int, str], Assessment] = {}
        self._job: ReportJob | None = None

    def stock(self, name: str | None) -> Stock | None:
        """The stock of that name, or else the first."""
        stocks = self.desk.space.reading.stocks
        return stocks.get(name or "") or next(iter(stocks.values()), None)

    def result(self, name: str) -> tuple[int, Assessment]:
        """Of the study as it is now, with its revision. Call it within a turn of `live`."""
        with self.lock:
            reading, revision = self.desk.space.reading, self.desk.space.revision
        if reading.study is None or name not in reading.stocks:
            raise InputError(f"The study no longer has the stock {name!r}. Reload this page.")
        if (revision, name) not in self.results:
            alone = replace(reading.study, stocks=(reading.stocks[name],))
            kept = [*self.results.items(), ((revision, name), self.live.assess(alone))]
            self.results = dict(kept[-KEPT_RESULTS:])
        return revision, self.results[revision, name]

    @property
    def job(self) -> ReportJob | None:
        """The report of the study as it is now. That of an earlier state is never offered."""
        if self._job and self._job.revision != self.desk.space.revision:
            self.cancel_report()
        return self._job

    def start_report(self) -> None:
        space = self.desk.space
        self.cancel_report()
        if space.reading.study and not space.refused:
            self._job = ReportJob(space.reading.study, space.revision, self.desk.new_folder())

    def cancel_report(self) -> None:
        job, self._job = self._job, None
        if job:
            job.discard()

    def close(self) -> None:
        self.live.close()
        self.cancel_report()
