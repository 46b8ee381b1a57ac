# LBSPR and the length indicators, in plain R. `edges` are the n + 1 limits of n classes.

ogive <- function(length, half, most) 1 / (1 + 19^(-(length - half) / (most - half)))

# Fish standing in each class (rows) and group (columns). `at` is where selection sets F.
lbspr_standing <- function(edges, at, mu, fish, gear, groups) {
  z <- seq(-2, 2, length.out = groups)
  zeta <- pmax(mu + gear[3] * fish$m_k * ogive(at, gear[1], gear[2]), 1e-12)
  sapply(seq_len(groups), function(g) {
    left <- pmax(fish$linf * (1 + fish$cv * z[g]) - edges, 0)
    passed <- ifelse(left[-1] > 0, (left[-1] / head(left, -1))^zeta, 0)
    -diff(dnorm(z[g]) / sum(dnorm(z)) * cumprod(c(1, passed))) / zeta
  })
}

lbspr_spr <- function(edges, fish, gear) {
  width <- diff(edges)[1]
  if (edges[1] > width + 1e-9) edges <- c(rev(seq(edges[1], 0, by = -width)[-1]), edges)
  mid <- head(edges, -1) + width / 2
  groups <- max(13, ceiling((4 * fish$cv * fish$linf + 1) / width))
  relative <- 1 + fish$cv * seq(-2, 2, length.out = groups)
  eggs <- mid^fish$egg_power * ogive(outer(mid, relative, "/"), fish$lm50, fish$lm95)
  mu <- fish$m_k * (fish$linf / mid)^fish$m_power
  total <- function(f_m) {
    sum(eggs * lbspr_standing(edges, mid - width, mu, fish, c(gear[1:2], f_m), groups))
  }
  total(gear[3]) / total(0)
}

# SL50, SL95, F/M and SPR of one year, with their standard errors by the delta method.
lbspr <- function(edges, count, fish, penalty) {
  width <- diff(edges)[1]
  added <- if (edges[1] > width + 1e-9) floor(edges[1] / width + 1e-9) else 0
  all <- c(width * (seq_len(added) - 1), edges)
  count <- c(rep(0, added), count)
  low <- head(all, -1)
  mid <- low + width / 2
  mu <- replace(fish$m_k * (fish$linf / mid)^fish$m_power, 1, 0)
  gear <- function(theta) c(fish$linf * cumsum(exp(theta[1:2])), exp(theta[3]))
  objective <- function(theta) {
    g <- gear(theta)
    p <- ogive(mid, g[1], g[2]) * rowSums(lbspr_standing(all, low, mu, fish, g, 13))
    misfit <- -sum(count * log((p / sum(p) + 1e-6) / (count / sum(count) + 1e-6)))
    r <- exp(theta[1])
    misfit * (1 + penalty * (if (r < 1) dbeta(r, 5, 0.01) else r))
  }
  peak <- mid[which.max(count)] / fish$linf
  best <- optim(log(c(peak, 0.2 * peak, 0.5)), objective, control = list(reltol = 1e-13, maxit = 3000))
  values <- function(theta) c(gear(theta), lbspr_spr(edges, fish, gear(theta)))
  slopes <- apply(1e-4 * diag(3), 1, function(h) (values(best$par + h) - values(best$par - h)) / 2e-4)
  v <- tryCatch(solve(optimHess(best$par, objective)), error = function(e) matrix(NA, 3, 3))
  list(values = values(best$par), se = sqrt(diag(slopes %*% v %*% t(slopes))))
}

length_indicators <- function(mid, count, linf, m_k, lm50) {
  share <- count / sum(count)
  lc <- mid[count >= max(count) / 2][1]
  l_mean <- weighted.mean(mid[mid >= lc], count[mid >= lc])
  l_opt <- 3 * linf / (3 + m_k)
  percentile <- function(level) mid[cumsum(share) >= level - 1e-12][1]
  above <- rev(cumsum(rev(share))) - share
  l_max5 <- sum(mid * pmax(pmin(share, 0.05 - above), 0)) / 0.05
  list(
    l_mean_lfm = l_mean * (1 + 2 * m_k) / (linf + 2 * m_k * lc), l_mean_lopt = l_mean / l_opt,
    l_max5_linf = l_max5 / linf, l95_linf = percentile(0.95) / linf,
    mega_share = sum(share[mid >= 1.1 * l_opt]),
    l25_lmat = percentile(0.25) / lm50, lc_lmat = lc / lm50, mature_share = sum(share[mid >= lm50]),
    optimal_share = sum(share[mid >= 0.9 * l_opt & mid < 1.1 * l_opt])
  )
}

# The same fit by the package LBSPR, where the user has it. `seconds` is that of one fit.
package_lbspr <- function(edges, count, fish, penalty, repeats = 1) {
  loadNamespace("LBSPR")
  make <- function(class) methods::new(methods::getClass(class, where = asNamespace("LBSPR")), verbose = FALSE)
  pars <- make("LB_pars")
  given <- list(
    Linf = fish$linf, MK = fish$m_k, CVLinf = fish$cv, Mpow = fish$m_power, L50 = fish$lm50,
    L95 = fish$lm95, FecB = fish$egg_power, BinWidth = diff(edges)[1]
  )
  for (name in names(given)) methods::slot(pars, name) <- given[[name]]
  lengths <- make("LB_lengths")
  lengths@LMids <- as.vector(head(edges, -1) + diff(edges) / 2)
  lengths@LData <- matrix(count)
  lengths@Years <- 1
  lengths@NYears <- 1
  time <- system.time(for (i in seq_len(repeats)) {
    fit <- LBSPR::LBSPRfit(pars, lengths, pen = penalty, verbose = FALSE)
  })
  list(
    values = c(fit@SL50, fit@SL95, fit@FM, fit@SPR), se = sqrt(as.vector(fit@Vars)),
    seconds = sum(time[1:2]) / repeats
  )
}
