# Call the R package JABBA with the input and the settings of production.R. Needs common.R.

jabba_arguments <- function(stock, settings) {
  given <- stock$given
  by_year <- function(values) data.frame(year = stock$year, replace(values, is.nan(values), NA))
  groups <- function(given) as.integer(factor(given %||% seq_len(NCOL(stock$index))))
  resilience <- if (!is.null(given$resilience)) sub("^(.)", "\\U\\1", given$resilience, perl = TRUE)
  r_range <- given[["r"]] %||% resilience
  start_range <- if (!is.null(given$start)) {
    c(geometric_mean(given$start), sqrt(expm1((diff(log(given$start)) / 4)^2)))
  }
  status <- settings$status_prior
  kinds <- c(depletion = "bk", b_bmsy = "bbmsy", f_fmsy = "ffmsy")
  shapes <- c(schaefer = "Schaefer", fox = "Fox", pella = "Pella", `pella-estimated` = "Pella_m")
  Filter(Negate(is.null), list(
    catch = by_year(stock$catch), cpue = by_year(stock$index),
    se = if (!is.null(stock$se)) by_year(stock$se),
    model.type = shapes[[settings$shape]], BmsyK = settings$bmsy_k, shape.CV = settings$shape_sd,
    r.dist = if (is.null(settings$r_prior) && !is.null(r_range)) "range" else "lnorm",
    r.prior = settings$r_prior %||% r_range,
    K.dist = if (is.null(settings$k_prior) && !is.null(given$k)) "range" else "lnorm",
    K.prior = settings$k_prior %||% given$k,
    psi.dist = if (settings$start_family == "beta") "beta" else "lnorm",
    psi.prior = settings$start_prior %||% start_range,
    b.prior = if (!is.null(status)) c(status$median, status$sd, status$year, kinds[[status$kind]]),
    add.catch.CV = settings$catch_error != "none", catch.cv = settings$catch_sd,
    catch.error = if (settings$catch_error == "under") "under" else "random",
    sigma.proc = settings$process_sd, igamma = settings$process_prior,
    proc.dev.all = settings$process_from == "start",
    sets.q = groups(settings$q_groups), sets.var = groups(settings$variance_groups),
    sigma.est = settings$estimate_index_sd, fixed.obsE = settings$fixed_index_sd,
    Plim = settings$recruitment_limit, P_bound = settings$depletion_limits,
    K_bounds = settings$k_limits, sigmaproc_bound = settings$most_process_sd,
    sigmaobs_bound = settings$most_index_sd, verbose = FALSE
  ))
}

jabba <- function(stock, settings) {
  suppressPackageStartupMessages(library(JABBA))
  input <- do.call(JABBA::build_jabba, jabba_arguments(stock, settings))
  # JABBA returns its draws shuffled, so their order in the chains is noted as JAGS hands them over.
  draws <- NULL
  keep <- function() draws <<- returnValue()$BUGSoutput$sims.array
  suppressMessages(trace("jags", exit = as.call(list(keep)), print = FALSE, where = asNamespace("R2jags")))
  on.exit(suppressMessages(untrace("jags", where = asNamespace("R2jags"))))
  fit <- JABBA::fit_jabba(
    input, seed = sample.int(1e6, 1), do.ppc = FALSE, save.trj = FALSE, verbose = FALSE
  )
  watched <- c("r", "K", "MSY", sprintf("BtoBmsy[%d]", seq_along(stock$year)))
  by_year <- function(name) unname(t(fit$timeseries[seq_along(stock$year), , name]))
  list(
    r = median_interval(draws[, , "r"]), k = median_interval(draws[, , "K"]),
    msy = median_interval(draws[, , "MSY"]), b_bmsy = by_year("BBmsy"), f_fmsy = by_year("FFmsy"),
    ess = min(rowSums(apply(log(draws[, , watched]), 2, coda::effectiveSize))),
    chains = list(r = draws[, , "r"], k = draws[, , "K"])
  )
}
