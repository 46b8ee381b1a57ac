"""The report's sections on mortality."""

from fishstock import Section
from fishstock_mortality.report import catch_curve, natural_mortality, vpa

SECTIONS = [
    Section("natural-mortality", natural_mortality.build),
    Section("catch-curve", catch_curve.build),
    Section("vpa", vpa.build),
]
