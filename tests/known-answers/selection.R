# Writes Fixtures/selection.csv, and prints the figures of Models/SelectionTests.cs. Run it from the repository's root.
# Each copula is only its distribution function here, which R differentiates.
options(digits = 10)
set.seed(19)
n <- 400
d <- data.frame(x = rnorm(n), z = rnorm(n), g = rep(1:50, 8))
u <- rnorm(n); e <- 0.5 * u + sqrt(0.75) * rnorm(n); e0 <- -0.3 * u + sqrt(0.91) * rnorm(n)
d$s <- as.integer(0.4 + 0.5 * d$x + 0.9 * d$z + u > 0)
d$y <- ifelse(d$s == 1, 1 + 0.7 * d$x + 0.8 * e, NA)
d$both <- ifelse(d$s == 1, d$y, 0.2 * d$x + 1.2 * e0)
d$b <- as.integer(0.2 + 0.6 * d$x + e > 0)
d$o <- ifelse(d$s == 1, findInterval(0.6 * d$x + e, c(-0.5, 0.3, 1.2)), NA)
d$c <- ifelse(d$s == 1, rpois(n, exp(0.3 + 0.4 * d$x + 0.6 * e)), NA)
d <- round(d, 4)
write.csv(d, "tests/PureEcon.Tests/Fixtures/selection.csv", row.names = FALSE, na = "", quote = FALSE)

slopes <- function(f, b, h = 1e-3) sapply(seq_along(b), function(j) {
  e <- h * (seq_along(b) == j)
  (8 * (f(b + e) - f(b - e)) - f(b + 2 * e) + f(b - 2 * e)) / (12 * h)
})
maximize <- function(name, terms, b) {
  total <- function(b) sum(terms(b)); gradient <- function(b) slopes(total, b)
  b <- suppressWarnings(optim(b, total, gradient, method = "BFGS", control = list(fnscale = -n, reltol = 1e-12))$par)
  for (i in 1:2) { v <- solve(-slopes(gradient, b)); b <- b + drop(v %*% gradient(b)) }
  cat(name, ": x, se, dependence, ll", b[2], sqrt(v[2, 2]), b[6], total(b), "\n")
  invisible(b)
}
sel <- d$s == 1; Z <- cbind(1, d$x, d$z); X <- cbind(1, d$x)
xb <- function(b) drop(X %*% b[1:2]); zg <- function(b) drop(Z %*% b[3:5])
start <- c(1, 0.7, 0.4, 0.5, 0.9, 0.3, -0.2)

copulas <- list(
  fgm = list(quote(u * v * (1 + t * (1 - u) * (1 - v))), tanh),
  plackett = list(quote((1 + (t - 1) * (u + v) - sqrt((1 + (t - 1) * (u + v))^2 - 4 * t * (t - 1) * u * v)) / (2 * (t - 1))), exp),
  amh = list(quote(u * v / (1 - t * (1 - u) * (1 - v))), tanh),
  clayton = list(quote((u^-t + v^-t - 1)^(-1 / t)), exp),
  frank = list(quote(-log(1 + (exp(-t * u) - 1) * (exp(-t * v) - 1) / (exp(-t) - 1)) / t), identity),
  gumbel = list(quote(exp(-((-log(u))^t + (-log(v))^t)^(1 / t))), function(a) 1 + exp(a)),
  joe = list(quote(1 - ((1 - u)^t + (1 - v)^t - (1 - u)^t * (1 - v)^t)^(1 / t)), function(a) 1 + exp(a)))
partial <- function(C, along = "v") { f <- D(C[[1]], along); function(u, v, a) eval(f, list(u = u, v = v, t = C[[2]](a))) }
gaussian <- function(u, v, a) pnorm((qnorm(u) - tanh(a) * qnorm(v)) / sqrt(1 - tanh(a)^2))
continuous <- function(name, h, link = pnorm, density = dnorm, cdf = pnorm, reach = 7) {
  b <- maximize(name, function(b) {
    r <- (d$y - xb(b)) / exp(b[7]); u <- link(-zg(b))
    ifelse(sel, log(density(r) * (1 - h(u, cdf(r), b[6]))) - b[7], log(u))
  }, start)
  given <- function(f) integrate(function(r) f(xb(b)[1] + exp(b[7]) * r) * density(r) * (1 - h(link(-zg(b)[1]), cdf(r), b[6])),
    -reach, reach, rel.tol = 1e-9)$value / link(zg(b)[1])
  cat("  in row 1, if selected: mean", given(identity), if (reach == 7) c("level", given(exp)), "\n")
  invisible(b)
}
continuous("gaussian", gaussian)
for (name in names(copulas)) {
  C <- copulas[[name]]; a <- continuous(name, partial(C))[6]; hv <- partial(C); hu <- partial(C, "u")
  inner <- Vectorize(function(v) integrate(function(u) hu(u, v, a) * hv(u, v, a), 0, 1, rel.tol = 1e-9)$value)
  cat("  tau", 1 - 4 * integrate(inner, 0, 1, rel.tol = 1e-8)$value, "\n")
}
continuous("frank, logit, t(5)", partial(copulas$frank), plogis, function(r) dt(r, 5), function(r) pt(r, 5), Inf)
continuous("gaussian, probit, logistic", gaussian, pnorm, dlogis, plogis, 30)

# Two steps: Heckman's variance, and the stacked sandwich by groups.
probit <- function(b) pnorm((2 * d$s - 1) * drop(Z %*% b), log.p = TRUE)
g <- glm.fit(Z, d$s, family = binomial("probit"), control = list(epsilon = 1e-15))$coefficients
vg <- solve(-slopes(function(b) slopes(function(b) sum(probit(b)), b), g))
mills <- function(g) drop(dnorm(Z %*% g) / pnorm(Z %*% g))
W <- cbind(X, mills(g))[sel, ]; b <- qr.solve(W, d$y[sel]); delta <- (mills(g) * (mills(g) + drop(Z %*% g)))[sel]
s2 <- mean((d$y[sel] - W %*% b)^2) + b[3]^2 * mean(delta); F <- crossprod(W * delta, Z[sel, ]); A <- solve(crossprod(W))
V <- A %*% (crossprod(W * (s2 - b[3]^2 * delta), W) + b[3]^2 * F %*% vg %*% t(F)) %*% A
moments <- function(p) {
  W <- cbind(X, mills(p[4:6])); q <- 2 * d$s - 1; a <- q * drop(Z %*% p[4:6])
  cbind(W * ifelse(sel, d$y - drop(W %*% p[1:3]), 0), Z * q * dnorm(a) / pnorm(a))
}
J <- solve(slopes(function(p) colSums(moments(p)), c(b, g)))
C <- J %*% crossprod(rowsum(moments(c(b, g)), d$g)) %*% t(J) * 50 / 49
cat("two steps: x, lambda, sigma, their se, and clustered", b[2:3], sqrt(s2), sqrt(diag(V))[2:3], sqrt(diag(C))[2:3], "\n")

legendre <- statmod::gauss.quad(40)
binormal <- function(h, k, r) {
  r <- rep_len(r, length(h)); h <- pmin(pmax(h, -30), 30); k <- pmin(pmax(k, -30), 30)
  t <- outer(r, (legendre$nodes + 1) / 2)
  pnorm(h) * pnorm(k) + r / 2 * drop((exp(-(h^2 + k^2 - 2 * t * h * k) / (2 * (1 - t^2))) / (2 * pi * sqrt(1 - t^2))) %*% legendre$weights)
}
q <- 2 * d$b - 1; qs <- 2 * d$s - 1
maximize("biprobit", function(b) log(binormal(q * xb(b), qs * zg(b), q * qs * tanh(b[6]))), start[1:6])
maximize("heckprobit", function(b) log(ifelse(sel, binormal(q * xb(b), zg(b), q * tanh(b[6])), pnorm(-zg(b)))), start[1:6])
level <- ifelse(sel, d$o, 0) + 1
ordered <- function(name, below) maximize(name, function(b) {
  cuts <- c(-30, b[c(1, 7, 8)], 30); upTo <- function(j) below(zg(b), cuts[j] - b[2] * d$x, b[6])
  log(ifelse(sel, upTo(level + 1) - upTo(level), pnorm(-zg(b))))
}, c(-0.5, start[2:6], 0.3, 1.2))
ordered("heckoprobit", function(a, bound, t) binormal(a, bound, -tanh(t)))
ordered("ordered logit, plackett", function(a, bound, t) plogis(bound) - eval(copulas$plackett[[1]], list(u = pnorm(-a), v = plogis(bound), t = exp(t))))
maximize("censored at 1", function(b) {
  r <- (pmax(ifelse(sel, d$y, 0), 1) - xb(b)) / exp(b[7])
  log(ifelse(!sel, pnorm(-zg(b)), ifelse(d$y <= 1, binormal(zg(b), r, -tanh(b[6])), dnorm(r) / exp(b[7]) * (1 - gaussian(pnorm(-zg(b)), pnorm(r), b[6])))))
}, start)
grid <- seq(-8, 8, 0.125)
maximize("heckpoisson", function(b) {
  f <- dpois(ifelse(sel, d$c, 0), exp(outer(xb(b), exp(b[7]) * grid, "+"))) * pnorm(outer(zg(b), tanh(b[6]) * grid, "+") / sqrt(1 - tanh(b[6])^2))
  log(ifelse(sel, drop(f %*% dnorm(grid)) * 0.125, pnorm(-zg(b))))
}, c(0.3, 0.4, start[3:7]))
b <- maximize("switching", function(b) {
  r1 <- (d$both - xb(b)) / exp(b[7]); r0 <- (d$both - drop(X %*% b[8:9])) / exp(b[11]); u <- pnorm(-zg(b))
  ifelse(sel, log(dnorm(r1) * (1 - gaussian(u, pnorm(r1), b[6]))) - b[7], log(dnorm(r0) * gaussian(u, pnorm(r0), b[10])) - b[11])
}, c(start, 0, 0.2, -0.3, 0.2))
cat("  athrho0, and regime 0's mean in row 1 if selected", b[10], sum(X[1, ] * b[8:9]) + tanh(b[10]) * exp(b[11]) * mills(b[3:5])[1], "\n")

for (test in list(t.test(d$y, mu = 1.2), t.test(d$y, d$x, paired = TRUE), t.test(both ~ s, d, var.equal = TRUE), t.test(d$y, d$x)))
  cat(test$method, test$statistic, test$parameter, test$p.value, "\n")
