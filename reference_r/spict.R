# SPiCT (Pedersen & Berg 2017) in base R: the Laplace approximation, with numerical derivatives by
# the parameters. The states are u = (ln F, ln B) at each point of the grid. Needs common.R.
#
# `data` has `series` (the catch first), `priors` as c(log median, sd), `state_prior`, `fixed_n`
# and `stochastic`. `theta` has the names logm, logK, logq1, ..., logsdi1, ..., logsdc.

spict_step <- 1 / 16

spict_series <- function(data, kind) Filter(function(s) s$kind == kind, data$series)

spict_last_time <- function(data) {
  max(sapply(data$series, function(s) max(s$time) + (s$kind != "index") * (1 - spict_step)))
}

spict_grid <- function(data, until = spict_last_time(data) + spict_step) {
  first <- floor(min(unlist(lapply(data$series, `[[`, "time"))) / spict_step + 1e-9) * spict_step
  seq(first, max(until, data$state_prior$time), by = spict_step)
}

spict_point <- function(grid, time) which.min(round(abs(grid - time), 9))

# Every parameter, with those that have no data at their starting values.
spict_parameters <- function(data, theta) {
  p <- modifyList(list(logsdi1 = log(0.2), logsde = log(0.2), logn = log(data$fixed_n %||% 2)), as.list(theta))
  n <- p$n <- if (abs(p$logn) < 1e-7) 1 + 1e-7 else exp(p$logn)
  p$logr <- p$logm + n / (n - 1) * log(n) - p$logK
  b <- exp(p$logK) * n^(-1 / (n - 1))
  f <- exp(p$logm) / b
  v <- if (data$stochastic) exp(2 * p$logsdb) else 0
  c(p, list(
    b_msy = b * (1 - v * (1 + f * (n - 2) / 2) / (f * (2 - f)^2)),
    f_msy = f - v * (n - 1) * (1 - f) / (2 - f)^2,
    msy = exp(p$logm) * (1 - v * n / (2 * f * (2 - f)))
  ))
}

spict_priors <- function(data) {
  wide <- list(logn = log(2), logalpha = 0, logbeta = 0, logbkfrac = -0.2234, logF = -0.2234, logsde = log(0.4))
  modifyList(lapply(wide, c, 10), data$priors)
}

spict_prior_objective <- function(data, p) {
  index_sds <- unlist(p[grep("^logsdi", names(p))])
  values <- c(p, list(logsdi = index_sds, logalpha = index_sds - p$logsdb, logbeta = p$logsdc - p$logsdf))
  priors <- spict_priors(data)
  priors <- priors[setdiff(names(priors), c("logbkfrac", "logF"))]
  -sum(unlist(Map(function(name, prior) dnorm(values[[name]], prior[1], prior[2], log = TRUE), names(priors), priors)))
}

# Each term compares y with the log of a sum over points, of B, of F or of their product.
spict_terms <- function(data, grid, p) {
  term <- function(time, points, states, y, sd) {
    at <- spict_point(grid, time) + seq_len(points) - 1
    list(at = outer(2 * at - 2, states, "+"), y = y, sd = sd)
  }
  on_state <- function(kind, time, prior) {
    origin <- switch(kind, depletion = p$logK, b_bmsy = log(p$b_msy), f_fmsy = log(p$f_msy), 0)
    term(time, 1, if (kind %in% c("f", "f_fmsy")) 1 else 2, prior[1] + origin, prior[2])
  }
  priors <- spict_priors(data)
  given <- data$state_prior
  terms <- list(on_state("depletion", grid[1], priors$logbkfrac))
  if (!is.null(given)) terms <- c(terms, list(on_state(given$kind, given$time, given$prior)))
  if (!identical(given$kind, "f")) terms <- c(terms, list(on_state("f", grid[1], priors$logF)))
  for (number in seq_along(data$series)) {
    s <- data$series[[number]]
    own <- function(name) p[[paste0(name, number - 1)]]
    terms <- c(terms, Map(function(time, y, w) {
      switch(s$kind,
        catch = term(time, 16, 1:2, y - log(spict_step), w * exp(p$logsdc)),
        effort = term(time, 16, 1, y - log(spict_step) + p$logqf, w * exp(p$logsde)),
        index = term(time, 1, 2, y - own("logq"), w * exp(own("logsdi")))
      )
    }, s$time, log(s$value), s$sd_factor))
  }
  terms
}

# J in the states, with its gradient and Hessian. Without `exact`, the Hessian is Gauss-Newton's.
spict_joint <- function(u, p, terms, f_changes, exact = TRUE) {
  h <- spict_step
  f <- seq(1, length(u) - 2, by = 2)
  b <- f + 1
  gradient <- numeric(length(u))
  hessian <- matrix(0, length(u), length(u))
  add_steps <- function(e, sd, at, slopes) {
    for (i in seq_along(at)) {
      gradient[at[[i]]] <<- gradient[at[[i]]] + e * slopes[[i]] / sd^2
      for (j in seq_along(at)) {
        cells <- cbind(at[[i]], at[[j]])
        hessian[cells] <<- hessian[cells] + slopes[[i]] * slopes[[j]] / sd^2
      }
    }
    -sum(dnorm(e, 0, sd, log = TRUE))
  }
  r <- exp(p$logr)
  crowding <- expm1((p$n - 1) * (u[b] - p$logK))
  sd <- exp(p$logsdb) * sqrt(h)
  e <- u[b + 2] - u[b] + (r * crowding / (p$n - 1) + exp(u[f])) * h + sd^2 / 2
  value <- add_steps(e, sd, list(f, b, b + 2), list(h * exp(u[f]), h * r * (1 + crowding) - 1, 1)) +
    add_steps(u[f + 2] - u[f] - f_changes, exp(p$logsdf) * sqrt(h), list(f, f + 2), list(-1, 1))
  diagonal <- cbind(c(f, b), c(f, b))
  hessian[diagonal] <- hessian[diagonal] + exact * e * h * c(exp(u[f]), (p$n - 1) * r * (1 + crowding)) / sd^2
  for (term in terms) {
    at <- c(term$at)
    parts <- exp(rowSums(matrix(u[at], nrow(term$at))))
    share <- parts / sum(parts)
    e <- term$y - log(sum(parts))
    block <- (1 + exact * e) * outer(share, share) - exact * e * diag(share, length(share))
    point <- rep(seq_along(share), ncol(term$at))
    value <- value - dnorm(e, 0, term$sd, log = TRUE)
    gradient[at] <- gradient[at] - e * share[point] / term$sd^2
    hessian[at, at] <- hessian[at, at] + block[point, point] / term$sd^2
  }
  list(value = value, gradient = gradient, hessian = hessian)
}

# Solve H x = y, and give ln det H. H is tridiagonal in blocks of a year's 32 states.
spict_solve <- function(hessian, y) {
  blocks <- split(seq_along(y), (seq_along(y) - 1) %/% 32)
  inverses <- list()
  log_det <- 0
  for (k in seq_along(blocks)) {
    at <- blocks[[k]]
    own <- hessian[at, at]
    if (k > 1) {
      link <- hessian[at, blocks[[k - 1]]] %*% inverses[[k - 1]]
      own <- own - link %*% hessian[blocks[[k - 1]], at]
      y[at] <- y[at] - link %*% y[blocks[[k - 1]]]
    }
    root <- tryCatch(chol(own), error = function(error) NULL)
    if (is.null(root)) return(NULL)
    inverses[[k]] <- chol2inv(root)
    log_det <- log_det + 2 * sum(log(diag(root)))
  }
  for (k in rev(seq_along(blocks))) {
    at <- blocks[[k]]
    if (k < length(blocks)) y[at] <- y[at] - hessian[at, blocks[[k + 1]]] %*% y[blocks[[k + 1]]]
    y[at] <- inverses[[k]] %*% y[at]
  }
  list(x = y, log_det = log_det)
}

# The states that minimise J, by Newton's method from u, and the Laplace approximation there.
spict_mode <- function(data, grid, theta, u, f_changes = 0) {
  p <- spict_parameters(data, theta)
  terms <- spict_terms(data, grid, p)
  joint <- function(u, ...) spict_joint(u, p, terms, f_changes, ...)
  here <- joint(u)
  for (iteration in 1:200) {
    if (!is.finite(here$value)) break
    exact <- spict_solve(here$hessian, here$gradient)
    step <- (exact %||% spict_solve(joint(u, exact = FALSE)$hessian, here$gradient))$x
    if (is.null(step)) break
    if (max(abs(step)) < 1e-10) {
      if (is.null(exact)) break
      objective <- here$value + spict_prior_objective(data, p) + (exact$log_det - length(u) * log(2 * pi)) / 2
      return(list(u = u, hessian = here$hessian, objective = objective))
    }
    repeat {
      there <- joint(u - step)
      if (isTRUE(there$value <= here$value) || max(abs(step)) < 1e-4) break
      step <- step / 2
    }
    u <- u - step
    here <- there
  }
  list(objective = Inf)
}

spict_start <- function(data, grid) {
  catch <- data$series[[1]]
  indices <- spict_series(data, "index")
  effort <- spict_series(data, "effort")
  m <- mean(catch$value)
  if (length(indices)) {
    index <- indices[[1]]$value[match(catch$time, round(indices[[1]]$time))]
    if (sum(!is.na(index)) > 1) {
      line <- lm(index ~ I(catch$value / index))
      guess <- -coef(line)[[1]]^2 / (4 * coef(line)[[2]])
      if (isTRUE(guess > 0 && summary(line)$r.squared >= 0.3)) m <- guess
    }
  }
  k <- 4 * max(catch$value)
  r <- exp(spict_parameters(data, c(logm = log(m), logK = log(k), logsdb = 0))$logr)
  each <- function(name, value) setNames(rep(value, length(indices)), sprintf("%s%d", name, seq_along(indices)))
  theta <- c(
    logm = m, logK = k, if (length(indices)) each("logq", max(indices[[1]]$value) / k),
    logqf = if (length(effort)) r / max(effort[[1]]$value), logn = if (is.null(data$fixed_n)) 2,
    logsdb = 0.2, logsdf = 0.2, each("logsdi", 0.2), logsde = if (length(effort)) 0.2, logsdc = 0.2
  )
  list(theta = log(theta), u = rep(log(c(r / 5, k / 2)), length(grid)))
}

spict_slopes <- function(f, x, step = 1e-4) {
  sapply(seq_along(x), function(i) (f(replace(x, i, x[i] + step)) - f(replace(x, i, x[i] - step))) / (2 * step))
}

# The starting values, and L at each row of `shifts` from them.
spict_objectives <- function(data, shifts) {
  grid <- spict_grid(data)
  start <- spict_start(data, grid)
  at <- function(shift) spict_mode(data, grid, start$theta + shift, start$u)$objective
  list(start = unname(start$theta), objectives = apply(shifts, 1, at))
}

# The estimates and standard errors of the logs that `logs(p, u)` returns, by the delta method.
spict_delta <- function(data, grid, theta, covariance, u, logs, f_changes = 0) {
  mode <- spict_mode(data, grid, theta, u, f_changes)
  p <- spict_parameters(data, theta)
  value <- logs(p, mode$u)
  at_theta <- function(x) logs(spict_parameters(data, x), spict_mode(data, grid, x, mode$u, f_changes)$u)
  by_theta <- matrix(spict_slopes(at_theta, theta), length(value))
  by_state <- matrix(spict_slopes(function(x) logs(p, x), mode$u), length(value))
  of_states <- apply(by_state, 1, function(slope) sum(slope * spict_solve(mode$hessian, slope)$x))
  list(log = value, sd = sqrt(of_states + rowSums((by_theta %*% covariance) * by_theta)), u = mode$u)
}

# ICES's advice for `year`, with F unchanged until then.
spict_advice <- function(data, theta, covariance, u, year) {
  grid <- spict_grid(data, year + 1)
  u <- spict_mode(data, grid, theta, c(u, rep(tail(u, 2), length(grid) - length(u) / 2)))$u
  p <- spict_parameters(data, theta)
  start <- spict_point(grid, year)
  b_bmsy <- exp(u[2 * start]) / p$b_msy
  if (b_bmsy < 0.3) return(0)
  change <- log(p$f_msy * min(1, b_bmsy / 0.5)) - u[2 * start - 1]
  f <- 2 * (start + 0:15) - 1
  log_catch <- function(p, u) log(spict_step * sum(exp(u[f] + u[f + 1])))
  catch <- spict_delta(data, grid, theta, covariance, u, log_catch, change * (seq_along(grid)[-1] == start))
  exp(catch$log + qnorm(0.35) * catch$sd)
}

spict_fit <- function(data, advice_year) {
  grid <- spict_grid(data)
  start <- spict_start(data, grid)
  best <- list(objective = Inf, u = start$u)
  objective <- function(theta) {
    mode <- spict_mode(data, grid, theta, best$u)
    if (mode$objective < best$objective) best <<- mode
    mode$objective
  }
  found <- nlminb(start$theta, objective, function(theta) spict_slopes(objective, theta))
  if (found$convergence != 0) stop("the fit did not converge: ", found$message)
  theta <- found$par
  covariance <- solve(optimHess(theta, objective))
  last <- 2 * max(which(grid <= spict_last_time(data) + 1e-9))
  logs <- function(p, u) {
    c(
      r = p$logr, k = p$logK, log(unlist(p[c("b_msy", "f_msy", "msy")])), biomass = u[last],
      b_bmsy = u[last] - log(p$b_msy), f_fmsy = u[last - 1] - log(p$f_msy)
    )
  }
  delta <- spict_delta(data, grid, theta, covariance, best$u, logs)
  list(
    objective = found$objective, theta = unname(theta), se = unname(sqrt(diag(covariance))),
    estimates = Map(log_interval, as.list(delta$log), qnorm(0.975) * delta$sd),
    advice = spict_advice(data, theta, covariance, delta$u, advice_year)
  )
}
