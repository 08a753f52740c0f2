# The figures of Models/ChoiceTests.cs. Run it from the repository's root.
suppressMessages({ library(survival); library(mvtnorm); library(numDeriv) })
options(digits = 12)
d <- read.csv("examples/data/travelmode.csv")
d <- d[order(d$individual, d$mode), ]
wide <- function(v, k = 4) matrix(v, ncol = k, byrow = TRUE)
report <- function(name, f, start) {
  fit <- optim(start, f, method = "BFGS", control = list(fnscale = -1, reltol = 1e-15, maxit = 2000, parscale = abs(start)))
  for (i in 1:3) fit$par <- fit$par - solve(hessian(f, fit$par), grad(f, fit$par))
  cat(name, "ll", f(fit$par), "b", fit$par, "se", sqrt(diag(solve(-hessian(f, fit$par)))), "\n")
}
show <- function(name, fit) cat(name, "ll", fit$loglik, "b", coef(fit)[1], "se", sqrt(vcov(fit)[1, 1]), "\n")
show("conditional", clogit(choice ~ gcost + wait + mode + strata(individual), d))
d$party <- (d$individual - 1) %/% 5
show("several chosen", clogit(choice ~ gcost + wait + strata(party), d))
d$order <- ave(d$travel + as.integer(factor(d$mode)) / 10, d$individual, FUN = rank)
show("ranked", coxph(Surv(order, order > 0) ~ gcost + wait + strata(individual), d))

y <- wide(d$choice); cost <- wide(d$gcost); wait <- wide(d$wait)   # air, bus, car, train
utility <- function(b) b[1] * cost + b[2] * wait + matrix(c(0, b[3:5]), nrow(y), 4, byrow = TRUE)
report("nested", function(b) {
  v <- utility(b); ground <- log(rowSums(exp(v[, -1] / b[6]))); total <- log(exp(v[, 1]) + exp(b[6] * ground))
  sum(y * (cbind(v[, 1], v[, -1] / b[6] + (b[6] - 1) * ground) - total))
}, c(-.01, -.06, -.5, -2.6, -.1, .5))
z <- qnorm((1:100 - .5) / 100)
report("mixed", function(b) sum(log(rowMeans(sapply(z, function(draw) {
  e <- exp(utility(b) + b[6] * draw * wait); rowSums(y * e) / rowSums(e)
})))), c(-.02, -.2, -2, -11, -1.5, .1))

# Exact bivariate probabilities, for those who go by land.
land <- y[, 1] == 0; y <- y[land, -1]; cost <- cost[land, -1]; wait <- wait[land, -1]
report("probit", function(b) {
  v <- b[1] * cost + b[2] * wait + matrix(c(0, b[3:4]), nrow(y), 3, byrow = TRUE)
  root <- rbind(0, c(sqrt(2), 0), c(b[5], exp(b[6])))
  sum(sapply(seq_len(nrow(y)), function(i) {
    to <- diag(3)[y[i, ] == 0, ] - matrix(y[i, ], 2, 3, byrow = TRUE)
    log(pmvnorm(upper = -drop(to %*% v[i, ]), sigma = tcrossprod(to %*% root), algorithm = TVPACK(1e-14)))
  }))
}, c(-.04, -.08, -2, .8, .7, .2))
