# Shaped like CMSY++16.R, with its variables and files. reference_r does the sums, without networks.
for (file in c("common.R", "priors.R", "cmsy_2023.R")) source(file.path(Sys.getenv("REFERENCE_R"), file))
nn_file <- "absent.bin"
bt4pr <- stop("a setting was kept")
nbk <- 0
cdat <- read.csv("absent.csv")
cinfo <- read.csv("absent.csv")
load(file = nn_file)

traceEllipse <- function(fit) ellipse_estimates(as.vector(fit$chains$r), as.vector(fit$chains$k))

publish <- function(name, rows) {
  rows <- as.matrix(rows)
  for (i in 1:3) assign(paste0(c("", "lcl.", "ucl.")[i], name), rows[i, ], globalenv())
}

bsm <- function(suffix) {
  chains <- sample_2023(data_2023(input, suffix == "bsm", nbk, from_index = bt4pr), 4000, 2)
  fit <- sampled_estimates(chains, nrow(cdat))
  if (suffix == "cmsy") fit <- modifyList(fit, traceEllipse(fit))
  ours <- c(r = "r", k = "k", MSY = "msy", BBmsy = "b_bmsy", FFmsy = "f_fmsy")
  for (name in names(ours)) publish(paste0(name, ".", suffix), fit[[ours[[name]]]])
  draws <- aperm(simplify2array(lapply(chains, as.matrix)), c(1, 3, 2))
  dimnames(draws)[[3]] <- sub("b_bmsy", "P", dimnames(draws)[[3]])
  list(BUGSoutput = list(sims.array = draws))
}

input <- with(cinfo, list(
  year = cdat$yr, catch = cdat$ct, index = cdat$bt, index_kind = tolower(btype), effort_creep = e.creep,
  given = list(
    r = c(r.low, r.hi), start = c(stb.low, stb.hi), mid = c(intb.low, intb.hi), mid_year = int.yr,
    end = c(endb.low, endb.hi)
  )
))
priors <- priors_2023(input)
ct <- priors$smoothed / 1000
MSY.pr <- priors$msy / 1000
prior.r <- priors[["r"]]
prior.k <- priors$k / 1000
startbio <- priors$start
intbio <- priors[["mid"]]
int.yr <- priors$mid_year
endbio <- priors$end
jags_cmsy <- bsm("cmsy")
if (cinfo$btype != "None") jags_bsm <- bsm("bsm")
ucl.Fmsy.adj <- NA
stop("the script ran past its estimates")
