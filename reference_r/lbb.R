# LBB (Froese et al. 2018) in R and JAGS. Lengths are the classes' lower edges.

# The priors from all years' pooled shares `f`, once the first fully caught length is known.
lbb_decline <- function(len, f, lc, start, linf, linf_given) {
  l_mean <- weighted.mean(len[len >= lc], f[len >= lc])
  first <- c((linf - l_mean) / (l_mean - lc), linf)
  used <- len >= start & len < linf
  misfit <- function(x) {
    curve <- pmax(1 - len[used] / (x[2] * linf), 0)^(x[1] * first[1])
    sum((curve / sum(curve) - f[used] / sum(f[used]))^2)
  }
  low <- if (linf_given) c(0.7, 1) else c(0.5, 0.999)
  high <- if (linf_given) c(1.3, 1) else c(1.5, 1.2)
  first * nlminb(c(1, 1), misfit, lower = low, upper = high)$par
}

LBB_MODEL <- "model {
  linf ~ dnorm(mean[1], sd[1]^-2) T(len[n], )
  m_k ~ dnorm(mean[2], sd[2]^-2)
  centre ~ dnorm(mean[3], sd[3]^-2)
  shape ~ dnorm(mean[4], sd[4]^-2)
  f_k ~ %s
  weight ~ dunif(0, 1)
  pile <- piles[1] + weight * (piles[2] - piles[1])
  alive[1] <- 1
  for (j in 2:n) {
    s[j] <- %s
    zeta[j] <- m_k + f_k * s[j]
    alive[j] <- alive[j - 1] * ((linf - len[j]) / (linf - len[j - 1]))^zeta[j]
    q[j - 1] <- s[j] * ((1 - pile) * alive[j] + pile * (alive[j - 1] - alive[j]) / zeta[j])
  }
  y ~ ddirch(10000 * q / sum(q))
}"

limits <- function(x) quantile(x, c(0.025, 0.5, 0.975), names = FALSE)

# One year: the lower limit, median and upper limit of each quantity.
lbb_year <- function(len, share, mean, sd, f_k, piles, gill_net, iterations) {
  text <- if (gill_net) {
    sprintf(LBB_MODEL, "dunif(0, prior)", "exp(-(len[j] - centre)^2 / (2 * shape^2))")
  } else {
    sprintf(LBB_MODEL, "dlnorm(log(prior), 4)", "ilogit(shape * ((len[j - 1] + len[j]) / 2 - centre) / linf)")
  }
  data <- list(len = len, n = length(len), y = share[-1], mean = mean, sd = sd, prior = f_k, piles = piles)
  inits <- lapply(sample.int(1e6, 3), function(seed) {
    list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed, linf = max(mean[1], max(len) + sd[1]))
  })
  model <- rjags::jags.model(textConnection(text), data, inits, 3, n.adapt = 500, quiet = TRUE)
  watched <- c("linf", "m_k", "centre", "f_k")
  draws <- as.data.frame(as.matrix(rjags::coda.samples(model, watched, iterations, progress.bar = "none")))
  lapply(c(draws, list(f_m = draws$f_k / draws$m_k, z_k = draws$f_k + draws$m_k)), limits)
}

# B/B0 of the biomass that the gear can catch.
lbb_biomass <- function(lengths, linf, m_k, f_k, centre, shape, gill_net) {
  least <- centre - if (gill_net) 3 * shape else 4.59 * linf / shape
  grid <- seq(lengths[lengths >= least][1], linf, by = median(diff(lengths)))
  at <- if (gill_net) exp(-(grid - centre)^2 / (2 * shape^2)) else plogis(shape * (grid - centre) / linf)
  s <- (at + c(at[-1], tail(at, 1))) / 2
  u <- 1 - grid / linf
  after <- c(u[-1], 0)
  q <- function(u, z) u^m_k * (1 - 3 * u / (1 + 1 / z) + 3 * u^2 / (1 + 2 / z) - u^3 / (1 + 3 / z))
  spared <- cumprod(c(1, (after / u)^(f_k * s)))
  z <- m_k + f_k * s
  fished <- s / (1 + f_k / m_k * s) * (q(u, z) * head(spared, -1) - q(after, z) * spared[-1])
  sum(fished) / sum(s * (q(u, m_k) - q(after, m_k)))
}
