# The figures of SpatialTests, from spdep, spatialreg, nlme, sf and dense formulas. Run from the repository's root:
# it also writes the fixtures spatial.csv and districts.*.
suppressMessages({library(spatialreg); library(spdep); library(nlme); library(sf)})
show <- function(name, x) cat(name, ":", paste(sprintf("%.10g", x), collapse = ", "), "\n")
set.seed(26)
n <- 60; periods <- 3; I <- diag(n)
at <- round(cbind(runif(n, 0, 10), runif(n, 40, 50)), 3); D <- as.matrix(dist(at))
near <- nb2listw(knn2nb(knearneigh(at, 4))); W <- listw2mat(near)
M <- ifelse(D > 0 & D <= 2.5, 1 / D, 0); M <- M / max(eigen(M)$values); band <- mat2listw(M)
region <- 1 + floor(at[, 1] / 2.5) + 4 * floor((at[, 2] - 40) / 3.4); effect <- rnorm(n)
panel <- do.call(rbind, lapply(1:periods, function(t) {
  x <- rnorm(n); z <- rnorm(n); h <- runif(n, 0.5, 2)
  y <- solve(I - 0.4 * W, 1 + x - 0.5 * z + 0.5 * W %*% x + effect + solve(I - 0.5 * M, rnorm(n)))
  round(data.frame(id = 1:n, t, east = at[, 1], north = at[, 2], region, x, z, h, y = c(y)), 4)
}))
write.csv(panel, "tests/PureEcon.Tests/Fixtures/spatial.csv", row.names = FALSE, quote = FALSE)
d <- panel[panel$t == 1, ]; X <- cbind(d$x, d$z, 1); y <- d$y

ols <- lm(y ~ x + z, d); e <- resid(ols)
show("Moran", lm.LMtests(ols, near, test = "LMerr")$LMerr$statistic)
conley <- function(K, bread, scores) sqrt(diag(bread %*% t(scores) %*% K %*% scores %*% bread))
show("Conley, Bartlett within 2", conley(pmax(1 - D / 2, 0), solve(crossprod(X)), X * e))
sf_use_s2(TRUE)
km <- matrix(st_distance(st_as_sf(d, coords = c("east", "north"), crs = 4326)), n) / s2::s2_earth_radius_meters() * 6371.0088
show("Kilometres from 1 to 2", km[1, 2])
logit <- glm(y > 2 ~ x + z, binomial, d, control = list(epsilon = 1e-14)); p <- fitted(logit)
show("Conley, logit, uniform within 100 km", conley(1 * (km <= 100), solve(crossprod(X, X * p * (1 - p))), X * ((y > 2) - p)))
Z <- cbind(d$z, d$x, 1); Zh <- fitted(lm(Z ~ d$x + I(d$z + d$h))); u <- c(y - Z %*% coef(lm(y ~ Zh - 1)))
box <- pmax(1 - as.matrix(dist(at[, 1])) / 2, 0) * pmax(1 - as.matrix(dist(at[, 2])) / 3, 0)
show("Conley, 2SLS, within 2 and 3", conley(box, solve(crossprod(Zh)), Zh * u))

tight <- list(tol.opt = 1e-12)
durbin <- lagsarlm(y ~ x + z, d, near, Durbin = ~x, control = tight)
show("Durbin: lambda, constant, x, z, Wx, ll", c(coef(durbin), logLik(durbin)))
show("Its impacts", unlist(impacts(durbin, listw = near)[c("direct", "indirect", "total")]))
both <- suppressWarnings(sacsarlm(y ~ x + z, d, near, listw2 = band))
show("Both lags: lambda, rho, constant, x, z, ll", c(coef(both), logLik(both)))
two <- stsls(y ~ x + z, d, near)
show("2SLS: lambda, constant, x, z", coef(two)); show("Its errors, over N", sqrt(diag(two$var) * two$df / n))

# GS2SLS with errors of one variance and any number of error lags.
gs2sls <- function(Ms) {
  Z <- cbind(X, W %*% y); H <- cbind(X, W %*% X, W %*% W %*% X); project <- function(H, Z) qr.fitted(qr(H), Z)
  A <- unlist(lapply(Ms, function(M) list(crossprod(M) - diag(diag(crossprod(M))), M)), recursive = FALSE)
  B <- lapply(A, function(a) a + t(a)); R <- function(r) I - Reduce(`+`, Map(`*`, r, Ms))
  m <- function(r, u) sapply(A, function(a) c(t(R(r) %*% u) %*% a %*% R(r) %*% u) / n)
  J <- function(r, u) sapply(Ms, function(M) sapply(B, function(b) c(t(M %*% u) %*% b %*% R(r) %*% u) / n))
  best <- function(u, P) optim(numeric(length(Ms)), function(r) c(m(r, u) %*% P %*% m(r, u)),
    function(r) -2 * c(m(r, u) %*% P %*% J(r, u)), method = "L-BFGS-B", lower = -0.99, upper = 0.99, control = list(factr = 1))$par
  r0 <- best(y - Z %*% qr.coef(qr(project(H, Z)), y), diag(length(A)))
  Zs <- R(r0) %*% Z; Zh <- project(do.call(cbind, c(list(H), lapply(Ms, `%*%`, H))), Zs)
  b <- qr.coef(qr(Zh), R(r0) %*% y); u <- y - Z %*% b; e <- R(r0) %*% u; s2 <- mean(e^2)
  T <- Zh %*% solve(crossprod(Zh) / n); a <- sapply(B, function(b) -T %*% t(Zs) %*% b %*% e / n)
  Psi <- s2^2 * crossprod(sapply(B, c)) / (2 * n) + s2 * crossprod(a) / n; r <- best(u, solve(Psi))
  show("GS2SLS", c(b, r)); show("Its errors", sqrt(c(diag(s2 * crossprod(T)) / n^2, diag(solve(t(J(r, u)) %*% solve(Psi, J(r, u)))) / n)))
}
gs2sls(list(M)); gs2sls(list(M, W))

# Likelihoods from the full covariance matrix; errors from the numerical Hessian.
normal <- function(e, V) { U <- chol(V); -sum(log(diag(U))) - sum(backsolve(U, e, transpose = TRUE)^2) / 2 - length(e) / 2 * log(2 * pi) }
maximize <- function(name, ll, start) {
  safe <- function(p) tryCatch(ll(p), error = function(e) -1e10); step <- list(fnscale = -1, reltol = 1e-15, maxit = 500, ndeps = rep(1e-5, length(start)))
  fit <- optim(optim(start, safe, control = list(fnscale = -1, maxit = 1500))$par, safe, method = "BFGS", control = step)
  show(name, c(fit$par, fit$value)); show("Its errors", sqrt(diag(solve(-optimHess(fit$par, ll, control = list(ndeps = rep(2e-4, length(start))))))))
}
Xp <- cbind(panel$x, panel$z, 1); E <- diag(periods); ones <- matrix(1, periods, periods)
spread <- function(rho) solve(crossprod(I - rho * M)); F <- t(contr.poly(periods)) %x% I
maximize("Fixed", function(p) normal(F %*% ((E %x% (I - p[3] * W)) %*% panel$y - Xp[, 1:2] %*% p[1:2]), p[5]^2 * diag(periods - 1) %x% spread(p[4])) +
  (periods - 1) * log(det(I - p[3] * W)), c(1, -0.5, 0.4, 0.3, 1))
for (filtered in c(FALSE, TRUE))
  maximize(if (filtered) "Random in errors" else "Random", function(p) periods * log(det(I - p[4] * W)) +
    normal((E %x% (I - p[4] * W)) %*% panel$y - Xp %*% p[1:3], p[6]^2 * ones %x% (if (filtered) spread(p[5]) else I) + p[7]^2 * E %x% spread(p[5])),
    c(1, -0.5, 1, 0.4, 0.3, 1, 1))
maximize("Decay, all periods", function(p) normal(panel$y - Xp %*% p[1:3], p[4]^2 * ones %x% exp(-D / p[6]) + p[5]^2 * diag(n * periods)), c(1, -0.5, 1, 1, 1, 1))
show("Decay in one period, where sigma_e is zero, ll", logLik(gls(y ~ x + z, d, corExp(c(1, 0.3), ~ east + north, nugget = TRUE), method = "ML")))
maximize("Common shocks", function(p) normal(y - X[, -2] %*% p[1:2], p[3]^2 * tcrossprod(cbind(d$z, d$h)) + p[4]^2 * I), c(1, 1, 0.3, 1))
regional <- lme(y ~ x + z, d, ~ 0 + h | region, method = "ML")
show("Regional: constant, x, z, ll", c(fixef(regional), logLik(regional)))

# A square with a hole, the enclave in it, a neighbour by an edge, and a unit in two parts that touches that one at a corner.
square <- function(x, y, side) cbind(x + side * c(0, 0, 1, 1, 0), y + side * c(0, 1, 1, 0, 0))
shapes <- st_sfc(st_multipolygon(list(list(square(0, 0, 4), square(1, 1, 1)[5:1, ]))), st_multipolygon(list(list(square(1, 1, 1)))),
  st_multipolygon(list(list(square(4, 0, 4)))), st_multipolygon(list(list(square(8, 4, 1)), list(square(10, 0, 2)))))
districts <- st_sf(name = c("Z\u00fcrich", "Enclave", "East", "Isles"), people = c(12.5, NA, 3, 7), geometry = shapes)
unlink(Sys.glob("tests/PureEcon.Tests/Fixtures/districts.*"))
st_write(districts, "tests/PureEcon.Tests/Fixtures/districts.shp", quiet = TRUE, layer_options = "ENCODING=UTF-8")
unlink("tests/PureEcon.Tests/Fixtures/districts.shx")
show("Centroids", st_coordinates(st_centroid(shapes))); show("Queen", card(poly2nb(shapes))); show("Rook", card(poly2nb(shapes, queen = FALSE)))
