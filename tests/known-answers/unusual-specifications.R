# Known answers for tests/PureEcon.Tests/Likelihood/UnusualSpecificationTests.cs. Run from the repository's root.
options(digits = 12)
firms <- read.csv("examples/data/empluk.csv")
staff <- floor(firms$emp)
w <- log(firms$wage)

maximize <- function(terms, start) {
  x <- cbind(1, w - mean(w))
  loss <- function(b) -sum(terms(exp(drop(x %*% b))))
  b <- optim(start, loss, control = list(reltol = 1e-16, maxit = 5000))$par
  c(slope = b[2], se = sqrt(solve(optimHess(b, loss, control = list(ndeps = c(1e-4, 1e-4))))[2, 2]), ll = -loss(b))
}

# A Poisson count censored far into its upper tail, and one truncated at a large limit.
print(maximize(function(m) ifelse(staff >= 60, ppois(59, m, FALSE, TRUE), dpois(staff, m, TRUE)), c(2, 0)))
print(maximize(function(m) dpois(staff + 300, m, TRUE) - ppois(299, m, FALSE, TRUE), c(5.5, 0)))

# The negative binomial of counts in the tens of millions.
print(summary(MASS::glm.nb(round(firms$emp * 1e7) ~ w))$coefficients)
