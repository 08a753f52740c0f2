# The figures of Models/BayesTests.cs, from long runs of MCMCpack and from quadrature. Run it from the repository's root.
suppressMessages(library(MCMCpack))
options(digits = 6)
m <- transform(read.csv("examples/data/mroz.csv")[seq(1, 753, 5), ], work = as.numeric(hours > 0), h = hours / 1000)
show <- function(name, draws, column) cat(name, mean(draws[, column]), sd(draws[, column]), quantile(draws[, column], 0.025), "\n")
probit <- MCMCprobit(work ~ education + youngkids, m, mcmc = 1e6, b0 = 0, B0 = 1e-4, seed = 1)
show("probit", probit, "youngkids")
x <- cbind(1, m$education, m$youngkids); some <- probit[seq(1, 1e6, 10), ]
show("probit margin", cbind(rowMeans(dnorm(some %*% t(x))) * some[, 3]), 1)
cat("probit prediction in row 1", mean(pnorm(probit %*% x[1, ])), "\n")
show("logit", MCMClogit(work ~ education + youngkids, m, mcmc = 2e6, b0 = 0, B0 = 1e-4, seed = 1), "youngkids")
show("poisson", MCMCpoisson(oldkids ~ education + youngkids, m, mcmc = 2e6, b0 = 0, B0 = 1e-4, seed = 1), "youngkids")
tobit <- MCMCtobit(h ~ education + youngkids, m, mcmc = 1e6, b0 = 0, B0 = 1e-4, c0 = 0.02, d0 = 0.02, seed = 1)
show("tobit", tobit, "youngkids"); show("tobit", tobit, "sigma2")
linear <- MCMCregress(h ~ education + youngkids, m, mcmc = 1e5, b0 = 0, B0 = 1e-4, c0 = 0.02, d0 = 0.02, seed = 1, marginal.likelihood = "Chib95")
cat("marginal likelihood", attr(linear, "logmarglike"), "\n")

# Random intercepts: given the two variances the rest is normal, so a grid over their logs is exact.
z <- outer(m$education, sort(unique(m$education)), "=="); x <- cbind(1, m$youngkids)
grid <- expand.grid(u = exp(seq(-8, 3, 0.1)), e = exp(seq(-1.5, 0.8, 0.04)))
parts <- t(mapply(function(u, e) {
  r <- chol(1e4 * tcrossprod(x) + u * tcrossprod(z) + diag(e, nrow(m))); w <- backsolve(r, cbind(m$h, x[, 2]), transpose = TRUE)
  c(-sum(log(diag(r))) - sum(w[, 1]^2) / 2 - 0.01 * log(u * e) - 0.01 / u - 0.01 / e, 1e4 * sum(w[, 1] * w[, 2]), 1e4 - 1e8 * sum(w[, 2]^2))
}, grid$u, grid$e))
p <- exp(parts[, 1] - max(parts[, 1])); p <- p / sum(p)
cat("mixed", sum(p * parts[, 2]), sqrt(sum(p * (parts[, 3] + parts[, 2]^2)) - sum(p * parts[, 2])^2), sum(p * grid$u), "\n")
chains <- mcmc.list(mcmc(sin(1:50)), mcmc(cos(1:50 / 3) + 0.5), mcmc(2 * sin(1:50 / 2)))
options(digits = 12); cat("Rc", gelman.diag(chains, autoburnin = FALSE)$psrf[1], "HPD", HPDinterval(mcmc(unlist(chains)), 0.8), "\n")
