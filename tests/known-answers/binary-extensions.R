# The figures of Models/BinaryExtensionTests.cs. Run it from the repository's root.
options(digits = 10)
d <- transform(read.csv("examples/data/empluk.csv"), w = log(wage), k = log(capital), ys = log(output), big = as.integer(emp > 3))
d <- transform(d, s = sector - 5, t = year - 1980, ys = ys - 4.6)
n <- nrow(d); q <- 2 * d$big - 1
tight <- glm.control(epsilon = 1e-14, maxit = 200)
probit <- function(x) suppressWarnings(glm.fit(x, d$big, family = binomial("probit"), control = tight))$coefficients
slopes <- function(f, b, h = 1e-4) sapply(seq_along(b), function(j) {
  e <- h * (seq_along(b) == j)
  (8 * (f(b + e) - f(b - e)) - f(b + 2 * e) + f(b - 2 * e)) / (12 * h)
})
maximize <- function(terms, b) {
  total <- function(b) sum(terms(b)); gradient <- function(b) slopes(total, b)
  b <- optim(b, total, gradient, method = "BFGS", control = list(fnscale = -n, maxit = 2000, reltol = 1e-14))$par
  for (i in 1:3) { v <- solve(-slopes(gradient, b)); b <- b + drop(v %*% gradient(b)) }
  list(b = b, v = v, ll = total(b))
}
wald <- function(b, v, j) drop(b[j] %*% solve(v[j, j], b[j]))

X <- cbind(d$w, d$k, 1)
plain <- sum(pnorm(q * X %*% probit(X), log.p = TRUE))
het <- maximize(function(b) pnorm(q * X %*% b[1:3] / exp(b[4] * d$s), log.p = TRUE), c(probit(X), 0))
cat("heteroskedastic: w, se, s, ll, LR", het$b[1], sqrt(het$v[1, 1]), het$b[4], het$ll, 2 * (het$ll - plain), "\n")

# The joint likelihood, from the partitioned normal distribution. The endogenous regressors are the first of X.
Z <- cbind(d$k, d$s, d$t, d$ys, 1)
joint <- function(X, Z, p) {
  Y <- X[, 1:p, drop = FALSE]; first <- qr.solve(Z, Y); k <- ncol(X); m <- length(first); pairs <- p * (p + 1) / 2
  maximize(function(b) {
    R <- diag(p + 1); R[lower.tri(R)] <- tanh(b[k + m + 1:pairs]); R <- R + t(R) - diag(p + 1)
    if (min(eigen(R)$values) <= 0) return(-1e10)
    sd <- c(1, exp(tail(b, p))); S <- R * outer(sd, sd); V <- Y - Z %*% matrix(b[k + 1:m], ncol = p)
    P <- solve(S[-1, -1]); g <- P %*% S[-1, 1]
    pnorm(q * (X %*% b[1:k] + V %*% g) / sqrt(1 - sum(g * S[-1, 1])), log.p = TRUE) -
      rowSums((V %*% P) * V) / 2 + log(det(P)) / 2 - p * log(2 * pi) / 2
  }, c(probit(X), first, rep(0, pairs), log(apply(Y - Z %*% first, 2, sd))))
}
one <- joint(X, Z, 1)
cat("joint: w, se, rho, ll, Wald", one$b[1], sqrt(one$v[1, 1]), tanh(one$b[9]), one$ll, wald(one$b, one$v, 9), "\n")
two <- joint(cbind(d$w, d$ys, d$k, 1), Z[, -4], 2)
cat("two regressors: w, se, rho, ll, Wald", two$b[1], sqrt(two$v[1, 1]), tanh(two$b[15]), two$ll, wald(two$b, two$v, 13:14), "\n")

first <- qr.solve(Z, d$w); v <- drop(d$w - Z %*% first); control <- probit(cbind(X, v))
reduced <- maximize(function(b) pnorm(q * cbind(Z, v) %*% b, log.p = TRUE), unname(probit(cbind(Z, v))))
O <- reduced$v[1:5, 1:5] + (reduced$b[6] - control[1])^2 * sum(v^2) / (n - 5) * solve(crossprod(Z))
D <- qr.solve(Z, X); V <- solve(t(D) %*% solve(O, D))
cat("two-step: w, se", (V %*% t(D) %*% solve(O, reduced$b[1:5]))[1], sqrt(V[1, 1]), "\n")

moments <- function(b) {
  v <- drop(d$w - Z %*% b[5:9]); z <- drop(q * cbind(X, v) %*% b[1:4])
  cbind(q * exp(dnorm(z, log = TRUE) - pnorm(z, log.p = TRUE)) * cbind(X, v), v * Z)
}
bread <- solve(slopes(function(b) colSums(moments(b)), c(control, first)))
cat("control function: w, se", control[1], sqrt((bread %*% crossprod(moments(c(control, first))) %*% t(bread))[1, 1]), "\n")

U <- cbind(d$w, d$ys); U <- U %*% solve(chol(cov(U))); late <- as.integer(d$year > 1980)
local <- function(i, h, lambda, out) {
  u <- sweep(U, 2, U[i, ]); weight <- apply(pmax(1 - (u / h)^2, 0), 1, prod) * lambda^(late != late[i])
  if (out) weight[i] <- 0
  plogis(glm.fit(cbind(1, u, late - late[i]), d$big, weight, family = quasibinomial(), control = tight)$coefficients[1])
}
for (h in c(4, 6)) cat("local: h, mse, first row", h, mean((d$big - sapply(1:n, local, h, 0.5, TRUE))^2), local(1, h, 0.5, FALSE), "\n")
