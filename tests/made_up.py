"""Made-up stocks, and a toy plugin, for the host's tests."""

import subprocess
import sys

import numpy as np

from fishstock import Priors, Stock, YearSeries, hookimpl

HOSTILE_NAME = "<b>$x_{$</b> {{1+1}} ../=A1"


def fished_down(years=30, r=0.5, k=10_000.0, peak=0.32):
    """The catches of a Schaefer stock under an effort that rises and then eases."""
    pressure = np.interp(range(years), [0, years * 0.7, years], [0.05, peak, peak * 0.8])
    biomass, catches = 0.8 * k, []
    for f in pressure:
        catches.append(round(f * biomass, 1))
        biomass += r * biomass * (1 - biomass / k) - catches[-1]
    return YearSeries(np.arange(1990, 1990 + years), catches)


def stock(name="Made-up bream", catch=None, **priors):
    given = {"resilience": "medium", "start": (0.6, 0.9), "end": (0.25, 0.6)} | priors
    return Stock(name, catch or fished_down(), priors=Priors(**given))


def write_catches(path, names=("Bream",), years=30):
    """A long catch table, with a slightly different history for each name."""
    lines = ["stock,year,catch"]
    for place, name in enumerate(names):
        catch = fished_down(years, k=10_000 + 700 * place)
        lines += [f'"{name}",{y},{c}' for y, c in zip(catch.year, catch.value, strict=True)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def plugin(*methods, sections=()):
    class Plugin:
        @hookimpl
        def register_methods(self):
            return list(methods)

        @hookimpl
        def register_report_sections(self):
            return list(sections)

    return Plugin()


def numbers(assessment):
    """Each stock's results by name, without the timings."""
    timings = {"results": {"__all__": {"seconds"}}}
    return {s.name: s.model_dump(mode="json", exclude=timings) for s in assessment.stocks}


def pdf_text(path):
    return subprocess.run(
        ["pdftotext", "-layout", path, "-"], check=True, capture_output=True, text=True
    ).stdout


FISHSTOCK = [sys.executable, "-m", "fishstock"]
