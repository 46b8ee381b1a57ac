# Stock size and Gulland's (1971) MSY from total mortality, natural mortality and the annual catch.

gulland <- function(z, m, catch) {
  if (z <= m) stop("Z is not above M")
  f <- z - m
  u <- f / z * (1 - exp(-z))
  list(f = f, e = f / z, u = u, annual_stock = catch / u, biomass = catch / f, msy = 0.5 * z * catch / f)
}
