# Call the R package spict with the data of spict.R. Needs common.R and spict.R.

spict_inp <- function(data) {
  catch <- data$series[[1]]
  indices <- unname(spict_series(data, "index"))
  inp <- list(timeC = catch$time, obsC = catch$value, stdevfacC = catch$sd_factor, dtc = rep(1, length(catch$time)))
  if (length(indices)) {
    part <- function(name) lapply(indices, `[[`, name)
    inp <- c(inp, list(timeI = part("time"), obsI = part("value"), stdevfacI = part("sd_factor")))
  }
  for (effort in spict_series(data, "effort")) {
    inp <- c(inp, list(timeE = effort$time, obsE = effort$value, stdevfacE = effort$sd_factor))
    inp$dtef <- rep(1, length(effort$time))
  }
  is_q <- grepl("^logq", names(data$priors))
  inp$priors <- lapply(data$priors[!is_q], c, 1)
  if (any(is_q)) {
    inp$priors$logq <- lapply(seq_along(indices), function(number) {
      prior <- data$priors[[paste0("logq", number)]]
      if (is.null(prior)) c(0, 1, 0) else c(prior, 1)
    })
  }
  if (!is.null(given <- data$state_prior)) {
    name <- c(b_bmsy = "logBBmsy", f_fmsy = "logFFmsy", biomass = "logB", f = "logF")[given$kind]
    if (is.na(name)) stop("the package has no prior on B/k at a chosen time")
    # The package counts a prior on F/Fmsy twice, so it is given half the weight.
    inp$priors[[name]] <- c(given$prior * c(1, if (name == "logFFmsy") sqrt(2) else 1), 1, given$time)
  }
  if (!is.null(data$fixed_n)) {
    inp$ini$logn <- log(data$fixed_n)
    inp$phases$logn <- -1
  }
  c(inp, list(msytype = if (data$stochastic) "s" else "d"))
}

# The fit with its standard errors, and the processor time that it took. `...` goes into inp.
spict_package_run <- function(data, ...) {
  suppressPackageStartupMessages(library(spict))
  inp <- c(spict_inp(data), list(...))
  seconds <- system.time(fit <- fit.spict(inp, verbose = FALSE), gcFirst = TRUE)
  converged <- isTRUE(fit$opt$convergence == 0) && isTRUE(fit$pdHess)
  list(fit = fit, converged = converged, seconds = sum(seconds[c("user.self", "sys.self")]))
}

spict_package_timed <- function(data, ...) {
  run <- spict_package_run(data, ...)
  list(seconds = run$seconds, converged = run$converged, objective = run$fit$opt$objective)
}

spict_package_fit <- function(data, advice_year) {
  run <- spict_package_run(data)
  fit <- run$fit
  if (!run$converged) stop("the package did not converge: ", fit$opt$message)
  names <- c(
    r = "logr", k = "logK", b_msy = "logBmsy", f_msy = "logFmsy", msy = "logMSY", biomass = "logBl",
    b_bmsy = "logBlBmsy", f_fmsy = "logFlFmsy"
  )
  osa <- calc.osa.resid(fit)$osar
  list(
    objective = fit$opt$objective, theta = unname(fit$opt$par), se = unname(sqrt(diag(fit$cov.fixed))),
    estimates = lapply(names, function(name) unname(get.par(name, fit, exp = TRUE)[1, c("est", "ll", "ul")])),
    residuals = unname(c(osa$logCpres, unlist(osa$logIpres), osa$logEpres)),
    advice = get.TAC(
      fit, maninterval = advice_year + 0:1, fractiles = list(catch = 0.35), breakpointB = c(0.3, 0.5), verbose = FALSE
    )
  )
}
