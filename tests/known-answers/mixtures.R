# The fixture and the figures of MixtureTests. Run it from the repository's root.
suppressMessages(library(flexmix))
set.seed(23)
n <- 500
d <- data.frame(x = round(rnorm(n), 3), z = round(rnorm(n), 3), w = sample(1:3, n, TRUE))
high <- runif(n) < plogis(-0.3 + 0.8 * d$z)
d$count <- rpois(n, exp(ifelse(high, 2 + 0.2 * d$x, 0.3 + 0.5 * d$x)))
d$level <- round(rnorm(n, ifelse(high, 3 - d$x, 0.5 * d$x), ifelse(high, 1.2, 0.6)), 3)
d$cost <- signif(rgamma(n, 4, 4 / exp(ifelse(high, 2 + 0.1 * d$x, 0.4 * d$x))), 4)
d$part <- round(rbeta(n, 6 * plogis(0.5 * d$x), 6 * plogis(-0.5 * d$x)), 5)
write.csv(d, "tests/PureEcon.Tests/Fixtures/mixtures.csv", row.names = FALSE)

show <- function(name, values) cat(name, ": ", paste(signif(values, 10), collapse = ", "), "\n", sep = "")
tight <- list(tolerance = 1e-15, iter.max = 5000)
mix <- function(formula, model, ...) flexmix(formula, d, cluster = 1 + high, model = model, control = tight, ...)
counts <- FLXMRglm(family = "poisson")

fit <- mix(count ~ x, counts)
show("poisson", c(parameters(fit)[2:1, ], qlogis(prior(fit)[2]), fit@logLik))
show("errors", sqrt(diag(refit(fit)@vcov))[c(2, 1, 4, 3, 5)])
show("posteriors", posterior(fit)[1:3, 2])

fit <- mix(count ~ x, counts, concomitant = FLXPmultinom(~z))
show("shares", c(parameters(fit)[2:1, ], parameters(fit, which = "concomitant")[2:1, 2], fit@logLik))

fit <- mix(count ~ x, counts, weights = d$w)
show("weighted", c(parameters(fit)[2:1, ], qlogis(prior(fit)[2]), fit@logLik))

fit <- mix(count ~ 1, FLXMRglmfix(family = "poisson", fixed = ~x))
show("common slope", c(parameters(fit), qlogis(prior(fit)[2]), fit@logLik))

# flexmix does not take its dispersions to the maximum, so these likelihoods are written out.
maximum <- function(name, start, terms) {
  objective <- function(b) -sum(terms(b))
  for (round in 1:3)
    start <- optim(start, objective, method = "BFGS", control = list(reltol = 1e-16, ndeps = rep(1e-5, length(start))))$par
  show(name, c(start, -objective(start)))
  show("errors", sqrt(diag(solve(optimHess(start, objective)))))
}
gamma <- function(b) dgamma(d$cost, exp(-2 * b[3]), exp(-2 * b[3] - b[1] * d$x - b[2]))
normal <- function(b) dnorm(d$level, b[1] * d$x + b[2], exp(b[3]))
maximum("two outcomes", c(0.4, 0, -0.7, 0.5, 0, -0.5, 0.1, 2, -0.7, -1, 3, 0.2, 0), function(b)
  log(plogis(-b[13]) * gamma(b[1:3]) * normal(b[4:6]) + plogis(b[13]) * gamma(b[7:9]) * normal(b[10:12])))
maximum("beta", c(0.5, 0, 2), function(b)
  dbeta(d$part, exp(b[3]) * plogis(b[1] * d$x + b[2]), exp(b[3]) * plogis(-b[1] * d$x - b[2]), log = TRUE))
