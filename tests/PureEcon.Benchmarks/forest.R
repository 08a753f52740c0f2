# Times ranger and gbm on the rows of ForestBenchmarks.
#   dotnet run -c Release --project tests/PureEcon.Benchmarks -- forest-data forest.csv
#   Rscript tests/PureEcon.Benchmarks/forest.R forest.csv
suppressMessages({ library(ranger); library(gbm) })
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
rows$e <- NULL
show <- function(name, time, error) cat(sprintf("%s: %.1f s (%.1f s of CPU), error %.4f\n", name, time[["elapsed"]], time[["user.self"]] + time[["sys.self"]], error))

# ranger limits the size of a node that is split, and not of a leaf. Nodes of 12 give trees of about the size that leaves of 5 do.
time <- system.time(fit <- ranger(y ~ ., rows, num.trees = 100, mtry = 3, min.node.size = 12, importance = "impurity", verbose = FALSE))
show("ranger", time, fit$prediction.error)
cat("leaves in a tree:", mean(sapply(fit$forest$split.varIDs, length) + 1) / 2, "\n")
time <- system.time(fit <- gbm(y ~ ., "gaussian", rows, n.trees = 100, interaction.depth = 5, shrinkage = 0.1))
show("gbm", time, tail(fit$train.error, 1))
