# The state-space production model of Winker, Carvalho & Kapur (2018), sampled by JAGS.
# Needs common.R and priors.R.
#
# A `stock` has `year`, `catch` (tonnes), `given` (the user's resilience and ranges), `index` (a
# column for each index, NA where it has no value) and perhaps `se`, of the same shape. `settings`
# are those of the method `production`.

sd_of_cv <- function(cv) sqrt(log(1 + cv^2))

# A lognormal prior is c(log median, log sd). A beta prior of the start is its two parameters.
production_priors <- function(stock, settings) {
  given <- stock$given
  spanning <- function(range) c(mean(log(range)), diff(log(range)) / 4)
  with_cv <- function(prior) c(log(prior[1]), sd_of_cv(prior[2]))

  r_range <- given[["r"]] %||% if (!is.null(given$resilience)) RESILIENCE_R[[given$resilience]]
  r <- if (is.null(settings$r_prior) && !is.null(r_range)) spanning(r_range) else {
    prior <- settings$r_prior %||% c(0.2, 0.5)
    c(log(prior[1]), prior[2])
  }
  k <- if (is.null(settings$k_prior) && !is.null(given$k)) {
    spanning(given$k) + c(spanning(given$k)[2]^2 / 2, 0)
  } else with_cv(settings$k_prior %||% c(8 * max(stock$catch), 1))
  start <- if (settings$start_family == "beta") {
    mean <- settings$start_prior[1]
    c(mean, 1 - mean) * ((1 - mean) / (mean * settings$start_prior[2]^2) - 1)
  } else if (is.null(settings$start_prior) && !is.null(given$start)) {
    spanning(given$start)
  } else with_cv(settings$start_prior %||% c(0.9, 0.25))

  shapes <- setdiff(100:10000, 1000) / 1000
  pella <- shapes[which.min(abs(shapes^(-1 / (shapes - 1)) - settings$bmsy_k))]
  m <- switch(settings$shape, schaefer = 2, fox = 1.001, pella)
  list(r_prior = r, k_prior = k, start_prior = start, m_prior = c(log(m), settings$shape_sd))
}

production_data <- function(stock, settings) {
  index <- as.matrix(stock$index)
  seen <- which(!is.na(index), arr.ind = TRUE)
  se <- if (is.null(stock$se)) 0 else as.matrix(stock$se)[seen]
  fixed <- max((settings$fixed_index_sd %||% 0.001)^2, 1e-10)
  groups <- function(given) as.integer(factor((given %||% seq_len(ncol(index)))[seen[, 2]]))
  n <- length(stock$year)
  status <- settings$status_prior
  c(production_priors(stock, settings), list(
    n = n, catch = stock$catch, at = unname(seen[, 1]), log_index = log(index[seen]),
    known = rep_len(ifelse(is.na(se), 0.09, se)^2 + fixed, nrow(seen)),
    q_group = groups(settings$q_groups), tau_group = groups(settings$variance_groups),
    catch_sd = rep_len(settings$catch_sd, n) * (settings$catch_error != "none"),
    noisy = as.numeric(seq_len(n) >= if (settings$process_from == "index") min(seen[, 1]) else 1),
    status_at = if (!is.null(status)) match(status$year, stock$year),
    status_prior = if (!is.null(status)) c(log(status$median), status$sd),
    fixed_sigma = settings$process_sd, gamma = settings$process_prior,
    limit = settings$recruitment_limit,
    p_limits = log(settings$depletion_limits), k_limits = log(settings$k_limits),
    sd_limits = log(c(settings$most_process_sd, settings$most_index_sd))
  ))
}

# The log posterior density of the natural parameters, up to a constant, at a list of r, k, m, psi,
# sigma, tau, p and z (the catch errors' standard normals). Each q is integrated out numerically.
production_log_density <- function(data, settings, at) with(at, {
  lognormal <- function(x, prior) dlnorm(x, prior[1], prior[2], log = TRUE)
  of_sd <- function(sd, gamma) dgamma(sd^-2, gamma[1], gamma[2], log = TRUE) - 3 * log(sd)
  beyond <- function(x, limits) sum((log(x) - pmin(pmax(log(x), limits[1]), limits[2]))^2)
  if (settings$shape != "pella-estimated") m <- exp(data$m_prior[1])
  sigma <- data$fixed_sigma %||% sigma

  total <- lognormal(r, data$r_prior) + lognormal(k, data$k_prior) + lognormal(m, data$m_prior) +
    of_sd(sigma, data$gamma) + sum(dnorm(z, log = TRUE)) +
    if (settings$start_family == "beta") {
      dbeta(psi, data$start_prior[1], data$start_prior[2], log = TRUE)
    } else lognormal(psi, data$start_prior)
  penalty <- beyond(p, data$p_limits) + beyond(k, data$k_limits) +
    beyond(sigma, c(-Inf, data$sd_limits[1]))
  variance <- data$known
  if (settings$estimate_index_sd) {
    variance <- variance + tau[data$tau_group]^2
    total <- total + sum(of_sd(tau, c(0.001, 0.001)))
    penalty <- penalty + beyond(tau, c(-Inf, data$sd_limits[2]))
  }

  removed <- data$catch * exp(data$catch_sd * if (settings$catch_error == "under") abs(z) else z)
  surplus <- r / (m - 1) * p * (1 - p^(m - 1)) * pmin(1, p / data$limit)
  expected <- c(psi, head(pmax(p + surplus - removed / k, 0.001), -1))
  total <- total + sum(dlnorm(p, log(expected), ifelse(data$noisy == 1, sigma, 0.01), log = TRUE))
  if (!is.null(data$status_at)) {
    yearly <- switch(settings$status_prior$kind,
      depletion = p, b_bmsy = p * m^(1 / (m - 1)), f_fmsy = removed / (k * p) / (r / m)
    )
    total <- total + dnorm(log(yearly[data$status_at]), data$status_prior[1], data$status_prior[2], TRUE)
  }

  for (rows in split(seq_along(data$at), data$q_group)) {
    y <- data$log_index[rows] - log(k * p[data$at[rows]])
    weights <- 1 / variance[rows]
    step <- 0.25 / sqrt(sum(weights))
    log_q <- weighted.mean(y, weights) + step * (-100:100)
    heights <- log_q + sapply(log_q, function(x) sum(dnorm(y, x, sqrt(variance[rows]), TRUE)))
    total <- total + max(heights) + log(step * sum(exp(heights - max(heights))))
  }
  total - 1000 * penalty / 2
})

production_log_densities <- function(points, stock, settings) {
  data <- production_data(stock, settings)
  unname(vapply(points, production_log_density, numeric(1), data = data, settings = settings))
}

# The same posterior for JAGS. A soft limit is an observed zero whose mean is the excess.
production_model_text <- function(data, settings) {
  shape <- if (settings$shape == "pella-estimated") "
    m ~ dlnorm(m_prior[1], m_prior[2]^-2)" else "
    m <- exp(m_prior[1])"
  start <- if (settings$start_family == "beta") "
    psi ~ dbeta(start_prior[1], start_prior[2])" else "
    psi ~ dlnorm(start_prior[1], start_prior[2]^-2)"
  process <- if (is.null(data$fixed_sigma)) "
    precision ~ dgamma(gamma[1], gamma[2])
    sigma_zero ~ dnorm(max(-log(precision) / 2 - sd_limits[1], 0), 1000)" else "
    precision <- fixed_sigma^-2"
  extra <- if (settings$estimate_index_sd) "
    for (g in 1:max(tau_group)) {
      tau_precision[g] ~ dgamma(0.001, 0.001)
      extra[g] <- 1 / tau_precision[g]
      tau_zero[g] ~ dnorm(max(log(extra[g]) / 2 - sd_limits[2], 0), 1000)
    }" else "
    extra <- rep(0, max(tau_group))"
  removals <- if (settings$catch_error == "none") "
    removed <- catch" else sprintf("
    for (t in 1:n) {
      z[t] ~ dnorm(0, 1) %s
      removed[t] <- catch[t] * exp(catch_sd[t] * z[t])
    }", if (settings$catch_error == "under") "T(0,)" else "")
  status <- if (!is.null(data$status_at)) sprintf("
    status_zero ~ dnorm(log(%s[status_at]) - status_prior[1], status_prior[2]^-2)",
    sub("depletion", "p", settings$status_prior$kind))
  reduction <- if (data$limit > 0) "* min(1, p[t] / limit)" else ""
  # Sampling q k in place of q mixes far better. The Poisson zero gives ln q its density, q.
  paste("model {", shape, start, process, extra, removals, status, "
    log_r ~ dnorm(r_prior[1], r_prior[2]^-2)
    log_k ~ dnorm(k_prior[1], k_prior[2]^-2)
    k_zero ~ dnorm(log_k - min(max(log_k, k_limits[1]), k_limits[2]), 1000)
    r <- exp(log_r)
    k <- exp(log_k)
    msy <- r / m * k * m^(-1 / (m - 1))
    for (g in 1:max(q_group)) {
      log_qk[g] ~ dunif(-100, 100)
      q_zero[g] ~ dpois(200 - (log_qk[g] - log_k))
    }

    expected[1] <- psi
    for (t in 1:n) {
      log_p[t] ~ dnorm(log(expected[t]), noisy[t] * precision + (1 - noisy[t]) * 0.01^-2)
      p[t] <- exp(log_p[t])
      p_zero[t] ~ dnorm(log_p[t] - min(max(log_p[t], p_limits[1]), p_limits[2]), 1000)
      surplus[t] <- r / (m - 1) * (p[t] * (1 - p[t]^(m - 1))", reduction, ")
      expected[t + 1] <- max(p[t] + surplus[t] - removed[t] / k, 0.001)
      b_bmsy[t] <- p[t] * m^(1 / (m - 1))
      f_fmsy[t] <- removed[t] / (k * p[t]) / (r / m)
    }
    for (i in 1:length(at)) {
      log_index[i] ~ dnorm(log_qk[q_group[i]] + log_p[at[i]], 1 / (known[i] + extra[tau_group[i]]))
    }
  }")
}

production_sample <- function(data, settings, iterations, chains) {
  text <- production_model_text(data, settings)
  zeros <- list(
    sigma_zero = 0, k_zero = 0, status_zero = 0, p_zero = rep(0, data$n),
    tau_zero = rep(0, max(data$tau_group)), q_zero = rep(0, max(data$q_group))
  )
  used <- function(values) values[names(values) %in% strsplit(text, "[^[:alnum:]_]+")[[1]]]
  inits <- replicate(chains, simplify = FALSE, c(
    list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = sample.int(1e9, 1)),
    used(list(
      log_r = rnorm(1, data$r_prior[1], data$r_prior[2] / 2),
      log_k = max(data$k_prior[1], log(4 * data$catch)), log_p = rep(log(0.7), data$n),
      log_qk = as.vector(tapply(data$log_index, data$q_group, mean)),
      tau_precision = rep(25, max(data$tau_group))
    )),
    if (is.null(data$fixed_sigma)) list(precision = 100)
  ))
  model <- rjags::jags.model(
    textConnection(text), used(c(data, zeros)), inits, chains, n.adapt = 1000, quiet = TRUE
  )
  update(model, iterations %/% 5 - 1000, progress.bar = "none")
  watched <- c("r", "k", "msy", "b_bmsy", "f_fmsy")
  rjags::coda.samples(model, watched, iterations, thin = 5, progress.bar = "none")
}

# By default, chains as long as JABBA's.
production <- function(stock, settings, iterations = 25000, chains = 2) {
  data <- production_data(stock, settings)
  sampled_estimates(production_sample(data, settings, iterations, chains), data$n)
}
