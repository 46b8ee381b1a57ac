"""The length-based methods' parts of the report."""

from fishstock import Section
from fishstock_length.report import growth, mortality, status, verdict, vpa, yearly

SECTIONS = [
    Section("length-weight", growth.length_weight),
    Section("elefan", growth.elefan),
    Section("natural-mortality", mortality.natural),
    Section("catch-curve", mortality.catch_curve, verdict.headline),
    Section("powell-wetherall", mortality.powell_wetherall),
    Section("vpa", vpa.build),
    Section("lbspr", yearly.lbspr, yearly.headline),
    Section("lbb", yearly.lbb, yearly.headline),
    Section("length-indicators", yearly.indicators),
    Section("length-status", status.build, status.headline),
]
