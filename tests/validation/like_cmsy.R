# Shaped like the CMSY scripts, with their variables, files and plots. reference_r does the sums.
# The test fills in the edition's marks here: MARKS
install.packages(stop("a package was installed"))
rm(list = ls(all = TRUE))
for (file in c("common.R", "priors.R", "cmsy.R", "bsm.R")) {
  source(file.path(Sys.getenv("REFERENCE_R"), file))
}
setwd(dirname(rstudioapi::getActiveDocumentContext()$path))
edition <- "EDITION"
stocks <- "another stock"
n <- 5000
cdat <- read.csv("absent.csv")
cinfo <- read.csv("absent.csv")

SchaeferParallelSearch <- function(input) {
  model <- cmsy_model(input, edition)
  points(stop("a plot was drawn"))
  if (edition == "2017") cmsy_search_2017(model, n) else cmsy_search_2019(model, n, input$catch)
}

jags.parallel <- function(data) bsm_sample(data, 3000, 2)

publish <- function(name, rows) {
  rows <- as.matrix(rows)
  for (i in 1:3) assign(paste0(c("", "lcl.", "ucl.")[i], name), rows[i, ], globalenv())
}

for (stock in stocks) {
  id <- cinfo[cinfo$Stock == stock, ]
  ct.raw <- cdat$ct / 1000
  input <- with(id, list(
    year = StartYear:EndYear, catch = cdat$ct, index = cdat$bt, index_kind = tolower(btype),
    effort_creep = e.creep,
    given = list(
      r = c(r.low, r.hi), start = c(stb.low, stb.hi), mid = c(intb.low, intb.hi),
      mid_year = int.yr, end = c(endb.low, endb.hi)
    )
  ))
  priors <- cmsy_priors(input, edition)
  ct <- priors$smoothed / 1000
  start.r <- prior.r <- priors$r
  start.k <- prior.k <- priors$k / 1000
  list2env(with(priors, list(startbio = start, intbio = mid, int.yr = mid_year, endbio = end)), globalenv())

  mdat.all <- SchaeferParallelSearch(input)
  found <- cmsy_estimates(mdat.all, cdat$ct, prior.r, edition)
  mdat.all[, 2] <- mdat.all[, 2] / 1000
  suffix <- ".est"
  if (id$btype != "None") {
    jags.data <- bsm_data(input, edition)
    q.prior <- jags.data$q_range / 1000
    b.yrs <- jags.data$limited
    chains <- jags.parallel(jags.data)
    draws <- aperm(simplify2array(lapply(chains, as.matrix)), c(1, 3, 2))
    dimnames(draws)[[3]] <- sub("^p", "P", dimnames(draws)[[3]])
    jags_outputs <- list(BUGSoutput = list(sims.array = draws))
    found <- bsm_estimates(chains, jags.data, cdat$ct)
    suffix <- ".jags"
  }
  publish(paste0("r", suffix), found$r)
  publish(paste0("k", suffix), found$k / 1000)
  publish(paste0("MSY", suffix), found$msy / 1000)
  publish("B.Bmsy", found$b_bmsy)
  publish("F.Fmsy", found$f_fmsy)
  F.Fmsy.last <- tail(F.Fmsy, 1)
  stop("it went on to its output")
}
