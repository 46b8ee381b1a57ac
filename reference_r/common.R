# Helpers for the catch-based methods. A range is c(low, high), an estimate c(value, low, high).

`%||%` <- function(given, default) if (is.null(given)) default else given

within_range <- function(x, range) x >= range[1] & x <= range[2]

geometric_mean <- function(x) exp(mean(log(x)))

log_uniform <- function(n, range) exp(runif(n, log(range[1]), log(range[2])))

log_interval <- function(centre, half_width) exp(centre + c(0, -1, 1) * half_width)

log_summary <- function(x, sds) log_interval(mean(log(x)), sds * sd(log(x)))

median_interval <- function(x) quantile(x, c(0.5, 0.025, 0.975), names = FALSE)

# Recruitment falls in proportion to depletion below a quarter of k.
recruitment <- function(p) pmin(4 * p, 1)

# B/Bmsy and F/Fmsy from `depletion`: a column a year, and the rows median, low and high.
stock_status <- function(depletion, catch, r, k) {
  f <- t(catch / t(depletion[c(1, 3, 2), ] * k))
  list(b_bmsy = 2 * depletion, f_fmsy = t(t(f) / (recruitment(depletion[1, ]) * r / 2)))
}
