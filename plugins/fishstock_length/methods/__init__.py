"""The length-based methods, as the pipeline runs them. The arithmetic is in the parent package."""

from fishstock_length.methods.catch_curve import CATCH_CURVE
from fishstock_length.methods.elefan import ELEFAN
from fishstock_length.methods.indicators import LENGTH_INDICATORS
from fishstock_length.methods.lbb import LBB
from fishstock_length.methods.lbspr import LBSPR
from fishstock_length.methods.length_weight import LENGTH_WEIGHT
from fishstock_length.methods.natural_mortality import NATURAL_MORTALITY
from fishstock_length.methods.powell_wetherall import POWELL_WETHERALL
from fishstock_length.methods.status import LENGTH_STATUS
from fishstock_length.methods.vpa import VPA

METHODS = [LENGTH_WEIGHT, ELEFAN, NATURAL_MORTALITY, CATCH_CURVE, POWELL_WETHERALL, VPA]
METHODS += [LBSPR, LBB, LENGTH_INDICATORS, LENGTH_STATUS]
