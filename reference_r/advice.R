# The advice rules. `past` holds the catches and the last advice, which may be NULL.

round_down <- function(catch) {
  if (catch <= 0) return(0)
  unit <- 10^(floor(log10(catch)) - 1)
  floor(catch / unit + 1e-9) * unit
}

reference_catch <- function(past) {
  if (is.null(past$last_advice)) mean(tail(past$catch, 3)) else past$last_advice
}

advise_recent_catch <- function(past, share, ...) share * reference_catch(past)

advise_auto <- function(past, status, msy, measured, ...) {
  if (isTRUE(status$outside) && is.null(past$last_advice)) return(0.8 * median(tail(past$catch, 3)))
  if (is.null(status$chance)) return(advise_recent_catch(past, 0.8))
  if (is.null(msy)) msy <- mean(past$catch)
  reference <- reference_catch(past)
  if (reference == 0 && (status$measured || status$given) && status$chance >= 0.95) return(0)
  start <- if (is.null(past$last_advice)) tail(past$catch, 1) else past$last_advice
  if (start == 0) start <- if (reference > 0) reference else msy / 4
  limits <- if (status$measured) c(0.4, 1.2) else c(0.55, 1.1)
  if (isTRUE(status$no_rise)) limits[2] <- 1
  if (status$measured && !is.null(measured) && isTRUE(past$last_advice > 0)) {
    recent <- mean(tail(measured$value, 2))
    rate <- mean(past$catch[match(measured$year, past$year)] / measured$value)
    return(median(c(0.7 * rate * recent * min(1, recent / mean(measured$value)), start * limits)))
  }
  catch <- start * round(median(c(1.3 - status$chance, limits)), 2)
  if (isTRUE(past$last_advice > 0)) catch <- max(catch, min(start, msy / 2))
  min(catch, max(msy, start * if (status$measured) 1 else 0.8))
}

# ICES's rules for category 3. `lengths$count` has a row a class and a column a sample.

index_trend <- function(index) mean(tail(index$value, 2)) / mean(head(tail(index$value, 5), 3))

length_signs <- function(lengths, lc) {
  count <- t(rowsum(t(as.matrix(lengths$count)), lengths$year))
  if (is.null(lc)) {
    pooled <- rowSums(count[, tail(seq_len(ncol(count)), 5), drop = FALSE])
    lc <- lengths$midpoint[which(pooled >= max(pooled) / 2)[1]]
  }
  caught <- count * (lengths$midpoint >= lc)
  signs <- colSums(caught * lengths$midpoint) / colSums(caught) / (0.75 * lc + 0.25 * lengths$linf)
  signs[!is.nan(signs)]
}

safeguarded <- function(catch, past, index, trigger) {
  if (is.null(trigger)) trigger <- 1.4 * min(index$value)
  b <- tail(index$value, 1) / trigger
  if (b < 1) catch * b else median(c(catch, c(0.7, 1.2) * reference_catch(past)))
}

advise_ices_rb <- function(past, index, trigger, ...) {
  safeguarded(reference_catch(past) * index_trend(index) / 2, past, index, trigger)
}

advise_ices_rfb <- function(past, index, lengths, trigger, lc, ...) {
  f <- unname(tail(length_signs(lengths, lc), 1))
  m <- if (lengths$growth_k < 0.2) 0.95 else 0.9
  safeguarded(reference_catch(past) * index_trend(index) * f * m, past, index, trigger)
}

advise_ices_chr <- function(past, index, lengths, trigger, lc, harvest_rate, ...) {
  if (is.null(harvest_rate)) {
    years <- as.numeric(names(which(length_signs(lengths, lc) >= 1)))
    rates <- past$catch[match(years, past$year)] / index$value[match(years, index$year)]
    harvest_rate <- mean(rates, na.rm = TRUE)
  }
  safeguarded(tail(index$value, 1) * harvest_rate / 2, past, index, trigger)
}

# The rules that project a production model. `futures$noise` has a row a year and a column a draw.

project <- function(futures, catch) {
  m <- futures$shape
  p <- futures$depletion
  known <- futures$known_catches
  years <- list()
  for (year in seq_len(nrow(futures$noise))) {
    r <- futures$r * pmin(1, p / futures$recruitment_limit)
    at_fmsy <- r / m * p * futures$k
    taken <- if (year <= length(known)) known[year] else if (is.null(catch)) at_fmsy else catch
    years[[year]] <- list(
      b_bmsy = p * m^(1 / (m - 1)), f_fmsy = taken / at_fmsy, catch = taken, biomass = p * futures$k
    )
    growth <- r / (m - 1) * (p - p^m)
    left <- p - taken / futures$k
    noise <- futures$noise[year, ]
    p <- pmax(if (futures$noisy_growth) left + growth * noise else (left + growth) * noise, 0.01)
  }
  years[-seq_along(known)]
}

advise_msy <- function(msy, options, ...) round_down(options$msy_share * msy)

advise_fmsy <- function(futures, ...) round_down(median(project(futures, NULL)[[1]]$catch))

advise_ices_msy <- function(futures, ...) {
  first <- project(futures, 0)[[1]]
  estimate <- median(first$b_bmsy)
  if (estimate < 0.3) return(0)
  f <- futures$r / futures$shape * min(1, estimate / 0.5)
  unname(quantile(f * first$biomass, 0.35))
}

advise_risk <- function(past, status, msy, options, futures, ...) {
  acceptable <- function(catch) {
    years <- project(futures, catch)
    end <- years[[options$horizon]]
    green <- if (options$horizon > 1) mean(end$b_bmsy >= 1 & end$f_fmsy <= 1) else 1
    min(mean(years[[1]]$f_fmsy <= 1), green) >= 1 - options$risk
  }
  high <- options$msy_share * msy
  last <- tail(past$catch, 1)
  if (status$depleted && last > 0) high <- min(high, last)
  if (acceptable(high)) return(round_down(high))
  low <- 0
  for (halving in 1:14) {
    middle <- (low + high) / 2
    if (acceptable(middle)) low <- middle else high <- middle
  }
  round_down(low)
}
