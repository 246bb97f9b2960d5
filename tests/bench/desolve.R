# desolve.R LIBRARY MODEL REFERENCE ERROR
# Finds the fastest settings at which dede meets the error, and prints them with their error.
# Then it answers each line of its input with the median time of further runs, in milliseconds.
suppressMessages(library(deSolve))
arguments <- commandArgs(trailingOnly = TRUE)
library_name <- dyn.load(arguments[1])[["name"]]
reference <- as.matrix(read.table(arguments[3]))

run <- function(settings) {
  dede(reference[1, 2:3], reference[, 1], arguments[2], NULL, dllname = library_name,
       initfunc = NULL, method = settings$method, rtol = settings$rtol, atol = settings$atol,
       control = list(mxhist = 1e4))
}

milliseconds <- function(settings) {
  median(replicate(21, {
    began <- Sys.time()
    run(settings)
    1000 * as.numeric(Sys.time() - began, units = "secs")
  }))
}

loosest <- function(method, absolute) {
  for (rtol in 10^seq(-5, -13, -0.125)) {
    settings <- list(method = method, rtol = rtol, atol = if (absolute) rtol else 1e-20)
    result <- suppressWarnings(run(settings))
    if (nrow(result) == nrow(reference)) {
      settings$error <- max(abs(result[, 2:3] - reference[, 2:3]))
      if (isTRUE(settings$error <= as.numeric(arguments[4]))) return(list(settings))
    }
  }
  list()
}

found <- c(loosest("lsoda", FALSE), loosest("lsoda", TRUE),
           loosest("adams", FALSE), loosest("adams", TRUE))
rounds <- matrix(replicate(10, sapply(found, milliseconds)), length(found))
best <- found[[which.min(apply(rounds, 1, median))]]
cat(sprintf("%s, rtol %.2g, atol %.2g: error %.1e\n", best$method, best$rtol, best$atol, best$error))
input <- file("stdin", "r")
while (length(readLines(input, 1))) cat(milliseconds(best), "\n")
