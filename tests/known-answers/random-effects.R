# The figures of Models/RandomEffectTests.cs. Run it from the repository's root.
suppressMessages({ library(lme4); library(ordinal) })
options(digits = 10)
d <- transform(read.csv("examples/data/empluk.csv"), w = log(wage), k = log(capital), staff = ceiling(emp), t = (year - 1980) / 4)
d <- transform(d, high = as.integer(wage > 24), band = (output > 100) + (output > 107))
tight <- glmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10), tolPwrss = 1e-12)
show <- function(name, fit) cat(name, "ll", logLik(fit), "b", fixef(fit), "se", sqrt(diag(vcov(fit))), "var", as.data.frame(VarCorr(fit))$vcov, "\n")
logit <- glmer(high ~ k + t + (1 | firm), d, binomial, nAGQ = 100, control = tight)
show("logit", logit)
cat("first mode", ranef(logit)$firm[1, 1], "\n")
show("nested, Laplace", glmer(high ~ k + t + (1 | sector / firm), d, binomial, control = tight))
show("slopes, Laplace", glmer(staff ~ w + t + (t | sector), d, poisson, control = tight))
ordered <- clmm(factor(band) ~ w + t + (1 | firm), data = d, link = "probit", nAGQ = 25)
cat("ordered ll", logLik(ordered), "b", coef(ordered), "var", unlist(VarCorr(ordered)), "\n")
d$n <- log(d$emp)
exact <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12))
for (reml in c(FALSE, TRUE)) show(paste("linear, REML", reml), lmer(n ~ w + t + (1 | sector) + (t | sector:firm), d, REML = reml, control = exact))
cat("pooled REML", logLik(lm(n ~ w + t, d), REML = TRUE), "\n")

# A firm effect that a count and a logit share, integrated on a fine grid. These are the figures of Models/GeneralizedStructuralTests.cs.
d$ys <- log(d$output); grid <- seq(-5, 5, by = 0.01)
shared <- function(b) {
  u <- outer(rep(exp(b[6] / 2), nrow(d)), grid)
  rows <- dpois(d$staff, exp(b[1] * (d$ys - 4.6) + b[2] + u), log = TRUE) + plogis((2 * d$high - 1) * (b[3] * (d$ys - 4.6) + b[4] + b[5] * u), log.p = TRUE)
  sum(log(exp(rowsum(rows, d$firm)) %*% (0.01 * dnorm(grid))))
}
b <- c(0.7, 1.3, -1, 0.1, -0.05, 0.3)
for (i in 1:6) { information <- -numDeriv::hessian(shared, b, method.args = list(d = 0.01, r = 2)); b <- b + solve(information, numDeriv::grad(shared, b)) }
cat("shared", shared(b), b[5], sqrt(solve(information)[5, 5]), "\n")
