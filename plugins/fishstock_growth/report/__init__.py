"""The report's sections on growth."""

from fishstock import Section
from fishstock_growth.report import elefan, length_weight, powell_wetherall

SECTIONS = [
    Section("length-weight", length_weight.build),
    Section("elefan", elefan.build),
    Section("powell-wetherall", powell_wetherall.build),
]
