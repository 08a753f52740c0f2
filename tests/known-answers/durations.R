# Known answers for duration models, from survival 3.5 and cmprsk 2.2. Run from the project's root.
# It also writes the simulated fixture: 200 subjects in 25 groups, with tied times, late entry and a competing event.
library(survival)
set.seed(21)
n <- 200
d <- data.frame(id = 1:n, g = rep(1:25, 8), s = rep(0:1, each = n / 2), x = round(rnorm(n), 2), z = rbinom(n, 1, 0.5),
  w = sample(1:3, n, TRUE))
frail <- rgamma(25, 1.5, 1.5)[d$g]
end <- 20 * (rexp(n) / (frail * exp(0.5 * d$x - 0.6 * d$z)))^(1 / 1.4)
rival <- rexp(n, 1 / 70)
lost <- runif(n, 5, 70)
d$t <- ceiling(pmin(end, rival, lost))
d$cause <- max.col(-cbind(lost, end, rival)) - 1
d$t0 <- floor(d$t * runif(n) * rbinom(n, 1, 0.4))
write.csv(d, "tests/PureEcon.Tests/Fixtures/spells.csv", row.names = FALSE, quote = FALSE)
d$d <- d$cause == 1

show <- function(name, ...) cat(name, ": [", paste(signif(c(...), 10), collapse = ", "), "]\n", sep = "")
se <- function(v, clusters = Inf) sqrt(diag(as.matrix(v)) / (1 - 1 / clusters))
tight <- coxph.control(eps = 1e-13, toler.chol = 1e-14, iter.max = 100)

for (ties in c("breslow", "efron")) {
  f <- coxph(Surv(t0, t, d) ~ x + z + strata(s), d, ties = ties, control = tight)
  show(paste(ties, "late"), coef(f), se(vcov(f)), f$loglik[2])
  show(paste(ties, "residuals"), resid(f)[1:3], resid(f, "deviance")[1:3], resid(f, "score")[1:3, 1])
  f <- coxph(Surv(t0, t, d) ~ x + z + strata(s), d, weights = w, cluster = g, ties = ties, control = tight)
  show(paste(ties, "weighted"), coef(f), se(vcov(f), 25))
}
f <- coxph(Surv(t, d) ~ x + z + tt(z), d, tt = function(v, t, ...) v * log(t), ties = "efron", cluster = id, control = tight)
show("tvc", coef(f), se(vcov(f), n))

f <- coxph(Surv(t, d) ~ x + z, d, ties = "breslow", control = tight)
at <- data.frame(x = 1, z = 0)
curve <- summary(survfit(f, at, ctype = 1), times = 12)
show("cumulative hazard", curve$cumhaz, curve$cumhaz * exp(qnorm(0.975) * curve$std.chaz / curve$cumhaz))
show("baseline", summary(survfit(f, data.frame(x = 0, z = 0), type = "kalbfleisch-prentice"), times = d$t[1])$surv)
r <- resid(f, "schoenfeld")
for (scale in list(identity, log, rank)) {
  time <- scale(sort(d$t[d$d]))
  u <- colSums((time - mean(time)) * r)
  show("phtest", sum(d$d) * u %*% vcov(f) %*% u / sum((time - mean(time))^2))
}

# coxph's own search for theta is rough, so its integrated likelihood is maximized here.
shared <- function(theta)
  coxph(Surv(t, d) ~ x + z + frailty(g, theta = theta, sparse = FALSE), d, ties = "breslow", control = tight)
best <- optimize(function(u) shared(exp(u))$history[[1]]$c.loglik, c(-3, 1), maximum = TRUE, tol = 1e-8)
f <- shared(exp(best$maximum))
show("cox frailty", coef(f)[1:2], best$maximum, se(vcov(f))[1:2], best$objective, coef(f)[3])

f <- cmprsk::crr(d$t, d$cause, d[c("x", "z")], gtol = 1e-12, maxiter = 50)
show("fine-gray", f$coef, se(f$var, n), f$loglik)
cif <- predict(f, c(1, 0))
show("incidence", cif[cif[, 1] == 12, 2])

km <- summary(survfit(Surv(t0, t, d) ~ 1, d, conf.type = "log-log"), times = 12)
show("kaplan-meier", km$n.risk, km$surv, km$std.err, km$lower, km$upper, km$cumhaz, km$std.chaz)
show("log-rank", survdiff(Surv(t, d) ~ w + strata(s), d)$chisq)
times <- sort(unique(d$t[d$d]))
size <- sapply(times, function(u) sum(d$t >= u))
share <- sapply(times, function(u) mean(d$z[d$t >= u]))
failed <- sapply(times, function(u) sum(d$t == u & d$d))
ones <- sapply(times, function(u) sum(d$t == u & d$d & d$z))
show("wilcoxon", sum(size * (ones - failed * share))^2 / sum(size^2 * failed * share * (1 - share) * (size - failed) / pmax(1, size - 1)))

for (dist in c("exponential", "weibull", "lognormal", "loglogistic")) {
  f <- survreg(Surv(t, d) ~ x + z, d, dist = dist, control = survreg.control(rel.tolerance = 1e-13))
  show(dist, coef(f)[2:3], se(vcov(f))[2:3], f$loglik[2] + sum(log(d$t[d$d])), predict(f, d[1, ], "quantile", p = 0.5))
}

# The rest are likelihoods of log time, written out, with late entry.
maximize <- function(name, loglik, start) {
  for (round in 1:3)
    start <- (f <- optim(start, loglik, method = "BFGS", hessian = TRUE,
      control = list(fnscale = -1, reltol = 1e-15, ndeps = rep(1e-4, length(start)), maxit = 500)))$par
  show(name, f$par[1:2], se(solve(-f$hessian))[1:2], f$value, f$par[length(start)])
  invisible(f$par)
}
index <- function(b) b[1] * d$x + b[2] * d$z + b[3]
maximize("gompertz", function(b) {
  growth <- b[4] / 100
  sum(d$d * (index(b) + growth * d$t + log(d$t)) - exp(index(b)) * (exp(growth * d$t) - exp(growth * d$t0)) / growth)
}, c(0, 0, -3, 0.1))
b <- maximize("generalized gamma", function(b) {
  a <- 1 / b[5]^2
  u <- function(t) a * exp(b[5] * (log(t) - index(b)) / exp(b[4]))
  tail <- function(t) pgamma(u(t), a, lower.tail = b[5] < 0, log.p = TRUE)
  sum(ifelse(d$d, dgamma(u(d$t), a, log = TRUE) + log(u(d$t) * abs(b[5])) - b[4], tail(d$t)) - tail(d$t0))
}, c(0, 0, 3, 0, 0.5))
quantile <- function(p) exp(index(b)[1] + exp(b[4]) * log(b[5]^2 * qgamma(p, 1 / b[5]^2)) / b[5])
show("its median, mean and mean log", quantile(0.5), integrate(quantile, 0, 1, rel.tol = 1e-9)$value,
  integrate(function(p) log(quantile(p)), 0, 1, rel.tol = 1e-9)$value)

hazard <- function(b, t) exp(index(b)) * t^exp(b[4])
maximize("gamma frailty", function(b) {
  theta <- exp(b[5])
  sum(d$d * (b[4] + log(hazard(b, d$t))) - (1 / theta + d$d) * log1p(theta * hazard(b, d$t)) + log1p(theta * hazard(b, d$t0)) / theta)
}, c(0, 0, -3, 0, -1))
laws <- list(
  gamma = function(a, theta) dgamma(a, 1 / theta, 1 / theta),
  inverse = function(a, theta) exp(-(a - 1)^2 / (2 * theta * a)) / sqrt(2 * pi * theta * a^3))
frailties <- exp(seq(-60, 6, 0.02))
for (law in names(laws))
  maximize(paste("shared", law), function(b) {
    mass <- laws[[law]](frailties, exp(b[5])) * frailties * 0.02
    groups <- mapply(function(failures, total) sum(mass * frailties^failures * exp(-frailties * total)),
      tapply(d$d, d$g, sum), tapply(hazard(b, d$t) - hazard(b, d$t0), d$g, sum))
    sum(d$d * (b[4] + log(hazard(b, d$t)))) + sum(log(groups))
  }, c(0.5, -0.5, -4, 0.3, -0.5))
