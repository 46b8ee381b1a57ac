"""CMSY++ (Froese et al. 2023): the priors and the model that CMSY and BSM share in that edition."""

from fishstock_cmsy.edition_2023.model import build_model, estimates_of
from fishstock_cmsy.edition_2023.priors import Priors2023, priors_of
from fishstock_cmsy.edition_2023.settings import EditionSettings

__all__ = ["EditionSettings", "Priors2023", "build_model", "estimates_of", "priors_of"]
