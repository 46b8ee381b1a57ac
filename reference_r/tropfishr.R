# Calls of TropFishR (Mildenberger, Taylor and Wolff 2017), where the user has it installed.

grDevices::pdf(NULL)

tropfishr_table <- function(mid, counts, dates) {
  table <- list(midLengths = mid, catch = as.matrix(counts), dates = as.Date(dates))
  structure(table, class = "lfq")
}

tropfishr_score <- function(mid, counts, dates, linf, k, anchors, window, amplitude, phase,
                            flagging, max_age = NULL) {
  table <- TropFishR::lfqRestructure(tropfishr_table(mid, counts, dates), MA = window)
  curve <- list(Linf = linf, K = k, t_anchor = anchors, C = amplitude, ts = phase)
  fit <- TropFishR::lfqFitCurves(table, par = curve, agemax = max_age, flagging.out = flagging)
  list(restructured = table$rcounts, rn = fit$fESP)
}

# The seconds that its search of a grid takes, once the package is loaded.
tropfishr_search <- function(mid, counts, dates, linf, k) {
  search <- TropFishR::ELEFAN
  table <- tropfishr_table(mid, counts, dates)
  system.time(
    search(table, Linf_range = linf, K_range = k, MA = 5, plot = FALSE, hide.progressbar = TRUE)
  )[["elapsed"]]
}

tropfishr_wetherall <- function(mid, count, first, last) {
  given <- list(midLengths = mid, catch = count)
  fit <- TropFishR::powell_wetherall(given, reg_int = c(first, last))
  list(linf = fit$Linf_est, z_k = fit$ZK)
}

tropfishr_mortality <- function(linf = NULL, k = NULL, temperature = NULL, tmax = NULL, schooling) {
  by <- function(method, ...) {
    if (any(lengths(list(...)) == 0)) return(NULL)
    c(TropFishR::M_empirical(..., schooling = schooling, method = method))
  }
  hoenig <- by("Hoenig", tmax = tmax)
  list(
    pauly = by("Pauly_Linf", Linf = linf, K_l = k, temp = temperature),
    then_growth = by("Then_growth", Linf = linf, K_l = k), then_age = by("Then_tmax", tmax = tmax),
    hoenig_joint = hoenig[1], hoenig_fish = hoenig[2]
  )
}

tropfishr_catch_curve <- function(mid, count, linf, k, t0, classes) {
  given <- list(midLengths = mid, catch = count, Linf = linf, K = k, t0 = t0)
  fit <- TropFishR::catchCurve(given, reg_int = classes, plot = FALSE)
  list(z = unname(c(fit$Z, fit$confidenceInt)), se = fit$se)
}

tropfishr_vpa <- function(mid, count, linf, k, m, terminal_f, jones, plus_group, last, ...) {
  catch <- c(head(count, last - 1), sum(count[last:length(count)]))
  given <- list(midLengths = head(mid, last), catch = catch, Linf = linf, K = k, M = m)
  given[c("a", "b")] <- c(0.01, 3)  # it insists on them, but F and the numbers do not use them
  fit <- TropFishR::VPA(
    given, terminalF = terminal_f, analysis_type = if (jones) "CA" else "VPA",
    plus_group = plus_group, plot = FALSE
  )
  list(f = fit$FM_calc, survivors = fit$survivors_L1)
}

tropfishr_ypr <- function(f, winf, k, t0, m, tr, tc) {
  given <- list(Winf = winf, K = k, t0 = t0, M = m, tr = tr)
  fit <- TropFishR::predict_mod(
    given, "ypr", FM_change = f, tc_change = tc, plot = FALSE, hide.progressbar = TRUE
  )
  list(yield = fit$list_Lc_runs[[1]]$Y_R, f_01 = fit$df_Es$F01)
}
