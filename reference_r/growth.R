# Von Bertalanffy growth, the length-weight fit, ELEFAN I and Powell-Wetherall.
#
# `mid` holds the class midpoints (cm), `counts` is a matrix of classes by samples, and `count` is
# one number a class.

class_edges <- function(mid) {
  width <- diff(range(mid)) / (length(mid) - 1)
  list(low = mid - width / 2, high = mid + width / 2)
}

length_at <- function(age, linf, k, t0 = 0) linf * (1 - exp(-k * (age - t0)))

age_at <- function(size, linf, k, t0 = 0) t0 - log(ifelse(size < linf, 1 - size / linf, NA)) / k

# Pauly (1979) for t0; Pauly and Munro (1984) for phi prime.
growth_indices <- function(linf, k) {
  list(
    t0 = -10^(-0.3922 - 0.2752 * log10(linf) - 1.038 * log10(k)),
    phi_prime = log10(k) + 2 * log10(linf)
  )
}

length_weight <- function(size, weight) {
  fit <- lm(log(weight) ~ log(size), subset = size > 0 & weight > 0)
  b <- coef(fit)[[2]]
  se <- sqrt(vcov(fit)[2, 2])
  list(
    a = exp(coef(fit)[[1]]), b = b, se_b = se, ci95_b = unname(confint(fit)[2, ]),
    r2 = summary(fit)$r.squared, sigma = sigma(fit),
    p_isometry = 2 * pt(-abs(b - 3) / se, df.residual(fit))
  )
}

decimal_year <- function(date) {
  date <- as.POSIXlt(date, tz = "UTC")
  year <- date$year + 1900
  year + date$yday / (as.POSIXlt(paste0(year, "-12-31"), tz = "UTC")$yday + 1)
}

# ELEFAN I (Pauly and David 1981): one sample's counts as peaks and troughs.
restructure_sample <- function(count, window, square_root) {
  span <- do.call(seq, as.list(range(which(count > 0))))
  n <- count[span]
  last <- length(n)
  windows <- embed(c(rep(0, window %/% 2), n, rep(0, window %/% 2)), window)
  quotient <- ifelse(n > 0, n / rowMeans(windows), 0)
  score <- quotient / mean(quotient) - 1
  score <- ifelse(score > 0, score * 0.5^rowSums(windows == 0), score)
  score[last] <- max(score[last], 0)
  if (last > 1 && score[last - 1] < 0) score[last - 1] <- score[last - 1] / 2
  balance <- sum(score[score > 0]) / -sum(score[score < 0])
  score[1 + score < 1e-8] <- 0
  score[score < 0] <- score[score < 0] * balance
  if (square_root) score <- ifelse(score > 0, score / sqrt(1 + 2 / n), score)
  replace(numeric(length(count)), span, score)
}

# `peak` numbers the runs of positive scores through all samples, and is 0 elsewhere.
restructure <- function(counts, window = 5, square_root = FALSE) {
  scores <- apply(as.matrix(counts), 2, restructure_sample, window, square_root)
  positive <- scores > 0
  peak <- positive * cumsum(positive & !rbind(FALSE, head(positive, -1)))
  height <- as.vector(tapply(scores[positive], peak[positive], max))
  list(scores = scores, peak = peak, height = height, asp = sum(height))
}

# The explained sum of peaks of one growth curve, for each of several anchors.
explained_peaks <- function(peaks, mid, time, linf, k, anchors, amplitude = 0, phase = 0,
                            max_age = ceiling(log(20) / k), flagging = TRUE) {
  season <- function(t) amplitude * k / (2 * pi) * sin(2 * pi * (t - phase))
  births <- floor(min(time) - max_age - 1):ceiling(max(time))
  anchor <- rep(seq_along(anchors), each = length(time) * length(births))
  sample <- rep_len(seq_along(time), length(anchor))
  born <- rep(births, each = length(time)) + anchors[anchor]
  age <- time[sample] - born
  size <- linf * (1 - exp(-(k * age + season(time)[sample] - season(born))))
  class <- findInterval(size, with(class_edges(mid), c(low, max(high))))
  hit <- age > 0 & age <= max_age & class >= 1 & class <= length(mid)

  cell <- (class + length(mid) * (sample - 1))[hit]
  cells <- length(peaks$scores)
  hits <- matrix(tabulate(cell + cells * (anchor[hit] - 1), cells * length(anchors)), cells)
  score <- as.vector(peaks$scores)
  if (!flagging) return(colSums((hits > 0) * score))
  up <- score > 0
  times <- rowsum(hits[up, , drop = FALSE], peaks$peak[up])
  once <- rowsum((hits * score)[up, , drop = FALSE], peaks$peak[up])
  colSums(hits * pmin(score, 0)) + colSums(ifelse(times > 1, peaks$height, once))
}

# Rn of each Linf (rows) and K (columns) at its best anchor, and the best of all.
elefan <- function(mid, counts, dates, linf, k, anchors = seq(0, 0.995, by = 0.005),
                   window = 5, square_root = FALSE, ...) {
  peaks <- restructure(counts, window, square_root)
  time <- decimal_year(dates)
  first_best <- function(x) which(x >= max(x) - 1e-12)[1]
  grid <- expand.grid(k = k, linf = linf)
  best <- mapply(linf = grid$linf, k = grid$k, function(linf, k) {
    rn <- 10^(explained_peaks(peaks, mid, time, linf, k, anchors, ...) / peaks$asp) / 10
    c(max(rn), anchors[first_best(rn)])
  })
  top <- first_best(best[1, ])
  list(
    restructured = peaks$scores,
    score = matrix(best[1, ], length(linf), byrow = TRUE), rn = best[1, top], asp = peaks$asp,
    linf = grid$linf[top], k = grid$k[top], t_anchor = best[2, top]
  )
}

# The mean length of the fish in each class and above.
mean_length_above <- function(mid, count) rev(cumsum(rev(count * mid)) / cumsum(rev(count)))

mean_excess <- function(mid, count) mean_length_above(mid, count) - class_edges(mid)$low

# Wetherall, Polovina and Ralston (1987), over the classes `first` to `last`.
powell_wetherall <- function(mid, count, first, last) {
  cutoff <- class_edges(mid)$low
  excess <- mean_excess(mid, count)
  line <- unname(coef(lm(excess ~ cutoff, subset = first:last)))
  if (line[2] <= -1 || line[2] >= 0) stop("the slope is not between -1 and 0")
  list(cutoff = cutoff, excess = excess, linf = -line[1] / line[2], z_k = -(1 + line[2]) / line[2])
}
