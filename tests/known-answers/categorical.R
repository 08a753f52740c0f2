# The figures of Likelihood/CategoricalTests.cs and Likelihood/NonlinearSystemTests.cs. Run it from the repository's root.
suppressMessages({ library(VGAM); library(ordinal); library(numDeriv) })
d <- transform(read.csv("examples/data/empluk.csv"), w = log(wage), k = log(capital), ys = log(output),
               size = 1 + (emp > 1) + (emp > 3) + (emp > 10), big = as.integer(emp > 3), n = log(emp))
show <- function(name, ...) cat(name, format(c(...), digits = 12), "\n")
row <- function(name, fit, term) show(name, coef(fit)[[term]], sqrt(vcov(fit)[term, term]), logLik(fit))

multinomial <- vglm(factor(size) ~ w + k, multinomial(refLevel = 2), d, epsilon = 1e-13)
row("mlogit 4:w", multinomial, "w:3")
X <- cbind(1, d$w, d$k)
slope <- function(b) { B <- cbind(matrix(b, 3, byrow = TRUE), 0)[, c(1, 4, 2, 3)]; P <- prop.table(exp(X %*% B), 1); mean(P[, 3] * (B[2, 3] - P %*% B[2, ])) }
g <- grad(slope, coef(multinomial))
show("slope of P(3) in w", slope(coef(multinomial)), sqrt(g %*% vcov(multinomial) %*% g))

tight <- clm.control(gradTol = 1e-10)
for (link in c("logit", "probit", "cloglog")) row(link, clm(factor(size) ~ w + k, data = d, link = link, control = tight), "w")
row("cut2", clm(factor(size) ~ w + k, data = d, control = tight), "2|3")
row("twenty categories", clm(factor(pmin(floor(emp), 19)) ~ w + k, data = d, control = tight), "w")
row("scale", clm(factor(size) ~ k, scale = ~sector, data = d, link = "probit", control = tight), "sector")
# clm's nominal effects have the opposite sign.
row("partly parallel", clm(factor(size) ~ k, nominal = ~w, data = d, control = tight), "2|3.w")

# Likelihoods that no package here has, by Newton's method on extrapolated differences.
maximize <- function(name, f, start, at) {
  b <- optim(start, f, method = "BFGS", control = list(fnscale = -1, maxit = 1000))$par
  for (i in 1:4) { H <- hessian(f, b, method.args = list(d = 0.02)); b <- b - solve(H, grad(f, b)) }
  show(name, b[at], sqrt(solve(-H)[at, at]), f(b))
}
inflated <- function(F) function(b) {
  cuts <- c(-Inf, b[4:6], Inf); p <- F(b[2] + b[3] * d$w)
  sum(log((d$size == 1) * (1 - p) + p * pmax(F(cuts[d$size + 1] - b[1] * d$k) - F(cuts[d$size] - b[1] * d$k), 1e-300)))
}
maximize("zioprobit inflate:w", inflated(pnorm), c(1.5, 5, -1, -3, -0.5, 1.5), 3)
maximize("ziologit k", inflated(plogis), c(2.5, 10, -2, -5, -1, 2.5), 1)
# The trapezoid rule, which converges geometrically for these integrands.
maximize("mprobit 4:k", function(b) {
  V <- cbind(1, d$k) %*% cbind(b[1:2], 0, b[3:4], b[5:6]); own <- V[cbind(seq_len(nrow(d)), d$size)]
  sum(log(rowSums(sapply(seq(-9, 9, 0.4), function(e) 0.4 * dnorm(e) * exp(rowSums(pnorm(e + own - V, log.p = TRUE))) / pnorm(e)))))
}, c(-2.6, -1.4, 0.5, 2, -0.8, 3.7), 6)

# big = normal(a + b k), n = c + b k + e w: Gauss-Newton on the stacked and whitened system.
parts <- function(b) { z <- b[1] + b[2] * d$k
  list(U = cbind(d$big - pnorm(z), d$n - b[3] - b[2] * d$k - b[4] * d$w), J = rbind(dnorm(z) * cbind(1, d$k, 0, 0), cbind(0, d$k, 1, d$w))) }
N <- nrow(d); times <- function(W, M) { M <- as.matrix(M); a <- M[1:N, , drop = FALSE]; b <- M[-(1:N), , drop = FALSE]; rbind(W[1, 1] * a + W[1, 2] * b, W[2, 1] * a + W[2, 2] * b) }
gls <- function(b, W) { for (i in 1:60) b <- with(parts(b), b + drop(solve(crossprod(J, times(W, J)), crossprod(J, times(W, c(U)))))); b }
errors <- function(b) crossprod(parts(b)$U) / N
bread <- function(b, W) with(parts(b), solve(crossprod(J, times(W, J))))
b <- gls(numeric(4), diag(2)); A <- bread(b, diag(2))
show("unweighted", b[2], sqrt((A %*% solve(bread(b, errors(b))) %*% A)[2, 2]))
W <- solve(errors(b)); b <- gls(b, W); A <- bread(b, W)
scores <- with(parts(b), rowsum(J * drop(times(W, c(U))), rep(d$firm, 2)))
show("two steps", b[2], sqrt(A[2, 2]), sqrt((A %*% crossprod(scores) %*% A)[2, 2]), sqrt(errors(b)[2, 2]))
for (i in 1:30) b <- gls(b, solve(errors(b)))
show("iterated", b[2], sqrt(bread(b, solve(errors(b)))[2, 2]), -N * (1 + log(2 * pi)) - N / 2 * log(det(errors(b))))
