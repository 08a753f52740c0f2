# Times lme4 on the rows of RandomSlopeBenchmarks. With two effects it has only Laplace's approximation.
#   dotnet run -c Release --project tests/PureEcon.Benchmarks -- random-slope-data slopes.csv
#   Rscript tests/PureEcon.Benchmarks/random-slope.R slopes.csv
suppressMessages(library(lme4))
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
print(system.time(fit <- glmer(y ~ x1 + x2 + x3 + (x1 | id), rows, binomial, control = glmerControl("bobyqa"))))
print(list(logLik(fit), coef(summary(fit))[, 1:2], VarCorr(fit)$id[, ]), digits = 9)
