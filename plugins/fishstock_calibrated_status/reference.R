# Calibrated status: the features of a stock, a Fox fit, and B/Bmsy from given coefficients.

typical_r <- sqrt(c("very low" = 0.015 * 0.1, low = 0.05 * 0.5, medium = 0.2 * 0.8, high = 0.6 * 1.5))

catch_features <- function(catch, resilience) {
  catch <- tail(catch, max(7, length(catch) - which(catch > 0)[1] + 1))
  catch <- round(1e9 * catch / max(catch))
  n <- length(catch)
  r <- typical_r[[resilience]]
  running <- rowSums(embed(catch, 3)) / 3
  x <- catch / max(running)
  running <- running / max(running)
  peak <- which.max(running) + 1 # the middle year of the best three
  recent <- tail(running, 1)

  floored_log <- function(share) log(share + 0.01)
  steps <- abs(diff(floored_log(x)))
  slope <- function(years) {
    y <- tail(floored_log(x), years)
    coef(lm(y ~ seq_along(y)))[[2]]
  }
  correlation <- function(a, b, ...) {
    if (length(unique(a)) > 1 && length(unique(b)) > 1) cor(a, b, ...) else 0
  }
  removals <- function(fading) {
    total <- as.numeric(stats::filter(x, exp(-fading), method = "recursive"))
    total[n] / max(total)
  }
  sixths <- pmax(diff(approx(0:n, c(0, cumsum(x)), n = 7)$y) / sum(x), 0)

  c(
    first = x[1],
    root_first_5 = sqrt(mean(head(x, 5))),
    log_last = floored_log(x[n]),
    log_last_3 = floored_log(recent),
    root_last_3 = sqrt(recent),
    log_last_10 = floored_log(mean(tail(x, 10))),
    log_mean = floored_log(mean(x)),
    log_last_3_over_mean = floored_log(recent / mean(x)),
    log_highest = log(max(x)),
    log_lowest_since_peak = floored_log(min(running[(peak - 1):(n - 2)])),
    log_mean_since_peak = floored_log(mean(x[peak:n])),
    years_over_half = mean(x > 0.5),
    years_under_twentieth = mean(x < 0.05),
    log_years_since_peak = log(n - peak + 1),
    peak_position = (peak - 1) / n,
    centre = weighted.mean(0:(n - 1), x) / n,
    log_total = log(sum(x)),
    log_total_to_peak = floored_log(sum(x[1:peak])),
    setNames(sixths, paste0("sixth_", 1:6)),
    setNames(sqrt(sixths), paste0("root_sixth_", 1:6)),
    slope_5 = slope(5),
    slope_10 = slope(10),
    rank_trend = correlation(x, 1:n, method = "spearman"),
    autocorrelation = correlation(x[-n], x[-1]),
    cv = sqrt(mean((x - mean(x))^2)) / mean(x),
    log_median_step = log(median(steps) + 0.02),
    log_recent_step = log(mean(tail(steps, 9)) + 0.02),
    recent_rank = mean(3 * catch < sum(tail(catch, 3))),
    removals_at_half_r = removals(r / 2),
    removals_slow = removals(0.05),
    removals_fast = removals(0.2),
    log_years = log(n),
    log_r = log(r),
    log_r_by_recent = log(r / typical_r[["low"]]) * (sqrt(recent) - 0.5),
    is_medium = resilience == "medium",
    is_very_low = resilience == "very low"
  )
}

index_features <- function(catch, index) {
  value <- tail(index$value, 30)
  logs <- log(value)
  running <- log(rowMeans(embed(value, 3)))
  recent <- mean(tail(logs, 3))
  pressure <- log(catch[tail(index$place, 30)] / max(catch) + 0.01) - logs
  c(
    index_over_mean = recent - mean(logs),
    index_over_highest = recent - max(running),
    index_over_lowest = recent - min(running),
    index_over_first = recent - mean(head(logs, 3)),
    index_two_over_three = mean(tail(logs, 2)) - mean(head(tail(logs, 5), 3)),
    index_last = tail(logs, 1) - recent,
    index_sd = sqrt(mean((logs - mean(logs))^2)),
    index_years = log(length(logs)),
    pressure_last_3 = mean(tail(pressure, 3)) - mean(pressure),
    pressure_last = tail(pressure, 1) - mean(pressure)
  )
}

# The extended Kalman filter at one point. The state is ln(B/k) and each index's ln q.
fox_filter <- function(point, catch, values, variances) {
  f_msy <- point[1]
  size <- ncol(values)
  state <- c(point[5], rep(0, size - 1))
  covariance <- diag(c(point[6]^2, rep(25, size - 1)))
  noise <- diag(c(point[3]^2, rep(0.04^2, size - 1)))
  observe <- function(column, error, variance) {
    design <- as.numeric(seq_len(size) %in% c(1, column))
    shared <- drop(covariance %*% design)
    total <- sum(design * shared) + variance
    state <<- state + shared * error / total
    covariance <<- covariance - tcrossprod(shared) / total
    total
  }
  log_likelihood <- 0
  for (year in seq_along(catch)) {
    for (column in which(!is.na(values[year, ]))) {
      error <- values[year, column] - sum(state[unique(c(1, column))])
      total <- observe(column, error, variances[year, column] + if (column > 1) point[4]^2 else 0)
      log_likelihood <- log_likelihood - (log(total) + error^2 / total) / 2
    }
    harvest <- catch[year] / point[2] / exp(state[1])
    if (harvest > 1) {
      log_likelihood <- log_likelihood - log(harvest)^2 / observe(1, log(harvest), 0.01) / 2
      harvest <- 1
    }
    if (year == length(catch)) break
    slopes <- c(min(1 - f_msy + harvest, 2 / sqrt(covariance[1, 1])), rep(1, size - 1))
    state[1] <- (1 - f_msy) * state[1] - harvest
    covariance <- covariance * tcrossprod(slopes) + noise
  }
  c(log_likelihood, state[1], covariance[1, 1])
}

fox_features <- function(fox) {
  by_year <- function(x) matrix(x, nrow = length(fox$catch))
  values <- by_year(fox$values)
  points <- matrix(fox$points, ncol = 6)
  filtered <- apply(points, 1, fox_filter, fox$catch, values, by_year(fox$variances))
  weight <- exp(filtered[1, ] + fox$log_prior - max(filtered[1, ] + fox$log_prior))
  average <- function(x) weighted.mean(x, weight)
  log_b <- filtered[2, ] + 1
  log_msy <- average(log(points[, 1] * points[, 2] / exp(1)))
  root <- exp(average(log_b) / 2)
  covered <- cumsum(rowSums(!is.na(values[, -1, drop = FALSE]))) > 0
  coverage <- sum(fox$catch[covered]) / sum(fox$catch)
  c(
    fit_root_b = root,
    fit_root_b_by_coverage = (root - 1) * coverage,
    fit_sd = sqrt(average(filtered[3, ] + (log_b - average(log_b))^2)),
    fit_log_f = log(tail(fox$catch, 1) + 0.01) - log_msy - average(log_b),
    fit_log_msy = log_msy,
    fit_p_below = average(pnorm(0, log_b, sqrt(filtered[3, ]))),
    fit_coverage = coverage
  )
}

feature_names <- function(fit) strsplit(fit$names, " ")[[1]]

even_quantiles <- function(fit, features, count) {
  held <- pmin(pmax(features[feature_names(fit)], fit$lowest), fit$highest)
  errors <- if (round(exp(features[["log_years"]])) < 15) fit$short_errors else fit$errors
  levels <- c(0.001, 0.005, seq(0.025, 0.975, by = 0.025), 0.995, 0.999)
  centre <- fit$intercept + sum(fit$coefficient * (held - fit$mean) / fit$sd)
  uncovered <- if ("fit_coverage" %in% names(features)) 1 - features[["fit_coverage"]] else 0
  scale <- max(1 + sum(fit$widening * c(uncovered, centre - 1)), 0.3)
  centre + scale * approx(levels, errors, (seq_len(count) - 0.5) / count)$y
}

calibrated_status <- function(catch, index, fox, resilience, biomass, fishing) {
  features <- catch_features(catch, resilience)
  if (!is.null(index)) features <- c(features, index_features(catch, index), fox_features(fox))
  roots <- pmax(even_quantiles(biomass, features, 400), 0.1)
  logs <- sapply(roots, function(root) even_quantiles(fishing, c(features, root_b_bmsy = root), 20))
  at <- function(level) unname(quantile(rep(roots^2, 20), level))
  list(
    features = unname(features[feature_names(biomass)]),
    value = at(0.5), low = at(0.025), high = at(0.975),
    below = mean(roots < 1), over = mean(logs > 0)
  )
}
