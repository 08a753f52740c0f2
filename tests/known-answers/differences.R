# Known answers for differences in differences and local effects, from lm, sandwich and formulas written out. Run from the project's root.
library(sandwich)
show <- function(name, ...) cat(name, ": [", paste(signif(c(...), 10), collapse = ", "), "]\n", sep = "")
f <- read.csv("examples/data/empluk.csv")
f$n <- log(f$emp)
f$ever <- f$firm %% 2
f$d <- f$ever * (f$year >= 1980)
clustered <- function(name, formula, terms) {
  fit <- lm(update(formula, ~ . + factor(year) + factor(firm)), f)
  v <- vcovCL(fit, ~firm, type = "HC1")[terms, terms, drop = FALSE]
  b <- coef(fit)[terms]
  show(name, b, sqrt(diag(v)), b %*% solve(v, b) / length(b))
}
clustered("two-way", n ~ d + wage, 2)
clustered("linear trends", n ~ I((ever - d) * year) + I(d * year) + d + wage, 2)
clustered("leads", n ~ I(ever * (year >= 1977)) + I(ever * (year >= 1978)) + I(ever * (year >= 1979)) + d + wage, 2:4)
clustered("events", n ~ I(ever * (year <= 1978)) + I(d * (year == 1980)) + I(d * (year > 1980)) + wage, 2:4)

# Callaway and Sant'Anna's overall effect is a function of the firms' weights, whose derivatives are the influences.
wide <- with(f, tapply(n, list(firm, year), sum))
start <- c(Inf, 4, 6)[1:140 %% 3 + 1]
overall <- function(w) {
  cells <- subset(expand.grid(g = c(4, 6), t = 2:9), t >= g)
  effects <- mapply(function(g, t) {
    change <- wide[, t] - wide[, g - 1]
    weighted.mean(change[start == g], w[start == g], na.rm = TRUE) - weighted.mean(change[start > t], w[start > t], na.rm = TRUE)
  }, cells$g, cells$t)
  weighted.mean(effects, sapply(cells$g, function(g) sum(w[start == g])))
}
by_influence <- function(name, statistic, n) {
  slopes <- sapply(1:n, function(i) (statistic(1 + 1e-4 * (1:n == i)) - statistic(1 - 1e-4 * (1:n == i))) / 2e-4)
  show(name, statistic(rep(1, n)), sqrt(sum(slopes^2)))
}
by_influence("staggered", overall, 140)

s <- read.csv("tests/PureEcon.Tests/Fixtures/trial.csv")
score <- function(formula, w) fitted(glm(formula, quasibinomial, cbind(s, weight = w), weights = weight, control = list(epsilon = 1e-14)))
by_influence("compliers", function(w) {
  offered <- s$x > 0
  p <- score(x > 0 ~ z, w)
  kappa <- w * (1 - s$d * (1 - offered) / (1 - p) - (1 - s$d) * offered / p)
  X <- cbind(s$d, s$z, 1)
  solve(crossprod(X, kappa * X), crossprod(X, kappa * s$y))[1]
}, 300)
by_influence("marginal effect at 0.3", function(w) {
  p <- score(d ~ x + z, w)
  b <- coef(lm(s$y ~ s$z + p + I(p * s$z) + I(p^2), weights = w))
  b[3] + b[4] * weighted.mean(s$z, w) + 2 * b[5] * 0.3
}, 300)
