# Run a user's copy of an authors' script on our input. The file is only read: its parsed code is
# changed in memory, and runs in the global environment, as its authors meant it to.

DROPPED_CALLS <- c(
  "plot", "points", "lines", "abline", "polygon", "text", "legend", "par",
  "windows", "quartz", "X11", "x11", "dev.new", "pdf", "jpeg", "png", "dev.copy", "dev.off",
  "setwd", "dir.create", "sink", "write.table", "write.csv", "install.packages"
)

# `inputs` replace the values assigned to those names, outside functions. The script ends after
# assigning `last`. Returns the elapsed seconds at which `last` and each of `timed` were assigned.
run_original <- function(path, inputs, last, timed = character(), dropped = character()) {
  clock <- list()
  passed <- function(name) {
    clock[[name]] <<- proc.time()[["elapsed"]]
    if (name == last) invokeRestart("finished")
  }
  rewrite <- function(code, in_function = FALSE) {
    head <- if (is.name(code[[1]])) as.character(code[[1]]) else ""
    if (head %in% c(DROPPED_CALLS, dropped)) return(quote(invisible()))
    assigns <- head %in% c("<-", "=") && is.name(code[[2]]) && !in_function
    target <- if (assigns) as.character(code[[2]]) else ""
    for (i in seq_along(code)) {
      if (is.call(code[[i]])) code[[i]] <- rewrite(code[[i]], in_function || head == "function")
    }
    if (target %in% names(inputs)) code[[3]] <- inputs[[target]]
    if (target %in% c(last, timed)) call("{", code, as.call(list(passed, target))) else code
  }

  # Comments come in any encoding, and the code needs only ASCII.
  text <- sub("^\ufeff", "", iconv(readLines(path, warn = FALSE), "UTF-8", "UTF-8", sub = "?"))
  code <- parse(text = iconv(text, "UTF-8", "ASCII", sub = "?"), keep.source = FALSE)
  options(device = function(...) grDevices::pdf(NULL))
  script <- rewrite(as.call(c(as.name("{"), as.list(code))))
  withRestarts(eval(script, globalenv()), finished = function() NULL)
  if (is.null(clock[[last]])) stop("the script ended without an answer for this stock")
  clock
}

script_value <- function(name) unname(get(name, globalenv()))

script_resilience <- function(stock) {
  sub("^(.)", "\\U\\1", stock$given$resilience %||% "medium", perl = TRUE)
}
