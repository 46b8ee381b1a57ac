# The simulated stock of `fishstock evaluate`, under ICES's rb rule. Needs advice.R.

schedule <- function(life) {
  age <- seq_len(max(6, ceiling(4 / life$m)))
  length_at <- function(part) 1 - exp(-life$growth_k * (age + part))
  selection <- plogis(length_at(0.5), life$selected_at, life$spread)
  list(
    spawning = length_at(0)^3 * plogis(length_at(0), life$mature_at, life$spread),
    weight = length_at(0.5)^3, selection = selection / max(selection)
  )
}

closed_loop <- function(life, past_catch, scale, errors, cpue, years) {
  at <- schedule(life)
  ages <- length(at$weight)
  h <- life$steepness
  survival <- function(f) exp(-life$m - f * at$selection)
  exploitable <- function(n, f) {
    sum(at$weight * n * at$selection * (1 - survival(f)) / (life$m + f * at$selection))
  }
  per_recruit <- function(f) {
    n <- cumprod(c(1, survival(f)[-ages]))
    n[ages] <- n[ages] / (1 - survival(f)[ages])
    n
  }
  unfished <- sum(per_recruit(0) * at$spawning)
  equilibrium <- function(f) {
    spr <- sum(per_recruit(f) * at$spawning) / unfished
    per_recruit(f) * (4 * h * spr - (1 - h)) / ((5 * h - 1) * spr)
  }
  best <- optimize(function(f) f * exploitable(equilibrium(f), f), c(0, 3), maximum = TRUE, tol = 1e-10)
  b_msy <- sum(equilibrium(best$maximum) * at$spawning)

  n <- per_recruit(0)
  past <- length(past_catch)
  biomass <- f <- catch <- seen <- numeric(0)
  advice <- NULL
  for (year in seq_len(past + years)) {
    if (year > past && (year - past) %% 2 == 1) {
      trend <- (seen / seen[1])^cpue$power * (1 + cpue$creep / 100)^(seq_along(seen) - 1)
      index <- list(value = trend * errors$index[seq_along(seen)])
      if (is.null(advice)) trigger <- 1.4 * min(index$value)
      reported <- scale * catch * errors$reporting[seq_along(catch)]
      advice <- advise_ices_rb(list(catch = reported, last_advice = advice), index, trigger)
    }
    aim <- if (year > past) advice * errors$taking[year] else past_catch[year] / errors$reporting[year]
    short <- function(f) f * exploitable(n, f) - aim / scale
    f[year] <- if (short(3) <= 0) 3 else uniroot(short, c(0, 3), tol = 1e-14)$root
    seen[year] <- exploitable(n, f[year])
    catch[year] <- f[year] * seen[year]
    biomass[year] <- sum(n * at$spawning)
    recruits <- 4 * h * biomass[year] / (unfished * (1 - h) + biomass[year] * (5 * h - 1))
    left <- n * survival(f[year])
    n <- c(recruits * errors$recruitment[year], left[-ages])
    n[ages] <- n[ages] + left[ages]
  }
  list(
    b_bmsy = tail(biomass, years) / b_msy, f_fmsy = tail(f, years) / best$maximum,
    catch_msy = tail(catch, years) / best$objective
  )
}
