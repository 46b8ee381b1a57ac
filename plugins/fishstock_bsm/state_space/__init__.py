"""The Bayesian Schaefer model that BSM fits in every edition, and CMSY in that of 2023."""

from fishstock_bsm.state_space.draws import Draws, fit, log_density
from fishstock_bsm.state_space.index import index_of
from fishstock_bsm.state_space.model import BIOMASS_Q, Model, check_ranges

__all__ = ["BIOMASS_Q", "Draws", "Model", "check_ranges", "fit", "index_of", "log_density"]
