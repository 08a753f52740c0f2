# The figures of Models/DistributionalTests.cs. Run it from the repository's root.
suppressMessages({ library(quantreg); library(survival) })
options(digits = 12)
f <- transform(read.csv("examples/data/empluk.csv"), n = log(emp), w = log(wage), k = log(capital), ys = log(output))
f <- transform(f, d = as.numeric(k > 0), z = as.numeric(k + sin(firm * year) > 0), g = as.numeric(sector > 4))
N <- nrow(f)
pct <- function(y, q) unname(quantile(y, q, type = 2))
weighted <- function(y, w, q) sort(y)[which(cumsum(w[order(y)]) >= q * sum(w))[1]]
binary <- function(formula, data, link = "logit") suppressWarnings(glm(formula, binomial(link), data, control = list(epsilon = 1e-13, maxit = 100)))

fit <- rq(n ~ k + w, 0.25, f); e <- resid(fit); x <- model.matrix(~ k + w, f)
h <- diff(qnorm(0.25 + c(-1, 1) * bandwidth.rq(0.25, N))) * min(sd(e), diff(pct(e, c(0.25, 0.75))) / 1.34)
bread <- solve(crossprod(x * sqrt(dnorm(e, 0, h))))
cat("normal kernel", sqrt((bread %*% crossprod(x * (0.25 - (e <= 1e-12))) %*% bread)[2, 2]), "\n")

Q <- pct(f$n, 0.25)
h <- 0.9 * min(sd(f$n), diff(pct(f$n, c(0.25, 0.75))) / 1.349) * N^-0.2
rif <- lm(I(Q + (0.25 - (n < Q)) / mean(dnorm(n, Q, h))) ~ w + k, f)
x <- model.matrix(rif); bread <- solve(crossprod(x))
cat("rif", coef(rif)["w"], sqrt((bread %*% crossprod(x * resid(rif)) %*% bread)[2, 2] * N / (N - 3)), "\n")

centred <- function(z, p) { u <- (z - p) / (p * (1 - p)); u - mean(u) }
u <- centred(f$d, fitted(binary(d ~ w, f)))
cat("everyone", weighted(f$n[f$d == 1], u[f$d == 1], 0.25) - weighted(f$n[f$d == 0], -u[f$d == 0], 0.25), "\n")
p <- fitted(binary(z ~ w, f)); u <- centred(f$z, p); ys <- sort(unique(f$n))
inverse <- function(step) ys[sum(sapply(ys, function(y) sum(step[f$n <= y])) / sum(f$d * u) <= 0.25)]
cat("compliers", inverse(f$d * u) - inverse((f$d - 1) * u), mean(f$d * u), "\n")
f$kappa <- with(f, 1 - d * (1 - z) / (1 - p) - (1 - d) * z / p)
f$fit <- fitted(lm(kappa ~ d * (n + w), f))
cat("aai", coef(rq(n ~ d + w, 0.25, f[f$fit > 0, ], weights = fit))["d"], "\n")

f$fit <- fitted(lm(k ~ w + z, f))
cat("inverse", uniroot(function(a) coef(rq(I(n - a * k) ~ fit + w, 0.25, f))["fit"], c(0, 2), tol = 1e-13)$root, "\n")
W <- cbind(1, f$k, f$w); Z <- cbind(1, f$fit, f$w)
errors <- function(t) drop((f$n - W %*% t[1:3]) / (W %*% t[4:6]))
moments <- function(t) c(crossprod(Z, errors(t)), crossprod(Z, abs(errors(t)) - 1))
t <- c(solve(crossprod(Z, W), crossprod(Z, f$n)), 0.4, 0, 0)
for (i in 1:200) t <- t - 0.5 * solve(sapply(1:6, function(j) (moments(t + 1e-7 * (1:6 == j)) - moments(t)) / 1e-7), moments(t))
cat("location-scale", t[2] + t[5] * quantile(errors(t), 0.25, type = 1), "\n")

# The characteristics' part at the median: group 0's model on its own rows, less on group 1's.
a <- f[f$g == 0, ]; b <- f[f$g == 1, ]; grid <- (1:20 - 0.5) / 20
part <- function(name, median) cat(name, median(a) - median(b), "\n")
ols <- lm(n ~ w + k, a); spread <- lm(log(resid(ols)^2) ~ w + k, a)
part("loc", function(r) pct(outer(predict(ols, r), pct(resid(ols), grid), "+"), 0.5))
part("locsca", function(r) pct(predict(ols, r) + outer(exp(predict(spread, r) / 2), pct(resid(ols) / exp(fitted(spread) / 2), grid)), 0.5))
part("qr", function(r) pct(predict(rq(n ~ w + k, grid, a), r), 0.5))
cuts <- pct(a$n, grid)
for (link in c("logit", "probit"))
  part(link, function(r) cuts[1 + sum(sapply(cuts, function(y) mean(predict(binary(I(n <= y) ~ w + k, a, link), r, "response"))) < 0.5)])
cox <- coxph(Surv(emp) ~ w + k, a, ties = "breslow"); base <- basehaz(cox, centered = FALSE)
part("cox", function(r) cuts[1 + sum(sapply(cuts, function(y) mean(1 - exp(-max(base$hazard[log(base$time) <= y]) * exp(cbind(r$w, r$k) %*% coef(cox))))) < 0.5)])
