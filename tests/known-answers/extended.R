# Writes Fixtures/extended.csv, and prints the figures of Models/ExtendedTests.cs. Run it from the repository's root.
library(mvtnorm)
options(digits = 12)
set.seed(23)
n <- 400
r <- data.frame(x = rnorm(n), z1 = rnorm(n), z2 = rnorm(n), z3 = rnorm(n), z4 = rnorm(n))
e <- rmvnorm(n, sigma = 0.35 + diag(0.65, 5))
r$w <- 0.5 * r$x + r$z1 + e[, 1]
r$d <- as.integer(0.3 * r$x + r$z2 + e[, 2] > 0)
r$t <- findInterval(0.3 * r$x + r$z2 + e[, 2], c(-0.5, 0.6))
r$h <- pmin(pmax(0.7 + r$z3 + e[, 3], 0), 2.5)
r$s <- as.integer(r$h > 0)
r$q <- as.integer(r$z4 + e[, 4] > 0)
r$y <- 0.5 * r$x - 0.3 * r$w + r$d * (0.6 + 0.3 * r$x) + e[, 5]
r$b <- as.integer(r$y > 0)
r$o <- findInterval(r$y, c(-0.4, 0.7))
r$lo <- ifelse(r$y < -1, NA, ifelse(r$y < 0.5, r$y, pmin(floor(2 * r$y) / 2, 2)))
r$hi <- ifelse(r$y < -1, -1, ifelse(r$y < 0.5, r$y, ifelse(r$y > 2, NA, r$lo + 0.5)))
r <- round(r, 4)
write.csv(r, "tests/PureEcon.Tests/Fixtures/extended.csv", row.names = FALSE, na = "", quote = FALSE)

# Errors lie between two vectors: equal ends are a point, and two infinite ends are no information.
row_term <- function(low, high, S) {
  point <- low == high; side <- !point & (is.finite(low) | is.finite(high))
  m <- rep(0, sum(side)); V <- S[side, side, drop = FALSE]; density <- 0
  if (any(point)) {
    B <- S[side, point, drop = FALSE] %*% solve(S[point, point, drop = FALSE])
    m <- drop(B %*% low[point]); V <- V - B %*% S[point, side, drop = FALSE]
    density <- dmvnorm(low[point], sigma = S[point, point, drop = FALSE], log = TRUE)
  }
  if (!any(side)) return(density)
  sd <- sqrt(diag(V)); a <- pmax((low[side] - m) / sd, -12); b <- pmin((high[side] - m) / sd, 12)
  density + log(if (length(a) == 1) pnorm(b) - pnorm(a) else pmvnorm(a, b, corr = cov2cor(V), algorithm = Miwa(steps = 2048))[1])
}
exact <- function(v, index) cbind(v - index, v - index)
between <- function(level, cuts, index) cbind(c(-Inf, cuts)[level + 1] - index, c(cuts, Inf)[level + 1] - index)
seen <- function(ends, rows) cbind(ifelse(rows, ends[, 1], -Inf), ifelse(rows, ends[, 2], Inf))
total <- function(S, ...) {
  ends <- list(...)
  sum(sapply(1:n, function(i) row_term(sapply(ends, function(m) m[i, 1]), sapply(ends, function(m) m[i, 2]), S)))
}
# Correlations are tanh(0.3), tanh(0.2), ... down the columns below the diagonal.
covariance <- function(sd) {
  R <- diag(length(sd)); R[lower.tri(R)] <- tanh(rep_len(c(0.3, 0.2, -0.1, 0.4), sum(lower.tri(R))))
  (R + t(R) - diag(length(sd))) * outer(sd, sd)
}
with(r, {
  first <- exact(w, 0.4 * x + 0.9 * z1 + 0.1)
  cat("probit", total(covariance(c(1, 1, 1, exp(0.1))), seen(between(b, 0, 0.4 * x - 0.2 * w + 0.5 * d + 0.1), s == 1),
    between(s, 0, 0.9 * z3 + 0.6), between(d, 0, 0.8 * z2 + 0.1), first), "\n")
  cat("ordered", total(covariance(c(1, 1, 1, 1)), seen(between(o, c(-0.3, 0.8), 0.4 * x + 0.1 * q + 0.2 * (t == 1) + 0.5 * (t == 2)), s == 1),
    between(s, 0, 0.9 * z3 + 0.6), between(t, c(-0.4, 0.5), 0.8 * z2), between(q, 0, 0.9 * z4 + 0.1)), "\n")
  index <- 0.4 * x - 0.2 * w + 0.1; hours <- 0.9 * z3 + 0.6
  cat("interval", total(covariance(exp(c(0.2, -0.1, 0.1))), seen(cbind(ifelse(is.na(lo), -Inf, lo), ifelse(is.na(hi), Inf, hi)) - index, h > 0 & h < 2.5),
    cbind(ifelse(h > 0, h, -Inf), ifelse(h < 2.5, h, Inf)) - hours, first), "\n")
})

# A whole fit: each arm has its own line, variance and correlation. The derivatives are numerical.
slopes <- function(f, b, h = 1e-3) sapply(seq_along(b), function(j) {
  e <- h * (seq_along(b) == j)
  (8 * (f(b + e) - f(b - e)) - f(b + 2 * e) + f(b - 2 * e)) / (12 * h)
})
arms <- function(b) with(r[c("y", "x", "d", "z2")], {
  u <- (y - b[1 + d] * x - b[3 + d]) / exp(b[7 + d]); rho <- tanh(b[9 + d])
  sum(dnorm(u, log = TRUE) - b[7 + d] + pnorm((2 * d - 1) * (b[5] * z2 + b[6] + rho * u) / sqrt(1 - rho^2), log.p = TRUE))
})
gradient <- function(b) slopes(arms, b)
b <- optim(rep(0, 10), arms, gradient, method = "BFGS", control = list(fnscale = -n, reltol = 1e-12))$par
for (i in 1:2) { v <- solve(-slopes(gradient, b)); b <- b + drop(v %*% gradient(b)) }
cat("arms: ll", arms(b), "\n", b, "\n", sqrt(diag(v)), "\n")
effects <- function(b) with(r[c("x", "d", "z2")], {
  gain <- (b[2] - b[1]) * x + b[4] - b[3]; index <- b[5] * z2 + b[6]
  c(mean(gain), mean((gain + diff(exp(b[7:8]) * tanh(b[9:10])) * dnorm(index) / pnorm(index))[d == 1]))
})
J <- slopes(effects, b)
cat("ATE, ATET", effects(b), sqrt(diag(J %*% v %*% t(J))), "\n")

# Log distribution functions. With one common factor, any number of variables is one integral, even far in the tails.
factor_cdf <- function(h, l) {
  f <- function(u) sapply(u, function(u) dnorm(u, log = TRUE) + sum(pnorm((h - l * u) / sqrt(1 - l^2), log.p = TRUE)))
  top <- optimize(f, c(-60, 60), maximum = TRUE)
  piece <- function(a) integrate(function(u) exp(f(u) - top$objective), a, a + 0.25, rel.tol = 1e-13)$value
  top$objective + log(sum(sapply(top$maximum + seq(-10, 10, 0.25), piece)))
}
for (case in list(list(c(0.3, -0.5, 1), c(0.6, -0.7, 0.5)), list(c(-0.2, -0.1, 0.1), c(0.999, 0.995, 0.99)), list(c(-3, -4, -2), c(0.9, -0.9, 0.8)),
  list(c(-20, -25, -22), c(0.7, 0.8, 0.9)), list(c(-1, -1, 3), c(0.99, -0.99, 0.9)), list(c(0.3, -0.5, 1, 0), c(0.6, -0.7, 0.5, 0.9)),
  list(c(-3, -4, -2, -5), c(0.9, -0.9, 0.8, -0.6))))
  cat(case[[1]], "|", case[[2]], "|", format(factor_cdf(case[[1]], case[[2]]), digits = 15), "\n")
