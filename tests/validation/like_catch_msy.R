# Shaped like the Catch-MSY script, with its variables, files and plots. reference_r does the sums.
rm(list = ls(all = TRUE))
for (file in c("common.R", "catch_msy.R")) source(file.path(Sys.getenv("REFERENCE_R"), file))
set.seed(999)
setwd("/no/such/folder")
cdat <- read.csv2("absent.csv")
stock_id <- "another stock"

for (stock in stock_id) {
  yr <- cdat$yr[cdat$stock == stock]
  ct <- cdat$ct[cdat$stock == stock] / 1000
  nyr <- length(yr)
  start_r <- CATCH_MSY_R[[tolower(cdat$res[1])]]
  start_k <- max(ct) * c(1, 50)
  startbio <- c(0.5, 0.9)
  interyr <- yr[2]
  interbio <- c(0, 1)
  finalbio <- c(0.3, 0.7)
  n <- 7
  sigR <- 0.9

  .schaefer <- function(r, k) {
    given <- list(r = start_r, start = startbio, mid = interbio, mid_year = interyr, end = finalbio)
    catch_msy_viable(list(year = yr, catch = ct, given = given), r, k, sigR)
  }
  sraMSY <- function(bounds) {
    tried <- as.data.frame(lapply(bounds, log_uniform, n = n))
    tried[.schaefer(tried$r, tried$k), ]
  }
  first <- sraMSY(list(r = start_r, k = start_k))
  r1 <- first$r
  k1 <- first$k
  parbound <- catch_msy_narrow(list(r = start_r), r1, k1)
  max_k1a <- parbound$k[2]
  plot(stop("a plot was drawn"))
  second <- sraMSY(parbound)
  r = second$r
  k = second$k
  msy = r * k / 4
  mean_ln_msy = mean(log(msy))
  stop("it went on to its output")
}
