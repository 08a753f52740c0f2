# The figures of Models/ChoicePosteriorTests.cs and Describing/DrawDescriptionTests.cs. Run it from the repository's root.
suppressMessages(library(bayesm))
options(digits = 10)
set.seed(1)
# Train is the scale alternative and air the base, which bayesm wants last. Those who took the bus are left out.
t <- read.csv("examples/data/travelmode.csv")
t <- t[t$mode != "bus" & !(t$individual %in% t$individual[t$mode == "bus" & t$choice == 1]), ]
of <- function(name) sapply(c("train", "car", "air"), function(mode) t[t$mode == mode, name])
x <- createX(p = 3, na = 2, nd = NULL, Xa = cbind(of("gcost"), of("wait")) / 50, Xd = NULL, DIFF = TRUE, base = 3)
p <- 2; k <- 4; nu <- p + 3; v <- nu * (diag(p) + 1); a <- 0.5
invisible(capture.output(out <- rmnpGibbs(list(p = 3, y = max.col(of("choice")), X = x),
  list(A = diag(a, k), nu = nu, V = v), list(R = 1e6, keep = 10, nprint = 0))))
scale <- out$sigmadraw[-(1:500), 1] / 2
b <- out$betadraw[-(1:500), ] / sqrt(scale); s <- out$sigmadraw[-(1:500), ] / scale
# bayesm's normal prior is on the unscaled coefficients. With the scale integrated out, its prior of the identified ones is a
# Bessel function, and these weights turn that into ours: normal with a variance of 4, beside the same inverse Wishart.
trace <- apply(s, 1, function(each) sum(v * solve(matrix(each, p)))); q <- a * rowSums(b^2); order <- (k - nu * p) / 2
w <- trace^(-nu * p / 2) * exp(-rowSums(b^2) / 8) / ((trace / q)^(order / 2) * besselK(sqrt(trace * q), abs(order)))
w <- w / sum(w)
draws <- cbind(train = b[, 1], car = b[, 2], cost = b[, 3], time = b[, 4], l2_1 = s[, 2] / sqrt(2), lnl2_2 = log(s[, 4] - s[, 2]^2 / 2) / 2)
means <- colSums(w * draws)
print(rbind(mean = means, sd = sqrt(colSums(w * draws^2) - means^2)), digits = 4)
cat("effective share of the weights", 1 / sum(w^2) / length(w), "\n")

g <- read.csv("examples/data/grunfeld.csv")
x <- sort(g$invest); n <- length(x)
print(quantile(x, c(0.1, 0.5), type = 6))
for (share in c(0.1, 0.5)) cat("limits",
  approx(pbinom(0:(n - 1), n, share), x, 0.025, ties = mean)$y, approx(pbinom(0:(n - 1), n, share), x, 0.975, ties = mean)$y,
  "conservative", x[qbinom(0.025, n, share)], x[qbinom(0.975, n, share) + 1], "\n")
print(acf(g$invest[1:20], lag.max = 3, plot = FALSE)$acf[-1])
