# The figures of Likelihood/LikelihoodTests.cs. Run it from the repository's root.
suppressMessages({ library(MASS); library(sandwich); library(survival) })
options(digits = 12)
d <- transform(read.csv("examples/data/empluk.csv"), w = log(wage), k = log(capital), big = as.integer(emp > 3), staff = floor(emp))
tight <- glm.control(epsilon = 1e-14, maxit = 200)
show <- function(name, fit, v) cat(name, coef(fit)[["w"]], sqrt(v["w", "w"]), logLik(fit), "\n")

logit <- glm(big ~ w + k, binomial, d, control = tight)
show("logit", logit, vcov(logit))
show("logit, clustered", logit, vcovCL(logit, d$firm, type = "HC0"))
show("logit, outer product", logit, vcovOPG(logit))
cat("null", logLik(update(logit, . ~ 1)), "\n")
for (link in c("probit", "cloglog")) {
  fit <- suppressWarnings(glm(big ~ w + k, binomial(link), d, control = tight))
  cat(link, coef(fit)[["w"]], logLik(fit), "\n")
}
poisson <- glm(staff ~ w + k + offset(log(output)), "poisson", d, control = tight)
show("poisson, robust", poisson, sandwich(poisson) * nrow(d) / (nrow(d) - 1))
nb <- glm.nb(staff ~ w + k, d, control = tight)
cat("NB2", coef(nb)[["w"]], 1 / nb$theta, logLik(nb), "\n")
tobit <- survreg(Surv(pmax(log(emp), 0), emp > 1, type = "left") ~ w + k, d, dist = "gaussian", rel.tolerance = 1e-13)
show("censored normal", tobit, vcov(tobit)); cat("sigma", tobit$scale, "\n")
