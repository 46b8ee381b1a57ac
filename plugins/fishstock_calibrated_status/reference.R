# Calibrated status: the features of a catch series, and B/Bmsy from given coefficients.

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

feature_names <- function(fit) strsplit(fit$names, " ")[[1]]

even_quantiles <- function(fit, features, count) {
  held <- pmin(pmax(features[feature_names(fit)], fit$lowest), fit$highest)
  errors <- if (round(exp(features[["log_years"]])) < 15) fit$short_errors else fit$errors
  levels <- c(0.001, 0.005, seq(0.025, 0.975, by = 0.025), 0.995, 0.999)
  fit$intercept + sum(fit$coefficient * (held - fit$mean) / fit$sd) +
    approx(levels, errors, (seq_len(count) - 0.5) / count)$y
}

calibrated_status <- function(catch, index, resilience, biomass, fishing) {
  features <- c(catch_features(catch, resilience), if (!is.null(index)) index_features(catch, index))
  roots <- pmax(even_quantiles(biomass, features, 400), 0.1)
  logs <- sapply(roots, function(root) even_quantiles(fishing, c(features, root_b_bmsy = root), 20))
  at <- function(level) unname(quantile(rep(roots^2, 20), level))
  list(
    features = unname(features[feature_names(biomass)]),
    value = at(0.5), low = at(0.025), high = at(0.975),
    below = mean(roots < 1), over = mean(logs > 0)
  )
}
