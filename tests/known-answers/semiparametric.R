# The figures of SemiparametricTests, on examples/data/mroz.csv. Run it from the repository's root.
# Splines come from splines and gam. The kernel estimators are written out here with n by n matrices.
suppressMessages({ library(splines); library(gam); library(sandwich) })
show <- function(name, ...) cat(name, ":", paste(sprintf("%.11g", c(...)), collapse = ", "), "\n")

d <- read.csv("examples/data/mroz.csv")
i <- seq_len(nrow(d))
d$x <- sin(i * i) * (1 + (i %% 7) / 5) + 0.3
d$g <- i %% 3
d$y <- d$experience / 5 + d$age / 10 + exp(d$x) + d$g^2 / 2 + 2 * cos(i * i * 3)
d$w <- 1 + i %% 4
d$works <- as.numeric(d$hours > 0)

kernels <- list(
  triangular = function(u) pmax(1 - abs(u), 0), uniform = function(u) (abs(u) <= 1) / 2,
  epanechnikov = function(u) pmax(1 - u^2, 0) * 0.75, unit = function(u) pmax(1 - u^2 / 5, 0) * 0.75 / sqrt(5),
  gaussian = dnorm, biweight = function(u) pmax(1 - u^2, 0)^2 * 15 / 16,
  cosine = function(u) (abs(u) < 0.5) * (1 + cos(2 * pi * u)),
  parzen = function(u) ifelse(abs(u) <= 0.5, 4 / 3 - 8 * u^2 + 8 * abs(u)^3, 8 * pmax(1 - abs(u), 0)^3 / 3))
local <- function(at, h, k, degree = 1, y = d$y, x = d$x, w = 1)
  lm.wfit(outer(x - at, 0:degree, "^"), y, w * k((x - at) / h))$coefficients
for (name in names(kernels))
  show(name, rowMeans(sapply(d$x, local, 0.6, kernels[[name]], w = d$w) * rep(d$w / mean(d$w), each = 2)),
       mean(sapply(d$x, function(at) mean(kernels[[name]]((d$x - at) / 0.6)) / 0.6)))
show("cubic", rowMeans(sapply(d$x, local, 0.9, kernels$epanechnikov, 3))[1:2])
show("locpoly", with(KernSmooth::locpoly(d$x, d$y, bandwidth = 0.3, gridsize = 20001, range.x = c(-3, 3)), y[10001]))

mixed <- function(x, age, g, h) {
  w <- kernels$unit((d$x - x) / 0.5) * kernels$unit((d$age - age) / h) * ifelse(d$g == g, 1, 0.3)
  lm.wfit(cbind(1, d$x - x, d$g - g, if (h < Inf) d$age - age), d$y, w)$coefficients
}
for (h in c(Inf, 4)) {
  at <- function(g, x = d$x) mapply(mixed, x, d$age, g, h)
  show(paste("factor", h), rowMeans(at(d$g))[-3], mean(at(1)[1, ] - at(0)[1, ]), mean(at(2)[1, ] - at(0)[1, ]), mean(at(d$g, 1)[1, ]))
}

logit <- sapply(d$age, function(at) {
  b <- suppressWarnings(glm.fit(cbind(1, d$age - at), d$works, kernels$unit((d$age - at) / 3), family = binomial()))$coefficients
  c(plogis(b[1]), dlogis(b[1]) * b[2])
})
show("local logit", rowMeans(logit))

knots <- function(x, k) quantile(x, 1:k / (k + 1), type = 2)
loo <- function(f) mean((resid(f) / (1 - hatvalues(f)))^2)
show("series cv", sapply(c(1, 3), function(k) loo(lm(y ~ bs(x, knots = knots(d$x, k)), d))))
f <- lm(y ~ bs(x, knots = knots(rep(d$x, d$w), 3), Boundary.knots = c(-3, 3), degree = 2) * factor(g) + age, d, weights = w)
design <- function(...) model.matrix(delete.response(terms(f)), transform(d, ...), xlev = f$xlevels)
J <- sapply(list((design(x = x + 1e-7) - design(x = x - 1e-7)) / 2e-7, design(g = 1) - design(g = 0)), function(m) colSums(m * d$w) / sum(d$w))
show("series", t(J) %*% coef(f), sqrt(diag(t(J) %*% vcovHC(f, "HC1") %*% J)))

less <- function(v) v - sapply(d$x, local, 0.3, dnorm, y = v)[1, ]
f <- lm(less(d$y) ~ 0 + less(d$age) + less(d$experience))
show("robinson", coef(f), sqrt(diag(vcovHC(f, "HC1"))))

X <- cbind(d$x, d$age, d$experience)
kept <- apply(apply(X, 2, function(v) v >= quantile(v, 0.01, type = 2) & v <= quantile(v, 0.99, type = 2)), 1, all)
weigh <- function(b) dnorm(outer(drop(X %*% c(1, b)), drop(X %*% c(1, b)), "-") / 0.4)
link <- function(b) { K <- weigh(b); diag(K) <- 0; drop(K %*% d$y) / rowSums(K) }
squares <- function(b) sum((d$y - link(b))[kept]^2)
b <- optim(c(0.05, 0.1), squares, control = list(reltol = 1e-15))$par
D <- sapply(1:2, function(k) (link(b + 1e-6 * (1:2 == k)) - link(b - 1e-6 * (1:2 == k))) / 2e-6)
Q <- scale(((D - weigh(b) %*% D / rowSums(weigh(b))) * (d$y - link(b)))[kept, ], scale = FALSE)
bread <- solve(crossprod(D[kept, ]))
show("ichimura", b, sqrt(diag(bread %*% crossprod(Q) %*% bread)), squares(b))

f <- gam(y ~ s(x, 4) + s(age, 3) + experience, data = d, control = gam.control(1e-12, 1e-12, 200, 200))
show("gam", coef(f)[-1], sqrt(diag(vcov(f)))[-1], deviance(f), fitted(f)[1:2])
