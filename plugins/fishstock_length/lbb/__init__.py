"""The length-based Bayesian biomass estimator (Froese et al. 2018). Lengths are lower edges."""
