# Times Matching on the rows of TreatmentBenchmarks, with its quicker variance, which takes the outcome's to be constant.
#   dotnet run -c Release --project tests/PureEcon.Benchmarks -- matching-data matching.csv
#   Rscript tests/PureEcon.Benchmarks/matching.R matching.csv
suppressMessages(library(Matching))
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
print(system.time(fit <- Match(rows$y, rows$d, rows[paste0("x", 1:4)], estimand = "ATE", Weight = 2, distance.tolerance = 1e-14)))
print(c(fit$est, fit$se), digits = 9)
