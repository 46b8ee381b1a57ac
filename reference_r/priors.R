# Smoothed catch and default priors of CMSY and BSM (Froese et al. 2017), in both editions.
#
# A `stock` is a list: year, catch (tonnes), and `given`, the user's resilience and ranges.

RESILIENCE_R <- list(
  high = c(0.6, 1.5), medium = c(0.2, 0.8), low = c(0.05, 0.5), `very low` = c(0.015, 0.1)
)

smooth_catch <- function(catch, edition, bandwidth = 3) {
  position <- seq_along(catch)
  if (edition == "2017") {
    vapply(position, function(t) mean(catch[max(1, t - 2):t]), numeric(1))
  } else {
    ksmooth(position, catch, kernel = "normal", bandwidth = bandwidth, x.points = position)$y
  }
}

# The lowest and highest smoothed catch, leaving out three years at each end.
inner_extremes <- function(smoothed) {
  inner <- 4:(length(smoothed) - 3)
  at <- inner[c(which.min(smoothed[inner]), which.max(smoothed[inner]))]
  list(imin = at[1], imax = at[2], cmin = smoothed[at[1]], cmax = smoothed[at[2]])
}

default_start <- function(year, smoothed, edition) {
  if (edition == "2017") return(if (year[1] < 1960) c(0.5, 0.9) else c(0.2, 0.6))
  share <- smoothed[1] / inner_extremes(smoothed)$cmax
  if (share < 0.1) c(0.9, 1)
  else if (share < 0.25) c(0.8, 1)
  else if (share < 0.33) c(0.6, 1)
  else if (share < 0.66 || year[1] <= 1960) c(0.4, 0.8)
  else c(0.2, 0.6)
}

default_mid <- function(year, smoothed, start, edition) {
  if (min(smoothed) / max(smoothed) > 0.6) {
    return(list(year = floor(mean(range(year))), range = start))
  }
  with(inner_extremes(smoothed), {
    at <- max(imin, imax) - 1
    high_and_early <- start[1] >= 0.5 && year[at] - min(year) < max(year) - year[at]
    range <- if (imin > imax) {
      if (high_and_early && cmin / cmax > 0.3) c(0.2, 0.6) else c(0.01, 0.4)
    } else if (high_and_early || isTRUE((1 - cmin / cmax) / (imax - imin) > 0.04)) {
      c(0.5, 0.9)
    } else if (edition == "2019" && at > 5 && smoothed[at - 5] < 0.33 * cmax) {
      c(0.4, 0.8)
    } else {
      c(0.2, 0.6)
    }
    list(year = year[at], range = range)
  })
}

default_end <- function(catch, smoothed, mid, edition) {
  last <- tail(catch, 1) / max(smoothed)
  end <- if (tail(smoothed, 1) / max(smoothed) > 0.8) c(0.4, 0.8)
         else if (last < 0.5) c(0.01, 0.4)
         else c(0.2, 0.6)
  if (edition == "2019" && end[1] > mid[1]) end <- mid
  if (end[2] == 0.4) end[2] <- c(0.1, 0.2, 0.3, 0.4)[findInterval(last, c(0.05, 0.15, 0.35)) + 1]
  end
}

default_k <- function(smoothed, r, end, edition) {
  depleted <- mean(end) <= 0.5
  if (edition == "2017") {
    max(smoothed) * (if (depleted) c(1, 4) else c(2, 12)) / rev(r)
  } else {
    max(smoothed) * c(2, if (depleted) 6 else 10) / mean(r)
  }
}

cmsy_priors <- function(stock, edition) {
  given <- stock$given
  smoothed <- smooth_catch(stock$catch, edition)
  r <- given[["r"]] %||% RESILIENCE_R[[given$resilience]]
  start <- given$start %||% default_start(stock$year, smoothed, edition)
  mid <- given[["mid"]] %||% default_mid(stock$year, smoothed, start, edition)$range
  mid_year <- given$mid_year %||% default_mid(stock$year, smoothed, start, edition)$year
  end <- given$end %||% default_end(stock$catch, smoothed, mid, edition)
  k <- given$k %||% default_k(smoothed, r, end, edition)
  list(smoothed = smoothed, r = r, k = k, start = start, mid = mid, mid_year = mid_year, end = end)
}
