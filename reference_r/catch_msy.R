# Catch-MSY (Martell and Froese 2013). Needs common.R and priors.R.
#
# A `stock` is a list: year, catch (tonnes), and `given`, the user's resilience and ranges.

CATCH_MSY_R <- list(
  high = c(0.6, 1.5), medium = c(0.2, 1), low = c(0.05, 0.5), `very low` = c(0.015, 0.1)
)

catch_msy_priors <- function(stock) {
  given <- stock$given
  share <- stock$catch / max(stock$catch)
  list(
    r = given[["r"]] %||% CATCH_MSY_R[[given$resilience]],
    k = given$k %||% (c(1, 50) * max(stock$catch)),
    start = given$start %||% (if (share[1] < 0.5) c(0.5, 0.9) else c(0.3, 0.6)),
    end = given$end %||% (if (tail(share, 1) > 0.5) c(0.3, 0.7) else c(0.01, 0.4)),
    mid = given[["mid"]],
    mid_year = given$mid_year %||%
      default_mid(stock$year, smooth_catch(stock$catch, "2017"), c(0, 1), "2017")$year
  )
}

# Which pairs have a viable trajectory from some start depletion. `normals`, an array by pair,
# start and year, replaces R's own random numbers.
catch_msy_viable <- function(stock, r, k, process_sd, normals = NULL) {
  priors <- catch_msy_priors(stock)
  starts <- seq(priors$start[1], priors$start[2], by = 0.05)
  mid <- if (is.null(priors[["mid"]])) 0 else match(priors$mid_year, stock$year)
  viable <- logical(length(r))
  for (j in seq_along(starts)) {
    pair <- which(!viable)
    biomass <- starts[j] * k[pair]
    for (t in seq_len(length(stock$catch) + 1)) {
      if (t > 1) {
        biomass <- biomass + r[pair] * biomass * (1 - biomass / k[pair]) - stock$catch[t - 1]
      }
      if (process_sd > 0) {
        z <- if (is.null(normals)) rnorm(length(pair)) else normals[pair, j, t]
        biomass <- biomass * exp(process_sd * z)
      }
      alive <- biomass > 0 & biomass <= k[pair]
      if (t == mid) alive <- alive & within_range(biomass / k[pair], priors[["mid"]])
      pair <- pair[alive]
      biomass <- biomass[alive]
    }
    viable[pair[within_range(biomass / k[pair], priors$end)]] <- TRUE
  }
  viable
}

catch_msy_narrow <- function(priors, r, k) {
  k_high <- min(k[r < 1.1 * priors[["r"]][1]], max(k[r * k < geometric_mean(r * k)]))
  list(r = c(priors[["r"]][1], 1.2 * max(r)), k = c(0.9 * min(k), k_high))
}

catch_msy_estimates <- function(r, k) lapply(list(r = r, k = k, msy = r * k / 4), log_summary, 2)

catch_msy <- function(stock, draws = 1e5, process_sd = 0) {
  priors <- catch_msy_priors(stock)
  viable_pairs <- function(bounds) {
    pairs <- data.frame(r = log_uniform(draws, bounds[["r"]]), k = log_uniform(draws, bounds$k))
    pairs[catch_msy_viable(stock, pairs$r, pairs$k, process_sd), ]
  }
  first <- viable_pairs(priors)
  if (nrow(first) < 10) stop("fewer than 10 viable pairs")
  bounds <- catch_msy_narrow(priors, first$r, first$k)
  second <- viable_pairs(bounds)
  steps <- list(first = first, bounds = unlist(bounds, use.names = FALSE), second = second)
  c(catch_msy_estimates(second$r, second$k), steps)
}
