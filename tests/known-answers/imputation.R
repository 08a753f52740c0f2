# The figures of Models/ImputationTests.cs, from mice (with mitml) and from a likelihood written out. Run it from the repository's root.
suppressMessages(library(mice))
options(digits = 12)
m <- read.csv("examples/data/mroz.csv")[1:60, ]
row <- seq_len(nrow(m))
gaps <- transform(m, education = ifelse(row %% 3 == 0, NA, education), experience = ifelse(row %% 4 == 0, NA, experience))

# Five fixed imputations, which the test builds by the same formula.
completed <- lapply(1:5, function(k) transform(gaps,
  education = ifelse(is.na(education), 12 + 3 * sin(row * k), education),
  experience = ifelse(is.na(experience), 11 + 8 * cos(row + k * k), experience)))
fits <- function(f, ...) as.mira(lapply(completed, function(d) glm(f, data = d, control = list(epsilon = 1e-14), ...)))
full <- fits(wage ~ education + experience + age)
print(pool(full)$pooled[, c("term", "estimate", "t", "df", "riv")])
print(D1(full, fits(wage ~ age), dfcom = 56)$result)
print(pool(fits(oldkids ~ education + age, family = poisson), dfcom = Inf)$pooled[, c("term", "estimate", "t", "df", "fmi")])

# The maximum that EM should reach: two normal variables given age, less the terms in 2 pi.
y <- cbind(gaps$education, gaps$experience); x <- cbind(1, gaps$age - 40)
sigma <- function(p) tcrossprod(matrix(c(exp(p[5]), p[6], 0, exp(p[7])), 2))
loglik <- function(p) sum(sapply(row, function(i) {
  seen <- !is.na(y[i, ]); if (!any(seen)) return(0)
  e <- (y[i, ] - x[i, ] %*% matrix(p[1:4], 2))[seen]; s <- sigma(p)[seen, seen, drop = FALSE]
  -(log(det(s)) + sum(e * solve(s, e))) / 2
}))
best <- optim(c(12, 0, 12, 0, 1, 0, 2), loglik, method = "BFGS", control = list(fnscale = -100, reltol = 1e-16, ndeps = rep(1e-5, 7), maxit = 1000))
cat("log likelihood", best$value, "slopes", best$par[c(2, 4)], "covariance", sigma(best$par)[c(1, 2, 4)], "\n")
