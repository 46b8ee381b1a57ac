"""The public names of CMSY++, which is in `fishstock_cmsy.edition_2023`."""

from fishstock_cmsy.edition_2023 import (
    EditionSettings,
    Priors2023,
    build_model,
    estimates_of,
    priors_of,
)

__all__ = ["EditionSettings", "Priors2023", "build_model", "estimates_of", "priors_of"]
