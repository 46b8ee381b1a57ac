# CMSY (Froese et al. 2017), editions "2017" and "2019". Needs common.R and priors.R.
#
# Viable trajectories are the rows of a matrix: r, k, then B/k for each year and the year after.

cmsy_model <- function(stock, edition, catch_cv = NULL, process_sd = 0.1) {
  model <- cmsy_priors(stock, edition)
  c(model, list(
    mid_at = match(model$mid_year, stock$year), bins = 10, process_sd = process_sd,
    catch_cv = catch_cv %||% (if (edition == "2017") 0.1 else 0.3)
  ))
}

# Project each pair from depletion `first`, and return the viable trajectories with their
# positions in `r`. `normal(pair, t, kind)` gives standard normals: kind 1 for growth, 2 for catch.
cmsy_project <- function(model, r, k, first, normal) {
  years <- length(model$smoothed)
  catch_sd <- sqrt(log(1 + model$catch_cv^2))
  path <- matrix(NA_real_, length(r), years + 1)
  path[, 1] <- p <- first
  pair <- seq_along(r)
  for (t in seq_len(years)) {
    growth <- recruitment(p) * r[pair] * p * (1 - p) * exp(model$process_sd * normal(pair, t, 1))
    p <- p + growth - model$smoothed[t] / k[pair] * exp(catch_sd * normal(pair, t, 2))
    path[pair, t + 1] <- p
    if (t == years) break
    alive <- p >= 0.01
    if (t + 1 == model$mid_at) alive <- alive & within_range(p, model[["mid"]])
    if (t + 1 == years) alive <- alive & within_range(p, model$end)
    pair <- pair[alive]
    p <- p[alive]
  }
  list(pair = pair, path = path[pair, , drop = FALSE])
}

# One pass: at most one trajectory for each pair and start. `normals` replaces R's own random
# numbers: `start` by pair and start, and `step` by pair, start, year and kind, for one repeat.
cmsy_pass <- function(model, r, k, repeats, normals = NULL) {
  starts <- seq(model$start[1], model$start[2], length.out = model$bins + 1)
  kept <- list()
  for (j in seq_along(starts)) {
    z <- if (is.null(normals)) rnorm(length(r)) else normals$start[, j]
    first <- starts[j] * exp(0.1 * model$process_sd * z)
    waiting <- seq_along(r)
    for (attempt in seq_len(repeats)) {
      normal <- function(pair, t, kind) {
        if (is.null(normals)) rnorm(length(pair)) else normals$step[waiting[pair], j, t, kind]
      }
      found <- cmsy_project(model, r[waiting], k[waiting], first[waiting], normal)
      pair <- waiting[found$pair]
      kept <- c(kept, list(cbind(r[pair], k[pair], found$path)))
      waiting <- setdiff(waiting, pair)
    }
  }
  do.call(rbind, kept)
}

cmsy_supplied_pass <- function(r, k, normals, ...) cmsy_pass(cmsy_model(...), r, k, 1, normals)

cmsy_count_viable <- function(r, k, repeats, ...) nrow(cmsy_pass(cmsy_model(...), r, k, repeats))

widen <- function(model) {
  doubled <- c("catch_cv", "process_sd", "bins")
  replace(model, doubled, lapply(model[doubled], `*`, 2))
}

cmsy_search_2017 <- function(model, pairs) {
  kept <- NULL
  add_pass <- function(size, r, k, repeats) {
    kept <<- rbind(kept, cmsy_pass(model, log_uniform(size, r), log_uniform(size, k), repeats))
  }
  r <- model[["r"]]
  k <- model$k
  add_pass(pairs, r, k, 3)
  if (sum(kept[, 2] < 1.1 * k[1] & kept[, 1] < mean(r)) > 10) {
    k[1] <- k[1] / 2
    add_pass(pairs, r, k, 3)
  }

  attempt <- 0
  zoomed <- k
  while (nrow(kept) <= 1000 && attempt < 3) {
    attempt <- attempt + 1
    if (nrow(kept) > 0) zoomed <- sqrt(c(k[1], zoomed[2]) * range(kept[, 2]))
    if (attempt == 2 && nrow(kept) < 50) model <- widen(model)
    add_pass(attempt * pairs, r, zoomed, 6)
  }
  if (nrow(kept) < 5) stop("fewer than 5 viable trajectories")

  if (sum(kept[, 1] > 0.9 * r[2]) < 5) {
    r60 <- quantile(kept[, 1], 0.6, names = FALSE)
    size <- pairs * (if (attempt <= 1) attempt + 1 else if (nrow(kept) > 500) 3 else 6)
    model$bins <- 10
    add_pass(size, c(r60, r[2]), c(0.8 * min(kept[, 2]), max(kept[kept[, 1] > r60, 2])), 3)
  }
  kept
}

cmsy_search_2019 <- function(model, pairs, catch) {
  kept <- NULL
  correlation <- -0.607
  from_normal <- function(z, range) exp(mean(log(range)) + diff(log(range)) / 4 * z)
  add_pass <- function(size, repeats) {
    z <- matrix(rnorm(2 * size), size) %*% chol(matrix(c(1, correlation, correlation, 1), 2))
    r <- from_normal(z[, 1], model[["r"]])
    kept <<- rbind(kept, cmsy_pass(model, r, from_normal(z[, 2], model$k), repeats))
  }
  first_cv <- model$catch_cv
  add_pass(pairs, 3)
  for (attempt in 1:3) {
    if (nrow(kept) > 400) break
    if (attempt == 2 && nrow(kept) < 50) {
      model <- widen(model)
      model$smoothed <- smooth_catch(catch, "2019", bandwidth = 4)
    }
    add_pass(attempt * pairs, 6)
  }
  if (nrow(kept) < 5) {
    model[c("mid_at", "catch_cv", "bins")] <- list(0, first_cv, 10)
    add_pass(pairs, 3)
  }
  if (nrow(kept) < 5) stop("fewer than 5 viable trajectories")
  kept
}

cmsy_points_2017 <- function(r, k, r_prior) {
  reach <- (max(r) - r_prior[1]) / diff(r_prior)
  classes <- c(12, 25, 50, 100)[findInterval(reach, c(0.3, 0.5, 0.8), left.open = TRUE) + 1]
  histogram <- hist(log(r), breaks = classes, plot = FALSE)
  q <- function(p) quantile(histogram$mids[histogram$counts > 0], p, names = FALSE)
  log_rk <- log(r * k)[log(r) > q(0.5)]
  list(
    r = log_interval(q(0.75), q(0.9875) - q(0.75)),
    k = log_interval(mean(log_rk) - q(0.75), q(0.75) - q(0.5125) + sd(log_rk)),
    msy = log_interval(mean(log_rk) - log(4), 1.96 * sd(log_rk))
  )
}

cmsy_points_2019 <- function(r, k) {
  mirrored <- function(x, p) {
    q <- log(quantile(x, p, names = FALSE))
    log_interval(q[1], abs(diff(q)))
  }
  points <- list(r = mirrored(r, c(0.75, 0.9875)), k = mirrored(k, c(0.25, 0.0125)))
  c(points, list(msy = median_interval((r * k / 4)[inside_intervals(r, k, points)])))
}

inside_intervals <- function(r, k, points) {
  within_range(r, points[["r"]][2:3]) & within_range(k, points$k[2:3])
}

cmsy_estimates <- function(kept, catch, r_prior, edition) {
  pairs <- kept[!duplicated(complex(real = kept[, 1], imaginary = kept[, 2])), 1:2]
  points <- if (edition == "2017") cmsy_points_2017(pairs[, 1], pairs[, 2], r_prior)
            else cmsy_points_2019(pairs[, 1], pairs[, 2])
  chosen <- kept[inside_intervals(kept[, 1], kept[, 2], points), 2 + seq_along(catch), drop = FALSE]
  depletion <- apply(chosen, 2, median_interval)
  c(points, stock_status(depletion, catch, points[["r"]][1], points$k[1]), list(pairs = pairs))
}

cmsy <- function(stock, edition, pairs = NULL, ...) {
  model <- cmsy_model(stock, edition, ...)
  kept <- if (edition == "2017") cmsy_search_2017(model, pairs %||% 10000)
          else cmsy_search_2019(model, pairs %||% 20000, stock$catch)
  cmsy_estimates(kept, stock$catch, model[["r"]], edition)
}
