# The figures of Models/NonlinearFixedEffectsTests.cs, and the simulated data behind them. Run it from the repository's root.
suppressMessages({ library(fixest); library(cquad); library(survival); library(quantreg); library(numDeriv) })
options(digits = 12); setFixest_notes(FALSE)
path <- "tests/PureEcon.Tests/Fixtures/patients.csv"
if (!file.exists(path)) {
  set.seed(22)
  d <- data.frame(id = rep(1:70, each = 8), t = rep(1:8, 70))
  u <- rnorm(70)[d$id]; n <- nrow(d)
  d <- within(d, {
    x <- round(rnorm(n) + u / 2, 3); b <- rbinom(n, 1, 0.4); z <- round(rnorm(70), 3)[id]; region <- id %% 9
    clinic <- sample(25, n, TRUE); days <- sample(1:4, n, TRUE); pw <- sample(1:3, 70, TRUE)[id]
    visits <- rnbinom(n, size = 2, mu = days * exp(-1.5 + 0.4 * x - 0.3 * b + u + clinic / 30))
    ill <- as.integer(0.8 * x - 0.5 * b + u + t / 10 + rlogis(n) > 0.5)
    cost <- round(1 + x + u + rexp(n), 3)
  })
  write.csv(d[!(d$id %% 4 == 0 & d$t > 5) & !(d$id == 70 & d$t > 1), ], path, row.names = FALSE)
}
d <- read.csv(path)
say <- function(name, b, v, ...) cat(name, "\n b", b, "\n se", sqrt(diag(as.matrix(v))), "\n", ..., "\n")

# Poisson
pois <- function(f, data = d, ...) fepois(f, data, offset = ~log(days), fixef.rm = "perfect_fit", glm.tol = 1e-12, fixef.tol = 1e-11, ...)
factor_of <- function(clusters) ssc(K.adj = FALSE, G.adj = clusters)
one <- pois(visits ~ x + b | id); used <- d[obs(one), ]
shares <- fitted(one) / ave(fitted(one), used$id, FUN = sum)
say("conditional Poisson", coef(one), vcov(one, "iid", ssc = factor_of(FALSE)), "n", nobs(one), "ll",
    sum(lfactorial(tapply(used$visits, used$id, sum))) + sum(used$visits * log(shares) - lfactorial(used$visits)))
say("robust", NULL, vcov(one, ~id, ssc = factor_of(FALSE))); say("clustered", NULL, vcov(one, ~region, ssc = factor_of(FALSE)))
three <- pois(visits ~ x + b | id + t + clinic)
say("three factors", coef(three), vcov(three, ~id, ssc = factor_of(TRUE)), "n", nobs(three), "ll", logLik(three), "fitted", fitted(three)[1:2])
weighted <- pois(visits ~ x + b | id + clinic, weights = ~pw)
say("weighted", coef(weighted), vcov(weighted, "hetero", ssc = factor_of(FALSE)) * nobs(weighted) / (nobs(weighted) - 1))

# Negative binomial
nb <- function(p) {
  m <- with(used, days * exp(p[1] * x + p[2] * z + p[3])); M <- tapply(m, used$id, sum); Y <- tapply(used$visits, used$id, sum)
  sum(lgamma(M) + lfactorial(Y) - lgamma(M + Y)) + sum(lgamma(m + used$visits) - lgamma(m) - lfactorial(used$visits))
}
p <- optim(c(0, 0, 0), nb, method = "BFGS", control = list(fnscale = -1))$par
for (i in 1:4) p <- p - solve(hessian(nb, p), grad(nb, p))
say("negative binomial", p, solve(-hessian(nb, p)), "ll", nb(p))

# Binary models, with indicators. The corrections are those of Fernandez-Val and Weidner (2016).
binary <- function(data, link, periods) {
  all <- nrow(data); data <- data[ave(data$ill, data$id) %% 1 != 0, ]
  D <- model.matrix(if (periods) ~factor(id) + factor(t) else ~factor(id), data); X <- cbind(data$x, data$b)
  family <- binomial(link); tight <- list(epsilon = 1e-15, maxit = 500)
  at <- function(b) {
    eta <- suppressWarnings(glm.fit(D, data$ill, offset = drop(X %*% b), family = family, control = tight))$linear.predictors
    P <- family$linkinv; f <- family$mu.eta
    f1 <- function(e) f(e) * if (link == "logit") 1 - 2 * P(e) else -e
    f2 <- function(e) f(e) * if (link == "logit") 1 - 6 * f(e) else e^2 - 1
    H <- f(eta) / (P(eta) * P(-eta)); change <- function(g) g(eta + (1 - data$b) * b[2]) - g(eta - data$b * b[2])
    list(w = H * f(eta), z = H * f1(eta), v = H * (data$ill - P(eta)),
         e = cbind(b[1] * f(eta), change(P)), e1 = cbind(b[1] * f1(eta), change(f)), e2 = cbind(b[1] * f2(eta), change(f1)))
  }
  over <- function(m, w, g) colMeans(rowsum(m, g) / (c(rowsum(w, g)) * c(table(g))))
  bias <- function(s, plain, lagged, lags) {
    size <- ave(data$t, data$id, FUN = length); earlier <- 0
    for (j in seq_len(lags)) earlier <- earlier + size / (size - j) * ave(s$v, data$id, FUN = function(v) c(rep(0, j), head(v, -j)))
    over(plain / 2 + earlier * lagged, s$w, data$id) + if (periods) over(plain / 2, s$w, data$t) else 0
  }
  b <- coef(suppressWarnings(glm.fit(cbind(X, D), data$ill, family = family, control = tight)))[1:2]
  s <- at(b); left <- lm.wfit(D, X, s$w)$residuals; V <- solve(crossprod(left * sqrt(s$w)))
  list(plain = c(b, colSums(s$e) / all), V = V, corrected = function(lags) {
    b <- drop(b + nrow(data) * V %*% bias(s, s$z * left, s$w * left, lags))
    s <- at(b); psi <- lm.wfit(D, s$e1 / s$w, s$w)$fitted.values
    c(b, colSums(s$e) / all - bias(s, s$e2 - psi * s$z, s$e1 - psi * s$w, lags))
  })
}
for (link in c("logit", "probit")) for (periods in c(FALSE, TRUE)) {
  fit <- binary(d, link, periods)
  say(paste(link, periods), fit$plain, fit$V, "analytical", fit$corrected(0), "\n two lags", fit$corrected(2))
}
size <- ave(d$t, d$id, FUN = length); half <- function(rows) binary(d[rows, ], "logit", FALSE)$plain
cat("jackknife", 2 * half(TRUE) - (half(d$t <= ceiling(size / 2)) + half(d$t > floor(size / 2))) / 2, "\n")

# The conditional logit on two long panels, and the quadratic exponential model
long <- clogit(ill ~ x + b + strata(id %% 2), d); say("long panels", coef(long), vcov(long), "ll", long$loglik[2])
spells <- d[size > 1, ]; X <- as.matrix(spells[c("x", "b")])
invisible(capture.output(basic <- cquad_basic(spells$id, spells$ill, X, dyn = TRUE), full <- cquad_ext(spells$id, spells$ill, X)))
for (fit in list(basic, full)) { say("quadratic exponential", fit$coefficients, fit$vcov, "ll", fit$lk); print(names(fit$coefficients)) }

# Canay's two steps
within <- feols(cost ~ x + b | id, spells); effect <- fixef(within)$id[as.character(spells$id)]
cat("Canay", coef(rq(I(cost - effect + mean(effect)) ~ x + b, 0.3, spells)), "\n")
