# The figures of Models/QuantileTests.cs. Run it from the repository's root.
suppressMessages(library(quantreg))
options(digits = 12)
d <- transform(read.csv("examples/data/empluk.csv"), n = log(emp), w = log(wage), k = log(capital), staff = floor(emp))
x <- model.matrix(~ w + k, d)
N <- nrow(d)
q <- 0.25
at <- function(q) rq(n ~ w + k, q, d)
sandwich <- function(density, meat) { bread <- solve(crossprod(x * sqrt(density))); bread %*% meat %*% bread }
show <- function(name, v) cat(name, sqrt(v[2, 2]), "\n")

fit <- at(q)
cat("coefficients", coef(fit), "deviations", fit$rho, suppressWarnings(rq(n ~ 1, q, d))$rho, "\n")
for (hs in c(TRUE, FALSE)) {
  h <- bandwidth.rq(q, N, hs = hs)
  sparsity <- sum(colMeans(x) * (coef(at(q + h)) - coef(at(q - h)))) / (2 * h)
  show(paste("iid, Hall-Sheather", hs), sparsity^2 * q * (1 - q) * solve(crossprod(x)))
}
show("robust", summary(fit, se = "nid", covariance = TRUE)$cov)

h <- bandwidth.rq(q, N)
e <- ifelse(abs(resid(fit)) < 1e-10, 0, resid(fit))
window <- mad(e, constant = 1) * (qnorm(q + h) - qnorm(q - h))
scores <- x * (q - (e <= 0))
show("Powell", sandwich((abs(e) < window) / (2 * window), crossprod(scores)))
show("clustered", sandwich((abs(e) < window) / (2 * window), crossprod(rowsum(scores, d$firm))))
show("fitted, observed scores", sandwich(pmax(0, 2 * h / drop(x %*% (coef(at(q + h)) - coef(at(q - h))))), crossprod(scores)))

weighted <- rq(n ~ w + k, q, d, weights = output)
cat("weighted", coef(weighted), "\n")

# The count version, with R's own noise. The last figure is the simulation error of the slope.
set.seed(1)
m <- 2000
half <- 0.5 * log(log(N)) / sqrt(N)
ramp <- function(v) { f <- v - floor(v); ifelse(f < half & v >= 1, floor(v) - 0.5 + f / (2 * half), ifelse(f >= 1 - half, floor(v) + 0.5 + (f - 1) / (2 * half), floor(v))) }
draws <- replicate(m, {
  z <- d$staff + runif(N)
  b <- rq.fit(x, log(pmax(z - 0.5, 1e-5)), 0.5)$coefficients
  Q <- drop(0.5 + exp(x %*% b))
  variance <- 0.25 / m + (1 - 1 / m) * (0.5 - pmin(pmax(Q - d$staff, 0), 1))^2
  c(b[2], sandwich((Q - 0.5) * (ramp(Q) <= z & z < ramp(Q + 1)), crossprod(x * sqrt(variance)))[2, 2])
})
cat("count", mean(draws[1, ]), sqrt(mean(draws[2, ])), sd(draws[1, ]) / sqrt(m), "\n")
