# Compares effective draws a second, least over the coefficients and by coda for both, on the rows of BayesBenchmarks.
#   dotnet run -c Release --project tests/PureEcon.Benchmarks -- bayes-data rows.csv draws.csv
#   Rscript tests/PureEcon.Benchmarks/bayes.R rows.csv draws.csv
suppressMessages(library(MCMCpack))
paths <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(paths[1]); ours <- read.csv(paths[2], check.names = FALSE)
show <- function(name, draws, seconds, cpu) {
  least <- min(effectiveSize(draws))
  cat(sprintf("%s: %.0f effective draws in %.1f s (%.1f s of CPU): %.1f a second, %.1f a second of CPU; x1 %.4f (%.4f)\n",
    name, least, seconds, cpu, least / seconds, least / cpu, mean(draws[, "x1"]), sd(draws[, "x1"])))
}
show("PureEcon", ours[, c(paste0("x", 1:20), "_cons")], ours$seconds[1], ours$cpu[1])

# The default step of 1.1 accepts little in 21 dimensions. 2.38 over the root of 21 is the best for a normal posterior.
for (tune in c(1.1, 2.38 / sqrt(21))) {
  time <- system.time(draws <- MCMClogit(y ~ ., rows, burnin = 1000, mcmc = 10000, tune = tune, b0 = 0, B0 = 1e-4, seed = 1))
  show(sprintf("MCMClogit, tune %.2f", tune), draws, time[["elapsed"]], time[["user.self"]] + time[["sys.self"]])
}
