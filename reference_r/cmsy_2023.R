# CMSY++ (Froese et al. 2023): its priors, and its model with an index or without, sampled by JAGS.
# Needs common.R and priors.R. The `stock` is that of bsm.R. Inside the model, masses are thousands
# of tonnes.
#
# The neural networks are not here. `classes` has their answer, "below" or "above", by "start", "mid"
# and "end". A default range without one comes from the 2019 rules.

msy_guess <- function(catch, smoothed) {
  highest <- sort(catch, decreasing = TRUE)
  level <- sd(smoothed) / mean(smoothed) < 0.1 && min(smoothed) / max(smoothed) > 0.66
  if (level || which.max(smoothed) > length(catch) - 4) mean(highest[1:3]) else 0.75 * mean(highest[1:5])
}

mid_position <- function(smoothed) {
  n <- length(smoothed)
  if (min(smoothed) / max(smoothed) > 0.7) return(floor((1 + n) / 2))
  window <- max(5, n - 29):(n - 5)
  lowest_of <- function(places) places[which.min(smoothed[places])]
  peak <- window[which.max(smoothed[window])]
  later <- window[window > peak]
  deep <- length(later) > 0 && min(smoothed[later]) < 0.75 * smoothed[peak]
  if (lowest_of(window) <= peak && deep) lowest_of(later) else lowest_of(window)
}

range_of_class <- function(class, tested, x = tested) {
  if (tested >= 1.21) c(0.256, 0.721)
  else if (identical(class, "below")) c(0.01, 0.2) + c(0.203, 0.431) * x
  else if (identical(class, "above")) c(0.8, 1.02) - c(0.45, 0.247) * x
}

index_2023 <- function(stock) {
  index <- replace(stock$index, stock$index %in% 0, NA)
  if (stock$index_kind == "biomass") return(index)
  index * (1 - stock$effort_creep / 100)^(stock$year - min(stock$year[!is.na(index)]))
}

# Those of the `defaults` that the index replaces, with the position of the mid year.
ranges_from_index <- function(defaults, mid_at, index, smoothed, msy) {
  n <- length(smoothed)
  seen <- which(!is.na(index))
  span <- min(seen):max(seen)
  level <- smooth_catch(approx(seen, index[seen], span)$y, "2019")
  level <- level / max(level)
  flat <- if (min(level) > 0.3) 0.8 else 1
  narrowing <- function(last) if (mean(tail(smoothed[1:last], 5)) > 0.8 * msy) c(1.2, 0.8) else 1
  found <- list(mid_at = mid_at)

  if (!is.null(defaults$start) && span[1] <= 3) {
    unfished <- smoothed[1] / max(smoothed) < 0.2 && level[1] > 0.8
    start <- if (unfished) c(0.8, 1) else level[1] * c(0.25, 1)
    if (diff(start) < 1.25 * diff(defaults$start)) found$start <- start
  }
  inner <- span %in% 4:(n - 3)
  if (!is.null(defaults[["mid"]]) && any(inner)) {
    mid <- min(level[inner]) * c(0.25, 1) * narrowing(mid_at) * flat
    if (diff(mid) <= 1.25 * diff(defaults[["mid"]])) {
      found <- modifyList(found, list(mid = mid, mid_at = span[inner][which.min(level[inner])]))
    }
  }
  if (!is.null(defaults$end) && max(span) >= n - 2) {
    last <- level[length(level)]
    end <- last * c(0.25, 1) * narrowing(n)
    if (mean(defaults$end) < min(0.3, mean(end)) && last < 0.7) end <- defaults$end
    if (diff(end * flat) < 1.25 * diff(defaults$end)) found$end <- end * flat
  }
  found
}

priors_2023 <- function(stock, classes = list(), from_index = FALSE) {
  given <- stock$given
  catch <- stock$catch
  smoothed <- smooth_catch(catch, "2019")
  msy <- msy_guess(catch, smoothed)
  r <- given[["r"]] %||% RESILIENCE_R[[given$resilience]]
  s <- diff(log(r)) / 3.92
  k <- 4 * msy / geometric_mean(r) * exp(c(-1.96, 1.96) * sqrt(s^2 + 0.09))
  mid_at <- if (is.null(given$mid_year)) mid_position(smoothed) else match(given$mid_year, stock$year)

  recent <- mean(tail(catch, 5)) / msy
  ranges <- list(
    start = range_of_class(classes[["start"]], mean(head(catch, 5)) / msy),
    mid = range_of_class(classes[["mid"]], smoothed[mid_at] / msy),
    end = range_of_class(classes[["end"]], recent, min(recent, tail(smoothed, 1) / msy))
  )
  open <- Filter(function(name) is.null(given[[name]]), names(ranges))
  for (name in Filter(function(name) is.null(ranges[[name]]), open)) {
    older <- stock
    if (is.null(given[["mid"]])) older$given["mid_year"] <- list(NULL)
    older <- cmsy_priors(older, "2019")
    ranges[[name]] <- older[[name]]
    if (name == "mid") mid_at <- match(older$mid_year, stock$year)
  }
  found <- c(ranges[open], mid_at = mid_at)
  if (from_index && any(!is.na(stock$index))) {
    found <- modifyList(found, ranges_from_index(ranges[open], mid_at, index_2023(stock), smoothed, msy))
  }
  chosen <- sapply(names(ranges), function(name) given[[name]] %||% found[[name]], simplify = FALSE)
  c(chosen, list(
    r = r, k = given$k %||% k, mid_year = stock$year[found$mid_at], msy = msy, smoothed = smoothed,
    correlation = -s^2 / (diff(log(r)) / 4 * diff(log(k)) / 4)
  ))
}

data_2023 <- function(stock, with_index, ranges = 3, ...) {
  priors <- priors_2023(stock, ...)
  lognormal <- function(range) c(mean(log(range)), diff(log(range)) / 4)
  k <- priors$k / 1000
  index <- if (with_index) index_2023(stock) / 1000 else sum(k * priors$start) / 2
  highest <- mean(head(sort(index, decreasing = TRUE), 3))
  q <- if (!with_index) c(0.99, 1.01)
    else if (stock$index_kind == "biomass") c(0.9, 1.1)
    else highest * c(1 / k[2], 4 / k[1])
  limits <- cbind(priors$start, priors[["mid"]], priors$end)[, seq_len(ranges), drop = FALSE]
  centre <- colMeans(limits)
  size <- centre * (1 - centre) / ((limits[2, ] - limits[1, ]) / 3.92)^2 - 1
  n <- length(stock$year)
  list(
    n = n, catch = priors$smoothed / 1000,
    seen = which(!is.na(index)), log_index = log(index[!is.na(index)]),
    r_prior = lognormal(priors[["r"]]), k_prior = lognormal(k), q_prior = lognormal(q),
    rho = priors$correlation, alpha_prior = c(log(centre[1]), log(centre[1] / limits[1, 1]) / 4),
    limited = head(c(1, match(priors$mid_year, stock$year), n), ranges),
    a = centre * size, b = (1 - centre) * size
  )
}

# The log posterior density, up to a constant, at a list of r, k (tonnes), q, alpha,
# process_precision, index_precision, depletion and removed (tonnes).
log_density_2023 <- function(data, at) with(at, {
  lognormal <- function(x, prior) dlnorm(x, prior[1], prior[2], log = TRUE)
  p <- depletion
  k <- k / 1000
  removed <- removed / 1000
  z <- (log(r) - data$r_prior[1]) / data$r_prior[2]
  prior <- lognormal(r, data$r_prior) + lognormal(q, data$q_prior) +
    lognormal(k, c(data$k_prior[1], 0) + data$k_prior[2] * c(data$rho * z, sqrt(1 - data$rho^2))) +
    lognormal(alpha, data$alpha_prior) + dgamma(process_precision, 4, 0.01, log = TRUE) +
    dgamma(index_precision, 2, 0.01, log = TRUE) +
    sum(dlnorm(removed, log(data$catch), 0.15, log = TRUE)[data$catch > 0])
  expected <- c(alpha, head(pmax(p + recruitment(p) * r * p * (1 - p) - removed / k, 0.01), -1))
  process <- dlnorm(p, log(expected), 1 / sqrt(process_precision), log = TRUE)
  observed <- dnorm(data$log_index, log(q * k * p[data$seen]), sqrt(1 / index_precision + 0.04), TRUE)
  grid <- (1:20000 - 0.5) / 20000
  factors <- mapply(
    function(p, a, b) log(mean(dbeta(grid, a, b) * dnorm(p, grid, 0.01))),
    p[data$limited], data$a, data$b
  )
  later <- p[-1]
  penalty <- 10000 * sum(log(later[later < 0.011] / 0.011)^2, log(later[later > 1.1] / 0.99)^2) +
    1000 * sum(pmax(data$catch - 0.9 * k * p, 0)^2)
  prior + sum(process, observed, factors) - penalty / 2
})

log_densities_2023 <- function(points, ...) {
  unname(vapply(points, log_density_2023, numeric(1), data = data_2023(...)))
}

# The same posterior for JAGS. A soft limit is an observed zero whose mean is the excess.
MODEL_2023 <- "model {
  log_r ~ dnorm(r_prior[1], r_prior[2]^-2)
  log_k ~ dnorm(k_prior[1] + k_prior[2] * rho * (log_r - r_prior[1]) / r_prior[2],
                k_prior[2]^-2 / (1 - rho^2))
  r <- exp(log_r)
  k <- exp(log_k)
  msy <- r * k / 4
  # Where q is vague, sampling q k in its place mixes far better.
  level ~ dnorm(q_prior[1] + vague * log_k, q_prior[2]^-2)
  log_qk <- level + (1 - vague) * log_k
  expected[1] ~ dlnorm(alpha_prior[1], alpha_prior[2]^-2)
  process_precision ~ dgamma(4, 0.01)
  index_precision ~ dgamma(2, 0.01)

  for (t in 1:n) {
    log_p[t] ~ dnorm(log(expected[t]), process_precision)
    p[t] <- exp(log_p[t])
    catch_error[t] ~ dnorm(0, 0.15^-2)
    removed[t] <- catch[t] * exp(catch_error[t])
    expected[t + 1] <- max(p[t] + r * (min(4 * p[t], 1) * p[t] * (1 - p[t])) - removed[t] / k, 0.01)
    b_bmsy[t] <- 2 * p[t]
    f_fmsy[t] <- removed[t] / (k * p[t]) / (min(4 * p[t], 1) * r / 2)
    zero[t, 1] ~ dnorm(max(catch[t] - 0.9 * k * p[t], 0), 1000)
  }
  for (t in 2:n) {
    zero[t, 2] ~ dnorm(min(log_p[t] - log(0.011), 0) + (p[t] > 1.1) * (log_p[t] - log(0.99)), 10000)
  }
  for (i in 1:length(limited)) {
    beta[i] ~ dbeta(a[i], b[i])
    near[i] ~ dnorm(beta[i] - p[limited[i]], 0.01^-2)
  }
  for (i in 1:length(seen)) {
    log_index[i] ~ dnorm(log_qk + log_p[seen[i]], 1 / (1 / index_precision + 0.2^2))
  }
}"

sample_2023 <- function(data, iterations, chains) {
  centres <- data$a / (data$a + data$b)
  first_guess <- approx(c(data$limited, data$n + 1), c(centres, tail(centres, 1)), seq_len(data$n), ties = mean)$y
  inits <- replicate(chains, simplify = FALSE, list(
    .RNG.name = "base::Mersenne-Twister", .RNG.seed = sample.int(1e9, 1),
    log_r = rnorm(1, data$r_prior[1], data$r_prior[2] / 2), log_p = log(first_guess), beta = centres,
    log_k = max(data$k_prior[1], log(data$catch / (0.8 * first_guess))), process_precision = 100
  ))
  inputs <- c(data, list(
    zero = matrix(0, data$n, 2), near = 0 * centres, vague = as.numeric(data$q_prior[2] > 0.1)
  ))
  model <- rjags::jags.model(
    textConnection(MODEL_2023), inputs, inits, chains, n.adapt = 1000, quiet = TRUE
  )
  update(model, iterations %/% 5, progress.bar = "none")
  watched <- c("r", "k", "msy", "b_bmsy", "f_fmsy")
  rjags::coda.samples(model, watched, iterations, thin = 5, progress.bar = "none")
}

# r, k and MSY of the catch-only fit, from the ellipse of Fitzgibbon, Pilu & Fisher (1999).
ellipse_estimates <- function(r, k) {
  u <- log(r) - mean(log(r))
  v <- log(k) - mean(log(k))
  constraint <- matrix(0, 6, 6)
  constraint[cbind(1:3, 3:1)] <- c(2, -1, 2)
  solutions <- eigen(solve(crossprod(cbind(u^2, u * v, v^2, u, v, 1)), constraint))
  conic <- Re(solutions$vectors[, which.max(Re(solutions$values))])
  form <- matrix(conic[c(1, 2, 2, 3)] / c(1, 2, 2, 1), 2)
  centre <- -solve(form, conic[4:5]) / 2
  axes <- eigen(solve(form) * (sum(centre * (form %*% centre)) - conic[6]), symmetric = TRUE)
  downwards <- -sign(axes$vectors[2, 1]) * axes$vectors[, 1]
  best <- exp(c(mean(log(r)), mean(log(k))) + centre + downwards * sqrt(-diff(axes$values)) / 2)
  kept <- r > quantile(r, 0.025)
  limits <- function(x) median_interval(x[kept])[2:3]
  list(r = c(best[1], limits(r)), k = c(best[2], limits(k)), msy = c(prod(best) / 4, limits(r * k / 4)))
}

cmsy_2023 <- function(stock, with_index, iterations = 30000, chains = 2, ...) {
  data <- data_2023(stock, with_index, ...)
  found <- sampled_estimates(sample_2023(data, iterations, chains), data$n, 1000)
  if (with_index) return(found)
  modifyList(found, ellipse_estimates(as.vector(found$chains$r), as.vector(found$chains$k)))
}
