# Stock size and Gulland's (1971) MSY, from mortality and the annual catch or a known biomass.

gulland <- function(z, m = NA, catch = NA, f = z - m, biomass = catch / f) {
  if (isTRUE(z <= m)) stop("Z is not above M")
  u <- f / z * (1 - exp(-z))
  msy <- 0.5 * z * biomass
  list(f = f, e = f / z, u = u, annual_stock = catch / u, biomass = biomass, msy = msy)
}
