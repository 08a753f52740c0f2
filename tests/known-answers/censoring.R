# The figures in CensoringTests.cs. Run it from the repository's root. It needs AER, survival, quantreg, sandwich and numDeriv.
suppressMessages({library(AER); library(quantreg); library(numDeriv)})
options(digits = 11)
d <- read.csv("examples/data/mroz.csv")
d$other <- (d$fincome - d$wage * d$hours) / 1000
d$h <- d$hours / 1000
n <- nrow(d)
f <- h ~ other + education + experience + youngkids
X <- model.matrix(f, d)
show <- function(label, ...) cat(label, ":", c(...), "\n")
tight <- survreg.control(rel.tolerance = 1e-13)
# Newton's method on numerical derivatives, after a rough search.
maximize <- function(ll, start) {
  p <- optim(start, ll, method = "BFGS", control = list(fnscale = -1, maxit = 1000))$par
  for (i in 1:4) p <- p - solve(hessian(ll, p, method.args = list(d = 0.01)), grad(ll, p))
  list(b = p, V = solve(-hessian(ll, p, method.args = list(d = 0.01))), ll = ll(p))
}

t2 <- tobit(f, left = 0, right = 2.5, data = d, control = tight)
show("two limits: education, se, robust se, variance, ll", coef(t2)[3], sqrt(vcov(t2)[3, 3]), sqrt(sandwich(t2)[3, 3] * n / (n - 1)), t2$scale^2, logLik(t2))
xb <- X %*% coef(t2)
between <- function(g, a, b) integrate(function(y) g(y) * dnorm(y, xb[1], t2$scale), a, b, rel.tol = 1e-12)$value
p <- between(function(y) 1, 1, 2)
show("row 1 between 1 and 2: pr, e, ystar", p, between(identity, 1, 2) / p, between(function(y) 1, -Inf, 1) + between(identity, 1, 2) + between(function(y) 2, 2, Inf))

# The generalized residuals by integration, and not from their closed forms.
lo <- (0 - xb) / t2$scale; hi <- (2.5 - xb) / t2$scale; u <- (d$h - xb) / t2$scale
tail.moment <- function(k, a, b) integrate(function(z) z^k * dnorm(z), a, b, rel.tol = 1e-12)$value / (pnorm(b) - pnorm(a))
r <- sapply(1:4, function(k) sapply(1:n, function(i)
  if (d$h[i] <= 0) tail.moment(k, -Inf, lo[i]) else if (d$h[i] >= 2.5) tail.moment(k, hi[i], Inf) else u[i]^k) - c(0, 1, 0, 3)[k])
nr2 <- function(m) n - sum(lm.fit(cbind(r[, 1] * X, r[, 2], m), rep(1, n))$residuals^2)
show("moment tests: normality, variance, variance in age", nr2(r[, 3:4]), nr2(r[, 2] * X[, -1]), nr2(r[, 2] * d$age))

w <- d$h > 0 & d$h < 3
tr <- maximize(function(p) {
  m <- X[w, ] %*% p[1:5]; s <- exp(p[6])
  sum(dnorm(d$h[w], m, s, log = TRUE) - log(pnorm(3, m, s) - pnorm(0, m, s)))
}, c(1, 0, 0, 0, 0, 0))
show("truncated: experience, se, sigma, ll, n", tr$b[4], sqrt(tr$V[4, 4]), exp(tr$b[6]), tr$ll, sum(w))

# Zero is open below, hours under 500 are points, the rest are in bands of 500, and the top band is open.
d$lo <- ifelse(d$h == 0, NA, ifelse(d$h < 0.5, d$h, pmin(floor(2 * d$h) / 2, 2.5)))
d$hi <- ifelse(d$h < 0.5, d$h, ifelse(d$h >= 2.5, NA, d$lo + 0.5))
iv <- survreg(update(f, Surv(lo, hi, type = "interval2") ~ .), d, dist = "gaussian", control = tight)
show("intervals: education, se, sigma, ll, ll0", coef(iv)[3], sqrt(vcov(iv)[3, 3]), iv$scale, rev(iv$loglik))
d$kids <- as.numeric(d$oldkids > 0)
het <- survreg(update(f, Surv(lo, hi, type = "interval2") ~ . + strata(kids)), d, dist = "gaussian", control = tight)
show("intervals with a scale for each group: education, log ratio of scales, ll", coef(het)[3], diff(log(het$scale)), het$loglik[2])

Z <- model.matrix(~ education + experience + youngkids + heducation + hage, d)
first <- lm(d$other ~ Z - 1)
joint <- maximize(function(p) {
  rho <- tanh(p[12]); s <- exp(p[13]); sv <- exp(p[14]); v <- d$other - Z %*% p[6:11]
  m <- X %*% p[1:5] + rho * s / sv * v; e <- s * sqrt(1 - rho^2)
  sum(dnorm(v, 0, sv, log = TRUE) + ifelse(d$h > 0, dnorm(d$h, m, e, log = TRUE), pnorm(0, m, e, log.p = TRUE)))
}, c(coef(t2), coef(first), 0.1, 0.1, 2.3))
show("instrumental, joint: other, se, athrho, lnsigma1, ll, exogeneity", joint$b[2], sqrt(joint$V[2, 2]), joint$b[12:13], joint$ll, joint$b[12]^2 / joint$V[12, 12])
v <- resid(first)
reduced <- tobit(d$h ~ Z + v - 1, control = tight)
control <- tobit(d$h ~ X + v - 1, control = tight)
omega <- vcov(reduced)[1:6, 1:6] + vcov(lm(I(d$other * (coef(reduced)[7] - coef(control)[2])) ~ Z - 1))
D <- solve(crossprod(Z), crossprod(Z, X))
V <- solve(t(D) %*% solve(omega, D))
show("instrumental, two steps: other, se, exogeneity", (V %*% t(D) %*% solve(omega, coef(reduced)[1:6]))[2], sqrt(V[2, 2]), coef(control)[6]^2 / vcov(control)[6, 6])

exact <- glm.control(epsilon = 1e-15, maxit = 200)
works <- glm(update(f, h > 0 ~ .), binomial("probit"), d, control = exact)
logs <- lm(update(f, log(h) ~ .), d, subset = h > 0)
level <- exp(predict(logs, d))
show("two parts in logs: experience, se, ll, mean by normal theory, by smearing", coef(logs)[4], sqrt(vcov(logs)[4, 4]), logLik(works) + logLik(logs),
  mean(fitted(works) * level) * c(exp(sigma(logs)^2 / 2), mean(exp(resid(logs)))))
show("regression in logs: mean of positives by normal theory, by smearing", mean(level[d$h > 0]) * c(exp(sigma(logs)^2 / 2), mean(exp(resid(logs)))))
logit <- glm(update(f, h > 0 ~ .), binomial, d, control = exact)
gamma <- glm(f, Gamma("log"), d, subset = h > 0, control = exact)
p <- fitted(logit); mu <- predict(gamma, d, type = "response")
show("logit and gamma: experience, average slope of the mean", coef(gamma)[4], mean(p * mu * (coef(gamma)[4] + (1 - p) * coef(logit)[4])))

loss <- function(b, q) { e <- d$h - pmax(0, X %*% b); sum(e * (q - (e < 0))) }
set.seed(1)
for (q in c(0.5, 0.75)) {
  bases <- Filter(function(rows) qr(X[rows, ])$rank == 5, replicate(600, sample(which(d$h > 0), 5), simplify = FALSE))
  tries <- sapply(bases, function(rows) suppressWarnings(crq.fit.pow(X, d$h, 0 * d$h, tau = q, start = rows)$coefficients))
  losses <- apply(tries, 2, loss, q)
  show("Powell from random starts: quantile, least loss, median loss, education at the least", q, min(losses, na.rm = TRUE), median(losses, na.rm = TRUE), tries[3, which.min(losses)])
}
