# Prints the figures that Models/NonlinearPanelTests.cs holds as literals, and writes their data.
# Run from the repository root: Rscript tests/known-answers/nonlinear-panels.R
# The random effects are integrated numerically, to check the closed forms against their definitions.
suppressMessages({ library(geepack); library(numDeriv) })
show <- function(name, ...) cat(name, ": ", paste(sprintf("%.10g", c(...)), collapse = ", "), "\n", sep = "")
agree <- function(a, b, tolerance = 1e-7) stopifnot(max(abs(c(a) / c(b) - 1)) < tolerance)

set.seed(4)
d <- expand.grid(t = 1:4, id = 1:90)[2:1]
n <- nrow(d); by_panel <- function(values) values[d$id]
d <- within(d, {
  x <- round(rnorm(n), 3); z <- by_panel(round(rnorm(90), 3)); span <- sample(1:3, n, TRUE)
  shared <- by_panel(rgamma(90, 2, 2)); slack <- by_panel(abs(rnorm(90, 0.5, 0.8)))
  count <- rnbinom(n, size = span * exp(0.5 + 0.4 * x - 0.3 * z), prob = by_panel(rbeta(90, 5, 4)))
  yes <- rbinom(n, 1, plogis(0.8 * x - 0.4 * z + 1.5 * log(shared)))
  amount <- round(rgamma(n, 4, 4) * shared * exp(1 + 0.3 * x), 4)
  output <- round(2 + 0.6 * x + 0.3 * z - slack * exp(0.1 * (4 - t)) + rnorm(n, 0, 0.3), 4)
})
d <- d[d$t <= by_panel(sample(1:4, 90, TRUE, c(1, 1, 2, 6))), c("id", "t", "x", "z", "span", "count", "yes", "amount", "output")]
write.csv(d, "tests/PureEcon.Tests/Fixtures/panel-outcomes.csv", row.names = FALSE, quote = FALSE)
panels <- split(d, d$id); G <- length(panels)

# ---- Estimating equations. Stata's sandwich has G / (G - 1), and its scale is one for discrete families. ----
gee <- function(name, formula, family, corstr, discrete) {
  fit <- geeglm(formula, family, d, id = id, corstr = corstr, control = geese.control(epsilon = 1e-13, maxit = 200))$geese
  order <- c(2, 3, 1)
  show(paste(name, "b"), fit$beta[order])
  show(paste(name, "se"), sqrt(diag(fit$vbeta.naiv) / if (discrete) fit$gamma else 1)[order])
  show(paste(name, "robust"), sqrt(diag(fit$vbeta) * G / (G - 1))[order])
  show(paste(name, "first correlation"), fit$alpha[1])
}
gee("logit", yes ~ x + z, binomial(), "exchangeable", TRUE)
gee("probit", yes ~ x + z, binomial("probit"), "unstructured", TRUE)
gee("poisson", count ~ x + z + offset(log(span)), poisson(), "exchangeable", TRUE)
gee("gamma", amount ~ x + z, Gamma("log"), "exchangeable", FALSE)

# ---- Likelihoods ----
maximize <- function(name, term, start) {
  terms <- function(p) sapply(panels, term, p = p); total <- function(p) sum(terms(p))
  p <- optim(start, total, method = "BFGS", control = list(fnscale = -1, reltol = 1e-12, maxit = 500))$par
  for (step in 1:3) { V <- solve(-hessian(total, p)); p <- p + drop(V %*% grad(total, p)) }
  show(paste(name, "b"), p); show(paste(name, "se"), sqrt(diag(V))); show(paste(name, "ll"), total(p))
  show(paste(name, "robust"), sqrt(diag(V %*% crossprod(jacobian(terms, p)) %*% V) * G / (G - 1)))
  p
}
index <- function(a, p) p[1] * a$x + p[2] * a$z + p[3]
integral <- function(f, upper = Inf) integrate(Vectorize(f), 0, upper, rel.tol = 1e-11, abs.tol = 0)$value
first <- panels[[1]]

gamma_term <- function(a, p) {
  m <- a$span * exp(index(a, p)); k <- exp(-p[4]); Y <- sum(a$count)
  lgamma(k + Y) - lgamma(k) + k * log(k) - (k + Y) * log(k + sum(m)) + sum(a$count * log(m) - lfactorial(a$count))
}
p <- maximize("gamma effect", gamma_term, c(0, 0, 0, 0))
joint <- function(v) prod(dpois(first$count, v * first$span * exp(index(first, p)))) * dgamma(v, exp(-p[4]), exp(-p[4]))
agree(log(integral(joint)), gamma_term(first, p))
show("gamma effect: u of the first panel", log(integral(function(v) v * joint(v)) / integral(joint)))
show("pooled Poisson ll", logLik(glm(count ~ x + z + offset(log(span)), poisson, d)))

beta_term <- function(a, p) {
  m <- a$span * exp(index(a, p)); r <- exp(p[4]); s <- exp(p[5])
  lbeta(r + sum(m), s + sum(a$count)) - lbeta(r, s) + sum(lgamma(m + a$count) - lgamma(m) - lfactorial(a$count))
}
p <- maximize("beta effect", beta_term, c(0, 0, 0, 1, 1))
m <- first$span * exp(index(first, p)); prior <- function(q) dbeta(q, exp(p[4]), exp(p[5]))
joint <- function(q) prod(dnbinom(first$count, m, q)) * prior(q)
agree(log(integral(joint, 1)), beta_term(first, p))
show("beta effect: mean, P(2) and u of the first row",
     integral(function(q) m[1] * (1 - q) / q * prior(q), 1), integral(function(q) dnbinom(2, m[1], q) * prior(q), 1),
     log(integral(function(q) (1 - q) / q * joint(q), 1) / integral(joint, 1)))

# Battese and Coelli (1992), in lnsigma2, lgtgamma, mu and eta.
shares <- function(a, p) exp((if (length(p) > 6) p[7] else 0) * (max(a$t) - a$t))
frontier_term <- function(a, p) {
  s2 <- exp(p[4]); g <- plogis(p[5]); mu <- p[6]; h <- shares(a, p); e <- a$output - index(a, p); T <- nrow(a)
  spread <- 1 + (sum(h^2) - 1) * g; before <- mu / sqrt(g * s2)
  after <- (mu * (1 - g) - g * sum(h * e)) / sqrt(g * (1 - g) * s2 * spread)
  -(T * log(2 * pi * s2) + (T - 1) * log(1 - g) + log(spread) + before^2 - after^2 + sum(e^2) / ((1 - g) * s2)) / 2 +
    pnorm(after, log.p = TRUE) - pnorm(before, log.p = TRUE)
}
invisible(maximize("invariant frontier", frontier_term, c(0.6, 0.3, 2, 0, 1, 0.3)))
p <- maximize("decaying frontier", frontier_term, c(0.6, 0.3, 2, 0, 1, 0.3, 0))
su <- sqrt(exp(p[4]) * plogis(p[5])); sv <- sqrt(exp(p[4]) * plogis(-p[5])); h <- shares(first, p)
joint <- function(u) prod(dnorm(first$output - index(first, p) + h * u, 0, sv)) * dnorm(u, p[6], su) / pnorm(p[6] / su)
agree(log(integral(joint, 10)), frontier_term(first, p))
given <- function(f) integral(function(u) f(h[1] * u) * joint(u), 10) / integral(joint, 10)
show("decaying frontier: u, m and te of the first row", given(identity),
     h[1] * optimize(function(u) log(joint(u)), c(0, 3), maximum = TRUE, tol = 1e-10)$maximum, given(function(u) exp(-u)))

moves <- do.call(rbind, lapply(panels, function(a) cbind(head(a$yes, -1), a$yes[-1])))
show("transitions", t(table(moves[, 1], moves[, 2])))
