# Natural, total and fishing mortality from lengths. Needs growth.R.

# Pauly (1980), Then et al. (2015) and Hoenig (1983).
natural_mortality <- function(linf = NA, k = NA, temperature = NA, tmax = NA, schooling = FALSE) {
  pauly <- 10^(-0.0066 - 0.279 * log10(linf) + 0.6543 * log10(k) + 0.4634 * log10(temperature))
  list(
    pauly = pauly * (if (schooling) 0.8 else 1),
    then_growth = 4.118 * k^0.73 * linf^-0.33,
    then_age = 4.899 * tmax^-0.916,
    hoenig_joint = 4.22 * tmax^-0.982,
    hoenig_fish = exp(1.46 - 1.01 * log(tmax))
  )
}

# Beverton and Holt (1956), from the first fully caught class.
mean_length_z <- function(mid, count, linf, k, first) {
  average <- mean_length_above(mid, count)[first]
  k * (linf - average) / (average - class_edges(mid)$low[first])
}

time_in_class <- function(mid, linf, k) {
  with(class_edges(mid), age_at(high, linf, k) - age_at(low, linf, k))
}

# From the class after the peak, for as long as the classes hold enough fish.
automatic_range <- function(y, count, candidate, min_count) {
  peak <- which.max(ifelse(candidate, y, NA))
  usable <- c((candidate & count >= min_count)[-seq_len(peak)], FALSE)
  last <- peak + which.min(usable) - 1
  if (last - peak < 2) stop("fewer than 3 points on the descending limb")
  c(if (last - peak >= 3) peak + 1 else peak, last)
}

# The length-converted catch curve (Pauly 1983), and the selection ogive from the classes before it.
catch_curve <- function(mid, count, linf, k, t0 = 0, classes = NULL, min_count = 5) {
  age <- age_at(mid, linf, k, t0)
  rate <- count / time_in_class(mid, linf, k)
  y <- ifelse(count > 0 & seq_along(mid) < length(mid), log(rate), NA)
  if (is.null(classes)) {
    candidate <- !is.na(y) & class_edges(mid)$high <= 0.95 * linf
    classes <- automatic_range(y, count, candidate, min_count)
  }
  fit <- lm(y ~ age, subset = classes[1]:classes[2])
  z <- -coef(fit)[[2]]
  if (z <= 0) stop("the catch curve does not descend")

  selected <- rate / exp(coef(fit)[[1]] - z * age)
  rising <- which(seq_along(mid) < classes[1] & selected > 0 & selected < 1)
  ogive <- if (length(rising) >= 2) coef(lm(qlogis(selected[rising]) ~ age[rising])) else c(NA, NA)
  ages <- (qlogis(c(0.5, 0.75, 0.95)) - ogive[[1]]) / ifelse(ogive[[2]] > 0, ogive[[2]], NA)
  list(
    age = age, y = y, classes = classes, z = c(z, -rev(unname(confint(fit)[2, ]))),
    se = sqrt(vcov(fit)[2, 2]), r2 = summary(fit)$r.squared, intercept = coef(fit)[[1]],
    selection_lengths = length_at(ages, linf, k, t0)
  )
}

# Length VPA, or Jones' (1984) cohort analysis. Classes from `last` on are merged. Weights are in
# the unit of `a`.
length_vpa <- function(mid, count, linf, k, m, terminal_f, a = NA, b = NA, jones = FALSE,
                       plus_group = TRUE, last = length(mid)) {
  edges <- lapply(class_edges(mid), head, last)
  catch <- c(head(count, last - 1), sum(count[last:length(count)]))
  dt <- head(time_in_class(mid, linf, k), last)
  if (plus_group) edges$high[last] <- linf

  f <- rep(terminal_f, last)
  dying <- if (plus_group) 1 else 1 - exp(-(terminal_f + m) * dt[last])
  n <- c(rep(catch[last] * (terminal_f + m) / terminal_f / dying, last), 0)
  for (i in rev(seq_len(last - 1))) {
    if (jones) {
      h <- exp(m * dt[i] / 2)
      n[i] <- (n[i + 1] * h + catch[i]) * h
      f[i] <- m * catch[i] / (n[i] - n[i + 1] - catch[i])
    } else {
      gap <- function(f) f / (f + m) * expm1((f + m) * dt[i]) - catch[i] / n[i + 1]
      f[i] <- if (catch[i] == 0) 0 else uniroot(gap, c(0, 1), extendInt = "upX", tol = 1e-14)$root
      n[i] <- n[i + 1] * exp((f[i] + m) * dt[i])
    }
  }
  deaths <- -diff(n)
  weight <- a * ((edges$low + edges$high) / 2)^b
  list(
    f = f, survivors = head(n, -1), mean_number = deaths / (f + m), natural_losses = deaths - catch,
    mean_weight = weight, biomass = deaths / (f + m) * weight, yield = catch * weight
  )
}
