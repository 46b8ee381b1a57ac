# BSM (Froese et al. 2017), editions "2017" and "2019", sampled by JAGS.
# Needs common.R and priors.R.
#
# Beside what priors.R needs, a `stock` has `index` (NA in years without one), `index_kind` ("cpue"
# or "biomass"), `effort_creep` (percent a year) and perhaps `q_years`. Inside the model, catch and
# k are in thousands of tonnes, so q is too; `bsm` returns tonnes.

q_range <- function(stock, index, priors, edition) {
  last <- max(if (edition == "2017") stock$year else stock$year[!is.na(index)])
  years <- stock$q_years %||% c(last - (if (mean(priors[["r"]]) < 0.5) 10 else 5), last)
  chosen <- within_range(stock$year, years)
  ratio <- mean(index[chosen], na.rm = TRUE) / mean(priors$smoothed[chosen] / 1000)
  share <- if (mean(priors$end) >= 0.5) 0.5 else 1
  ratio * share * c(0.5 * geometric_mean(priors[["r"]]), priors[["r"]][2])
}

# The data and the constants of the posterior. A lognormal prior is c(log median, log sd).
# `k_halved` says that CMSY's 2017 search halved the low end of k.
bsm_data <- function(stock, edition, k_halved = FALSE) {
  priors <- cmsy_priors(stock, edition)
  biomass <- stock$index_kind == "biomass"
  index <- if (biomass) stock$index / 1000 else stock$index
  if (edition == "2019" && !biomass) {
    index <- index * (1 - stock$effort_creep / 100)^(stock$year - min(stock$year[!is.na(index)]))
  }
  lognormal <- function(range, sds) c(mean(log(range)), diff(log(range)) / sds)
  above_low <- function(centre, low, sds) c(log(centre), log(centre / low) / sds)
  k <- priors$k / c(if (k_halved) 2000 else 1000, 1000)
  q <- if (biomass) c(0.9, 1.1) else q_range(stock, index, priors, edition)
  fixed_q <- biomass && edition == "2017"
  list(
    edition = edition, biomass = biomass, fixed_q = fixed_q, q_range = q, r_range = priors[["r"]],
    n = length(index), catch = priors$smoothed / 1000,
    seen = which(!is.na(index)), index = index[!is.na(index)],
    r_prior = lognormal(priors[["r"]], 4),
    k_prior = if (edition == "2017") above_low(k[1] + 0.2 * diff(k), k[1], 4) else lognormal(k, 4),
    q_prior = lognormal(q, if (edition == "2017") 8 else 4),
    alpha_prior = above_low(mean(priors$start), priors$start[1], if (fixed_q) 5 else 4),
    process_shape = if (fixed_q) 2 else 4,
    least_variance = if (edition == "2019") 0.15^2 else 0,
    limited = c(1, match(priors$mid_year, stock$year), length(index)),
    low = c(priors$start[1], priors[["mid"]][1], priors$end[1]),
    high = c(priors$start[2], priors[["mid"]][2], priors$end[2])
  )
}

# The log posterior density, up to a constant, at a list of r, k, q, alpha, process_precision,
# index_precision, p and, in 2019, rho and removed.
bsm_log_density <- function(data, at) with(at, {
  lognormal <- function(x, prior) dlnorm(x, prior[1], prior[2], log = TRUE)
  gamma <- function(x, shape) dgamma(x, shape, rate = 0.01, log = TRUE)
  if (data$fixed_q) q <- 1
  if (data$edition == "2017") removed <- data$catch

  prior <- lognormal(r, data$r_prior) + lognormal(alpha, data$alpha_prior) +
    gamma(process_precision, data$process_shape) + gamma(index_precision, 2) +
    (if (data$fixed_q) 0 else lognormal(q, data$q_prior))
  prior <- prior + if (data$edition == "2017") lognormal(k, data$k_prior) else {
    z <- (log(r) - data$r_prior[1]) / data$r_prior[2]
    lognormal(k, c(data$k_prior[1], 0) + data$k_prior[2] * c(rho * z, sqrt(1 - rho^2))) +
      dbeta(rho + 1, 2.52, 3.37, log = TRUE) +
      sum(dlnorm(removed, log(data$catch), 0.15, log = TRUE)[data$catch > 0])
  }

  expected <- c(alpha, head(pmax(p + recruitment(p) * r * p * (1 - p) - removed / k, 0.01), -1))
  process <- dlnorm(p, log(expected), 1 / sqrt(process_precision), log = TRUE)
  index_sd <- sqrt(1 / index_precision + data$least_variance)
  observed <- dnorm(log(data$index), log(q * k * p[data$seen]), index_sd, log = TRUE)

  later <- p[-1]
  limited <- p[data$limited]
  penalty <- 10000 * sum(log(later[later < 0.011] / 0.011)^2, log(later[later > 1] / 0.99)^2) +
    100 * sum(log(limited / pmin(pmax(limited, data$low), data$high))^2) +
    1000 * sum(pmax(data$catch - 0.9 * k * p, 0)^2)
  prior + sum(process) + sum(observed) - penalty / 2
})

bsm_log_densities <- function(points, ...) {
  unname(vapply(points, bsm_log_density, numeric(1), data = bsm_data(...)))
}

# The same posterior for JAGS. A soft limit is an observed zero whose mean is the excess.
bsm_model_text <- function(data) {
  edition_part <- if (data$edition == "2017") "
    log_k ~ dnorm(k_prior[1], k_prior[2]^-2)
    removed <- catch" else "
    shifted_rho ~ dbeta(2.52, 3.37)
    rho <- shifted_rho - 1
    log_k ~ dnorm(k_prior[1] + k_prior[2] * rho * (log_r - r_prior[1]) / r_prior[2],
                  k_prior[2]^-2 / (1 - rho^2))
    for (t in 1:n) {
      catch_error[t] ~ dnorm(0, 0.15^-2)
      removed[t] <- catch[t] * exp(catch_error[t])
    }"
  # Sampling q k in place of q leaves the posterior as it is, and mixes far better.
  q_part <- if (data$fixed_q) "
    log_qk <- log_k" else "
    log_qk ~ dnorm(q_prior[1] + log_k, q_prior[2]^-2)"
  paste("model {", edition_part, q_part, "
    log_r ~ dnorm(r_prior[1], r_prior[2]^-2)
    r <- exp(log_r)
    k <- exp(log_k)
    q <- exp(log_qk - log_k)
    log_alpha ~ dnorm(alpha_prior[1], alpha_prior[2]^-2)
    process_precision ~ dgamma(process_shape, 0.01)
    index_precision ~ dgamma(2, 0.01)

    log_p[1] ~ dnorm(log_alpha, process_precision)
    for (t in 2:n) {
      surplus[t] <- r * (min(4 * p[t - 1], 1) * p[t - 1] * (1 - p[t - 1]))
      expected[t] <- max(p[t - 1] + surplus[t] - removed[t - 1] / k, 0.01)
      log_p[t] ~ dnorm(log(expected[t]), process_precision)
      zero[t, 1] ~ dnorm(min(log_p[t] - log(0.011), 0) + (p[t] > 1) * (log_p[t] - log(0.99)), 10000)
    }
    for (t in 1:n) {
      p[t] <- exp(log_p[t])
      zero[t, 2] ~ dnorm(max(catch[t] - 0.9 * k * p[t], 0), 1000)
    }
    for (i in 1:3) {
      inside[i] ~ dnorm(min(log_p[limited[i]] - log(low[i]), 0) +
                        max(log_p[limited[i]] - log(high[i]), 0), 100)
    }
    for (i in 1:length(seen)) {
      log_index[i] ~ dnorm(log_qk + log_p[seen[i]], 1 / (1 / index_precision + least_variance))
    }
  }")
}

bsm_sample <- function(data, iterations, chains) {
  text <- bsm_model_text(data)
  observed <- list(zero = matrix(0, data$n, 2), inside = rep(0, 3), log_index = log(data$index))
  inputs <- c(data, observed)
  inputs <- inputs[names(inputs) %in% strsplit(text, "[^[:alnum:]_]+")[[1]]]
  first_guess <- approx(data$limited, (data$low + data$high) / 2, seq_len(data$n), ties = mean)$y
  inits <- replicate(chains, simplify = FALSE, list(
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = sample.int(1e9, 1),
    log_r = rnorm(1, data$r_prior[1], data$r_prior[2]), log_p = log(first_guess),
    log_k = max(data$k_prior[1], log(data$catch / (0.8 * first_guess))), process_precision = 100
  ))
  model <- rjags::jags.model(
    textConnection(text), inputs, inits, chains, n.adapt = 1000, quiet = TRUE
  )
  update(model, iterations %/% 5, progress.bar = "none")
  watched <- c("r", "k", "q", "p", "removed")
  rjags::coda.samples(model, watched, iterations, thin = 5, progress.bar = "none")
}

# The estimates, the least effective sample size, and the draws of r and k with a column a chain.
bsm_estimates <- function(chains, data, catch) {
  draws <- as.matrix(chains)
  by_year <- function(name) draws[, sprintf("%s[%d]", name, seq_len(data$n))]
  r <- draws[, "r"]
  k <- 1000 * draws[, "k"]
  p <- by_year("p")
  kept <- data$edition == "2019" | (r > 0.5 * data$r_range[1] & r < 1.5 * data$r_range[2])
  points <- lapply(list(r = r[kept], k = k[kept], msy = (r * k / 4)[kept]), log_summary, 1.96)
  q <- log_summary(draws[, "q"], 1.96) / (if (data$biomass) 1 else 1000)
  status <- stock_status(apply(p, 2, median_interval), catch, points[["r"]][1], points$k[1])
  if (data$edition == "2019") {
    removed <- 1000 * apply(by_year("removed"), 2, median)
    f_fmsy <- sweep(1 / (p * k * recruitment(p) * r / 2), 2, removed, `*`)
    status$f_fmsy <- apply(f_fmsy, 2, median_interval)
  }
  watched <- c("r", "k", sprintf("p[%d]", data$limited))
  ess <- coda::effectiveSize(coda::as.mcmc.list(lapply(chains[, watched], log)))
  by_chain <- lapply(c(r = "r", k = "k"), function(name) sapply(chains[, name], as.vector))
  c(points, status, list(q = q, ess = min(ess), chains = by_chain))
}

bsm <- function(stock, edition, iterations = 30000, chains = 2, ...) {
  data <- bsm_data(stock, edition, ...)
  seconds <- system.time(draws <- bsm_sample(data, iterations, chains), FALSE)[["elapsed"]]
  c(bsm_estimates(draws, data, stock$catch), list(bsm_seconds = seconds))
}
