"""The report that is made in a child process."""

import multiprocessing
import sys

from fishstock import Stock, Study
from fishstock.app.background import report_job

KNOWN = Stock("Cod", known={"z": 1.0, "m": 0.4})


def progress_reports(study, folder):
    ours, theirs = multiprocessing.Pipe()
    report_job._make_report(theirs, study, folder)
    return [ours.recv() for _ in iter(ours.poll, False)]


def test_without_pango_the_report_is_a_web_page(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    steps = progress_reports(Study((KNOWN,)), tmp_path)
    shares = [step.share for step in steps]
    assert shares == sorted(shares)
    assert (steps[-1].stage, steps[-1].files) == ("done", ("report.html", "results.xlsx"))
    assert "needs the Pango library" in steps[-1].remarks[-1]
    assert "Cod" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_no_report_is_made_if_no_stock_gives_anything(tmp_path):
    last = progress_reports(Study((Stock("Cod"),)), tmp_path)[-1]
    assert (last.stage, last.files) == ("failed", ())
    assert "No method can run" in last.remarks[-1]
    assert list(tmp_path.iterdir()) == []
