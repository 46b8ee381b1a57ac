"""The report's sections on mortality."""

from fishstock import Section
from fishstock_mortality.report import catch_curve, catch_curve_verdict, natural_mortality, vpa

SECTIONS = [
    Section("natural-mortality", natural_mortality.build),
    Section("catch-curve", catch_curve.build, catch_curve_verdict.headline),
    Section("vpa", vpa.build),
]
