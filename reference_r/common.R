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

# Medians and intervals from JAGS chains of r, k, msy, b_bmsy and f_fmsy, with the least effective
# sample size, and the draws of r and k with a column a chain. `unit` turns masses into tonnes.
sampled_estimates <- function(chains, years, unit = 1) {
  draws <- as.matrix(chains)
  by_year <- function(name) apply(draws[, sprintf("%s[%d]", name, seq_len(years))], 2, median_interval)
  by_chain <- function(name) sapply(chains[, name], as.vector)
  watched <- c("r", "k", "msy", sprintf("b_bmsy[%d]", seq_len(years)))
  list(
    r = median_interval(draws[, "r"]), k = unit * median_interval(draws[, "k"]),
    msy = unit * median_interval(draws[, "msy"]),
    b_bmsy = unname(by_year("b_bmsy")), f_fmsy = unname(by_year("f_fmsy")),
    ess = min(coda::effectiveSize(coda::as.mcmc.list(lapply(chains[, watched], log)))),
    chains = list(r = by_chain("r"), k = unit * by_chain("k"))
  )
}
