# Beverton and Holt's (1957) yield per recruit, with knife-edge selection, and its reference points.

yield_per_recruit <- function(f, winf, k, t0, m, tr, tc, tmax = Inf) {
  n <- 0:3
  terms <- winf * exp(-m * (tc - tr)) * c(1, -3, 3, -1) * exp(-n * k * (tc - t0))
  span <- tmax - tc
  biomass <- function(f) {
    rate <- f + m + n * k
    sum(terms * -expm1(-rate * span) / rate)
  }
  yield_slope <- function(f) {
    rate <- f + m + n * k
    truncated <- if (is.finite(span)) span * exp(-rate * span) else 0
    biomass(f) + f * sum(terms * (truncated / rate + expm1(-rate * span) / rate^2))
  }
  # The first crossing in 0 < F <= 50 M, or NA.
  root <- function(gap) {
    grid <- seq(0, 50 * m, length.out = 501)
    past <- which(vapply(grid, gap, numeric(1)) <= 0)[1]
    if (is.na(past)) NA else uniroot(gap, grid[past - 1:0], tol = 1e-14)$root
  }
  exploitation <- function(f) f / (f + m)

  f_max <- root(yield_slope)
  f_05 <- root(function(f) biomass(f) - biomass(0) / 2)
  per_recruit <- vapply(f, biomass, numeric(1))
  list(
    biomass = per_recruit, yield = f * per_recruit,
    f_max = f_max, e_max = exploitation(f_max), f_05 = f_05, e_05 = exploitation(f_05),
    f_01 = root(function(f) yield_slope(f) - yield_slope(0) / 10),
    e_01 = exploitation(root(function(f) yield_slope(f) * (f + m)^2 / m - yield_slope(0) * m / 10))
  )
}

# The relative form of Beverton and Holt (1966), by exploitation rate.
relative_yield <- function(e, lc_linf, m_k) {
  n <- 0:3
  u <- 1 - lc_linf
  g <- function(e) colSums(c(1, -3, 3, -1) * u^n / (1 + outer(n, 1 - e) / m_k))
  list(yield = e * u^m_k * g(e), biomass = (1 - e) * g(e) / g(0))
}
