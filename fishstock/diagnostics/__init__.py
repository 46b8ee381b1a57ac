"""Diagnostics say how far a result can be trusted. Any plugin may use the statistics below."""

from fishstock.diagnostics.fit_statistics import RunsTest, mase, mohns_rho, runs_test

__all__ = ["RunsTest", "mase", "mohns_rho", "runs_test"]
