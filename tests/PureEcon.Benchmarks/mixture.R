# Times flexmix on the rows of MixtureBenchmarks, from one given partition and without standard errors.
#   dotnet run -c Release --project tests/PureEcon.Benchmarks -- mixture-data mixture.csv
#   Rscript tests/PureEcon.Benchmarks/mixture.R mixture.csv
suppressMessages(library(flexmix))
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])

# 1e-6 is flexmix's default, which stops short of the maximum.
for (tolerance in c(1e-6, 1e-10)) {
  time <- system.time(fit <- flexmix(y ~ x1 + x2 + x3 + x4 + x5, rows, cluster = 1 + (rows$y > 3),
    model = FLXMRglm(family = "poisson"), control = list(tolerance = tolerance, iter.max = 1000)))
  cat(sprintf("tolerance %g: %.1f s (%.1f s of CPU), %d steps, log likelihood %.4f\n",
    tolerance, time[["elapsed"]], time[["user.self"]] + time[["sys.self"]], fit@iter, fit@logLik))
  print(rbind(parameters(fit), share = prior(fit)), digits = 7)
}
