"""The public names of BSM's model, which is in `fishstock_bsm.state_space`."""

from fishstock_bsm.state_space import (
    BIOMASS_Q,
    Draws,
    Model,
    check_ranges,
    fit,
    index_of,
    log_density,
)

__all__ = ["BIOMASS_Q", "Draws", "Model", "check_ranges", "fit", "index_of", "log_density"]
