# The figures of Models/LassoTests.cs. Run it from the repository's root.
suppressMessages(library(glmnet))
options(digits = 12)
f <- transform(read.csv("examples/data/empluk.csv"), n = log(emp), w = log(wage), k = log(capital), ys = log(output))
N <- nrow(f); f$fold <- f$firm %% 5; f$d <- as.numeric(f$k + sin(f$firm * f$year) > 0); f$count <- floor(f$emp)
f$z <- f$w + 0.1 * cos(f$firm * f$year)
x <- with(f, cbind(w, k, ys, year, sector, wk = w * k, kk = k * k))
fit <- function(y, ...) glmnet(x, y, thresh = 1e-22, maxit = 1e8, ...)
slope <- function(model) coef(model)["k", 1]
cat("linear", slope(fit(f$n, lambda = 0.02)), "\n")
cat("weighted", slope(fit(f$n, lambda = 0.02, weights = f$sector)), "\n")
# glmnet rescales the loadings to average one, and scales the outcome.
cat("always", slope(fit(f$n, lambda = 0.02 * 6 / 7, penalty.factor = c(1, 1, 0, 1, 1, 1, 1))), "\n")
s <- sqrt(mean((f$n - mean(f$n))^2))
cat("net", s * slope(fit(f$n / s, lambda = 0.05 / s + 0.05, alpha = 0.05 / s / (0.05 / s + 0.05))), "\n")
cat("logit", slope(fit(f$d, family = "binomial", lambda = 0.01)), "\n")
cat("poisson", slope(fit(f$count, family = "poisson", lambda = 0.2)), "\n")
top <- max(abs(cor(x, f$n))) * s
cv <- cv.glmnet(x, f$n, foldid = f$fold + 1, lambda = top * 1e-4^(0:60 / 99), thresh = 1e-22, maxit = 1e8)
cat("validation at step 30", cv$cvm[30], cv$lambda[30], "\n")

controls <- x[, c("k", "ys", "year", "sector", "kk")]
left <- function(y, fit = rep(TRUE, N)) {
  r <- numeric(N)
  for (j in 0:4) { out <- f$fold == j; r[out] <- y[out] - cbind(1, controls[out, ]) %*% coef(lm(y ~ controls, subset = !out & fit)) }
  r
}
u <- left(f$n); v <- left(f$w); a <- sum(u * v) / sum(v * v); byFold <- function(t) mean(tapply(t, f$fold, mean))
cat("cross-fit", a, sqrt(byFold((v * (u - a * v))^2) / N) / byFold(v * v), mean(tapply(u * v, f$fold, sum) / tapply(v * v, f$fold, sum)), "\n")
r <- left(f$z); cat("cross-fit instrument", sum(u * r) / sum(v * r), "\n")
p <- numeric(N)
for (j in 0:4) p[f$fold == j] <- predict(glm(d ~ w + ys, binomial, f, subset = fold != j, control = list(epsilon = 1e-14)), f[f$fold == j, ], type = "response")
m0 <- f$n - left(f$n, f$d == 0); m1 <- f$n - left(f$n, f$d == 1)
effect <- m1 + f$d / p * (f$n - m1) - m0 - (1 - f$d) / (1 - p) * (f$n - m0)
cat("effect", mean(effect), sqrt(byFold((effect - mean(effect))^2) / N), sum((f$d - (1 - f$d) * p / (1 - p)) * (f$n - m0)) / sum(f$d), "\n")
