# The adapter for LBB_33a.R. Needs original.R. rjags stands in for R2jags, which Debian lacks.

# `id` is a row of the ID file, and `rows` has the columns Year, Length (mm) and CatchNo.
# `iterations` replaces the script's own chains, unless it is NULL.
original_lbb <- function(path, rows, id, iterations = NULL) {
  folder <- tempfile()
  dir.create(folder)
  home <- setwd(folder)  # the script writes its model to a file
  on.exit({
    setwd(home)
    unlink(folder, recursive = TRUE)
  })
  write.csv(data.frame(Stock = "stock", rows), "data.csv", row.names = FALSE)
  unset <- c(
    "StartYear", "EndYear", "Years.user", "Year.select", "Gears.user", "Lcut.user", "Lc.user",
    "Lstart.user", "Linf.user", "MK.user", "Lm50", "Species", "Comment", "Source"
  )
  row <- modifyList(as.list(setNames(rep(NA, length(unset)), unset)), id)
  write.csv(data.frame(row, File = "data.csv", Stock = "stock", mm.user = FALSE), "id.csv", row.names = FALSE)

  seconds <- 0
  ess <- c()
  chains <- function(data, parameters.to.save, n.burnin, n.thin, n.iter, n.chains, ...) {
    started <- proc.time()
    inits <- lapply(sample.int(1e6, n.chains), function(seed) {
      list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = seed)
    })
    values <- mget(unlist(data), globalenv())
    model <- suppressWarnings(rjags::jags.model("SLNMod.jags", values, inits, n.chains, n.burnin, TRUE))
    kept <- if (is.null(iterations)) n.iter - n.burnin else iterations
    drawn <- rjags::coda.samples(model, parameters.to.save, kept, n.thin, progress.bar = "none")
    seconds <<- seconds + sum((proc.time() - started)[1:2])
    watched <- lapply(drawn, function(x) cbind(x[, c("Linf.d", "MK.d")], x[, "FK.d"] / x[, "MK.d"]))
    ess <<- c(ess, min(Reduce(`+`, lapply(watched, coda::effectiveSize))))
    draws <- as.matrix(drawn)
    names <- sub("\\[.*", "", colnames(draws))
    parts <- lapply(setNames(nm = unique(names)), function(name) draws[, names == name, drop = FALSE])
    list(BUGSoutput = list(sims.list = parts, pD = 0))
  }
  stand_ins <- list(
    jags.parallel = chains, wtd.quantile = function(...) NA, red = paste, bold = paste,
    cat = function(text, ...) if (is.character(text) && grepl("^\\s*model\\s*\\{", text[1])) writeLines(text, "SLNMod.jags")
  )
  attach(stand_ins, name = "stand-ins", warn.conflicts = FALSE)
  on.exit(detach("stand-ins"), add = TRUE)
  run_original(
    path, list(Stock = "stock", ID.File = "id.csv", new.packages = character()), last = "YRFM1",
    dropped = c("library", "graphics.off", "plot.year", "mtext", "axis")
  )
  years <- get("Ldat", globalenv())
  triple <- function(name) unname(t(years[, paste0(name, c(".lcl", "", ".ucl"))]))
  list(
    linf = triple("Linf"), m_k = triple("MK"), f_m = triple("FM"), z_k = triple("ZK"),
    b_b0 = triple("BB0"), bmsy_b0 = script_value("BFM1B0"),
    priors = c(script_value("ZK.nls"), script_value("Linf.nls")), seconds = seconds, ess = ess
  )
}
