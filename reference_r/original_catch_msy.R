# The adapter for the Catch-MSY script of Martell and Froese. Needs common.R and original.R.
# The script works in thousands of tonnes.

original_catch_msy <- function(path, stock, draws, process_sd) {
  given <- stock$given
  inputs <- list(
    cdat = data.frame(
      stock = "stock", res = script_resilience(stock), yr = stock$year, ct = stock$catch
    ),
    stock_id = "stock", n = draws, sigR = process_sd,
    start_r = given[["r"]], start_k = given$k / 1000, startbio = given$start, finalbio = given$end,
    interyr = given$mid_year, interbio = given[["mid"]]
  )
  clock <- run_original(
    path, Filter(length, inputs), last = "mean_ln_msy", timed = "nyr",
    dropped = c("set.seed", "require")
  )
  tonnes <- function(name) 1000 * script_value(name)
  c(
    list(
      seconds = clock$mean_ln_msy - clock$nyr,
      priors = list(
        r = script_value("start_r"), k = tonnes("start_k"), start = script_value("startbio"),
        mid = script_value("interbio"), mid_year = script_value("interyr"),
        end = script_value("finalbio")
      ),
      first = list(r = script_value("r1"), k = tonnes("k1")),
      second = list(r = script_value("r"), k = tonnes("k")),
      bounds = with(get("parbound", globalenv()), c(r, 1000 * k))
    ),
    lapply(list(r = script_value("r"), k = tonnes("k"), msy = tonnes("msy")), log_summary, 2)
  )
}
