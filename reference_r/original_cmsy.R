# The adapter for CMSY_O_7q.R and CMSY_2019_9f.R, which run CMSY and then, given an index, BSM.
# Needs common.R and original.R. The scripts divide both catch and index by 1000.

id_row <- function(stock, with_index) {
  given <- stock$given
  ranges <- list(given[["r"]], given$start, given[["mid"]], given$end, stock$q_years)
  ranges <- lapply(ranges, `%||%`, c(NA, NA))
  columns <- paste0(rep(c("r", "stb", "intb", "endb"), each = 2), c(".low", ".hi"))
  data.frame(
    as.list(setNames(unlist(ranges), c(columns, "q.start", "q.end"))),
    Stock = "stock", StartYear = min(stock$year), EndYear = max(stock$year),
    Resilience = script_resilience(stock), int.yr = given$mid_year %||% NA,
    e.creep = if (stock$effort_creep == 0) NA else stock$effort_creep, force.cmsy = FALSE,
    btype = if (!with_index) "None" else if (stock$index_kind == "cpue") "CPUE" else "biomass"
  )
}

# An estimate or a series, from the script's variable and its two limits.
with_limits <- function(name, scale = 1) {
  parts <- lapply(paste0(c("", "lcl.", "ucl."), name), script_value)
  drop(scale * do.call(rbind, parts))
}

script_estimates <- function(suffix) {
  list(
    r = with_limits(paste0("r", suffix)), k = with_limits(paste0("k", suffix), 1000),
    msy = with_limits(paste0("MSY", suffix), 1000),
    b_bmsy = with_limits("B.Bmsy"), f_fmsy = with_limits("F.Fmsy")
  )
}

# 2019 takes the trajectories by the row numbers of another table. This takes them by value.
status_by_value <- function(kept, estimates, catch) {
  chosen <- within_range(kept[, 1], estimates[["r"]][2:3]) &
    within_range(kept[, 2], estimates$k[2:3])
  depletion <- apply(kept[chosen, 2 + seq_along(catch), drop = FALSE], 2, median_interval)
  stock_status(depletion, catch, estimates[["r"]][1], estimates$k[1])
}

original_cmsy <- function(path, stock, edition, with_index, settings = list()) {
  index <- replace(stock$index, is.nan(stock$index), NA)  # JAGS takes NaN for an observation
  inputs <- c(settings, list(
    cdat = data.frame(Stock = "stock", yr = stock$year, ct = stock$catch, bt = index),
    cinfo = id_row(stock, with_index), stocks = "stock",
    write.output = FALSE, retros = FALSE, select.yr = NA
  ))
  clock <- run_original(
    path, inputs, last = "F.Fmsy.last", timed = c("ct.raw", "jags.data", "jags_outputs")
  )
  prefix <- if (edition == "2017") "start." else "prior."
  range_of <- function(name) script_value(paste0(prefix, name))
  answer <- list(
    seconds = clock$F.Fmsy.last - clock$ct.raw, smoothed = 1000 * as.vector(script_value("ct")),
    priors = list(
      r = range_of("r"), k = 1000 * range_of("k"), start = script_value("startbio"),
      mid = script_value("intbio"), mid_year = script_value("int.yr"), end = script_value("endbio")
    )
  )
  if (with_index) {
    if (is.null(clock$jags_outputs)) stop("the script found too few years of index for BSM")
    draws <- get("jags_outputs", globalenv())$BUGSoutput$sims.array
    watched <- c("r", "k", sprintf("P[%d]", script_value("b.yrs")))
    ess <- rowSums(apply(log(draws[, , watched]), 2, coda::effectiveSize))
    return(c(answer, script_estimates(".jags"), list(
      bsm_seconds = clock$jags_outputs - clock$jags.data, ess = min(ess),
      chains = list(r = draws[, , "r"], k = draws[, , "k"]), q_range = get0("q.prior", globalenv())
    )))
  }
  kept <- script_value("mdat.all")
  kept[, 2] <- 1000 * kept[, 2]
  estimates <- script_estimates(".est")
  answer$pairs <- unique(kept[, 1:2])
  if (edition == "2019") {
    answer$scripted_b_bmsy <- tail(estimates$b_bmsy[1, ], 1)
    estimates[c("b_bmsy", "f_fmsy")] <- status_by_value(kept, estimates, stock$catch)
  }
  c(answer, estimates)
}

# CMSY++16.R fits the catches alone and then, given an index, BSM. It loads the file `network`.
original_cmsy_2023 <- function(path, stock, with_index, network, from_index, ranges) {
  index <- replace(stock$index, is.nan(stock$index), NA)
  inputs <- list(
    cdat = data.frame(Stock = "stock", yr = stock$year, ct = stock$catch, bt = index),
    cinfo = id_row(stock, with_index || (from_index && any(!is.na(index)))), stocks = "stock",
    nn_file = network, bt4pr = from_index, nbk = ranges,
    write.output = FALSE, retros = FALSE, select.yr = NA
  )
  run_original(path, inputs, last = "ucl.Fmsy.adj")
  fit <- if (with_index) "bsm" else "cmsy"
  estimate <- function(name, scale = 1) with_limits(paste0(name, ".", fit), scale)
  draws <- get(paste0("jags_", fit), globalenv())$BUGSoutput$sims.array
  watched <- c("r", "k", sprintf("P[%d]", seq_along(stock$year)))
  list(
    priors = list(
      r = script_value("prior.r"), k = 1000 * script_value("prior.k"),
      start = script_value("startbio"), mid = script_value("intbio"), end = script_value("endbio"),
      mid_year = script_value("int.yr"), msy = 1000 * script_value("MSY.pr"),
      smoothed = 1000 * as.vector(script_value("ct"))
    ),
    r = estimate("r"), k = estimate("k", 1000), msy = estimate("MSY", 1000),
    b_bmsy = estimate("BBmsy")[, seq_along(stock$year)], f_fmsy = estimate("FFmsy"),
    ess = min(rowSums(apply(log(draws[, , watched]), 2, coda::effectiveSize))),
    chains = list(r = draws[, , "r"], k = 1000 * draws[, , "k"])
  )
}
