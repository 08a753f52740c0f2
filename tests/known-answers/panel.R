# Prints the figures that the tests in Models/ and Postestimation/ hold as literals, and writes their data.
# Run from the repository root: Rscript tests/known-answers/panel.R
# It needs gretlcli and the packages below. Where none has Stata's convention, the formula is written out
# with dense matrices, and checked against a package in a case where the conventions agree.
suppressMessages(for (name in c("plm", "sandwich", "clubSandwich", "lme4", "geepack", "car", "emmeans"))
  library(name, character.only = TRUE))

show <- function(name, ...) cat(name, ": ", paste(sprintf("%.12g", c(...)), collapse = ", "), "\n", sep = "")
agree <- function(a, b, tolerance = 1e-8) stopifnot(max(abs(c(a) / c(b) - 1)) < tolerance)
# Stata reports the constant after the slopes.
reported <- function(x) x[order(names(x) == "(Intercept)")]
show_b <- function(name, b) show(paste0(name, ".b"), reported(b))
show_se <- function(name, V) show(paste0(name, ".se"), reported(setNames(sqrt(diag(as.matrix(V))), rownames(V))))
show_fit <- function(name, b, V) { show_b(name, b); show_se(name, V) }
wald <- function(b, V, which) drop(b[which] %*% solve(V[which, which], b[which]))
jackknife <- function(data, by, estimate) {
  draws <- t(sapply(unique(by), function(out) estimate(data[by != out, ])))
  cov(draws) * (nrow(draws) - 1)^2 / nrow(draws)
}

# ---- Data: 60 workers in up to 5 periods, with gaps and with panels of one row ----
set.seed(1)
d <- expand.grid(t = 1:5, id = 1:60)[2:1]
by_panel <- function(values) values[d$id]
rows <- nrow(d)
effect <- by_panel(rnorm(60))
d <- within(d, {
  rf <- sample(1:4, rows, TRUE); rw <- round(runif(rows, 0.5, 3), 2)
  pf <- by_panel(sample(1:3, 60, TRUE)); pw <- by_panel(round(runif(60, 0.5, 3), 2))
  plant <- sample(1:7, rows, TRUE); site <- sample(1:4, rows, TRUE) + 4 * (id > 25) + 4 * (id > 45)
  union <- rbinom(rows, 1, 0.4); job <- sample(1:3, rows, TRUE, c(0.25, 0.45, 0.3))
  trade <- by_panel(sample(1:9, 60, TRUE)); region <- 1 + id %% 14
  z <- by_panel(round(rnorm(60), 3))
  x2 <- round(rnorm(rows) + 0.2 * t, 3); x1 <- round(3 + 0.4 * effect + rnorm(rows), 3)
  y <- round(10 + x1 - 0.5 * x2 + 0.7 * z + 0.3 * job + 0.4 * union + effect + rnorm(rows) * (0.6 + 0.1 * t), 3)
})
d <- d[(runif(rows) > 0.08 & d$id %% 20 != 0) | d$t == 1, ]
rownames(d) <- NULL
fixture <- "tests/PureEcon.Tests/Fixtures/workers.csv"
write.csv(d, fixture, row.names = FALSE, quote = FALSE)
grunfeld <- read.csv("examples/data/grunfeld.csv")
N <- nrow(d); n <- 60; sizes <- c(table(d$id))
show("shape", N, n, min(sizes), mean(sizes), 1 / mean(1 / sizes), max(sizes))

# ---- LinearRegression ----
ols <- lm(y ~ x1 + x2, d)
show_fit("ols", coef(ols), vcov(ols))
with(summary(ols), show("ols.fit", r.squared, adj.r.squared, sigma, fstatistic[1], logLik(ols)))
show("ols.row", coef(summary(ols))["x2", 3:4], confint(ols, "x2", level = 0.9))
origin <- lm(y ~ 0 + x1 + x2, d)
show_fit("origin", coef(origin), vcov(origin))
with(summary(origin), show("origin.fit", r.squared, adj.r.squared))
for (type in c("HC1", "HC2", "HC3")) show_se(type, vcovHC(ols, type))
show_se("cluster", vcovCL(ols, ~region, type = "HC1"))
show_se("twoway", vcovCL(ols, ~ region + trade, type = "HC1", multi0 = FALSE))
show_se("threeway", vcovCL(ols, ~ region + trade + plant, type = "HC1", multi0 = FALSE))
show_cr2 <- function(name, model, cluster) {
  show_se(name, vcovCR(model, cluster, "CR2"))
  test <- coef_test(model, "CR2", cluster = cluster)
  show(paste0(name, ".df"), reported(setNames(test$df_Satt, names(coef(model)))))
}
show_cr2("cr2", ols, d$region)
show_cr2("cr2rows", ols, seq_len(N))
show_se("cr3", vcovCR(ols, d$region, "CR3"))
show_se("ols.jack", jackknife(d, seq_len(N), function(s) coef(update(ols, data = s))))
show_se("ols.jackregion", jackknife(d, d$region, function(s) coef(update(ols, data = s))))

weighted <- lm(y ~ x1 + x2, d, weights = rw / mean(rw))
show_fit("aw", coef(weighted), vcov(weighted))
with(summary(weighted), show("aw.fit", r.squared, sigma))
show_se("pw", vcovHC(weighted, "HC1"))
show_se("aw.hc2", vcovHC(weighted, "HC2"))
show_se("aw.cluster", vcovCL(weighted, ~region, type = "HC1"))
repeated <- lm(y ~ x1 + x2, d[rep(seq_len(N), d$rf), ])
show_fit("fw", coef(repeated), vcov(repeated))
show("fw.n", nobs(repeated))
# Importance weights count as rows, as frequencies do, but need not be integers.
show_se("iw", vcov(weighted) * (N - 3) / (sum(d$rw) - 3))
show("iw.n", sum(d$rw))

slopes <- c("x1", "x2")
show_slopes <- function(name, model, V = vcov(model)) show_fit(name, coef(model)[slopes], V[slopes, slopes])
areg <- lm(y ~ x1 + x2 + factor(plant), d)
show_slopes("areg", areg)
show("areg.fit", df.residual(areg), summary(areg)$r.squared, summary(areg)$adj.r.squared)
show_slopes("areg.robust", areg, vcovHC(areg, "HC1"))
show_slopes("areg.cluster", areg, vcovCL(areg, ~region, type = "HC1"))
show_slopes("areg.aw", lm(y ~ x1 + x2 + factor(plant) + factor(site), d, weights = rw))

rare <- lm(y ~ x1 + I(id == 5), d)
indefinite <- vcovCL(rare, ~ job + union, type = "HC1", multi0 = FALSE)
stopifnot(diag(indefinite) > 0, min(eigen(indefinite)$values) < -1e-3)
show_se("repaired", vcovCL(rare, ~ job + union, type = "HC1", multi0 = FALSE, fix = TRUE))

# ---- FixedEffects ----
# Stata's regression: deviations from panel means, with the overall means added back.
within_fit <- function(s, w = rep(1, nrow(s))) {
  restore <- function(v) v - ave(v, s$id) + weighted.mean(v, w)
  lm(y ~ x1 + x2, data.frame(lapply(s[c("y", slopes)], restore)), weights = w / mean(w))
}
three_r2 <- function(b) {
  xb <- drop(as.matrix(d[names(b)[-1]]) %*% b[-1])
  c(cor(xb - ave(xb, d$id), d$y - ave(d$y, d$id)), cor(tapply(xb, d$id, mean), tapply(d$y, d$id, mean)), cor(xb, d$y))^2
}
fe <- within_fit(d)
fe_plm <- plm(y ~ x1 + x2, d, index = c("id", "t"))
fe_V <- vcov(fe) * (N - 3) / (N - n - 2)
agree(fe_V[slopes, slopes], vcov(fe_plm))
show_fit("fe", coef(fe), fe_V)
show("fe.r2", three_r2(coef(fe)))
u <- c(fixef(fe_plm)) - coef(fe)[1]
fe_xb <- predict(fe, d)
sigma_e <- sqrt(deviance(fe_plm) / df.residual(fe_plm))
indicators <- lm(y ~ x1 + x2 + factor(id), d)
show("fe.fit", sd(u), sigma_e, cor(u[d$id], fe_xb), anova(ols, indicators)$F[2], logLik(indicators))
show_se("fe.robust", vcovCL(fe, d$id, type = "HC1"))
show_se("fe.cluster", vcovCL(fe, d$region, type = "HC1"))
show_se("fe.twoway", vcovCL(fe, d[c("region", "trade")], type = "HC1", multi0 = FALSE))
# The constant is the mean outcome less the slopes times their means, and only the slopes vary in a sandwich.
combinations <- rbind(diag(2), colMeans(d[slopes]))
with(linear_contrast(fe_plm, vcovCR(fe_plm, type = "CR2"), combinations), { show("fe.cr2.se", SE); show("fe.cr2.df", df) })
show_se("fe.jack", jackknife(d, d$id, function(s) coef(within_fit(s))))
fe_w <- within_fit(d, d$pw)
show_fit("fe.aw", coef(fe_w), vcov(fe_w) * (N - 3) / (N - n - 2))
show_se("fe.pw", vcovCL(fe_w, d$id, type = "HC1"))
show_slopes("fe.fw", lm(y ~ x1 + x2 + factor(id), d[rep(seq_len(N), d$pf), ]))
for (absorbed in list("t", "site", c("t", "plant"), c("t", "plant", "site"), c("site", "region"))) {
  model <- lm(reformulate(c(slopes, sprintf("factor(%s)", c("id", absorbed))), "y"), d)
  name <- paste(c("fe", absorbed), collapse = ".")
  show_slopes(name, model)
  show(paste0(name, ".df"), df.residual(model))
}

# ---- BetweenEffects ----
means_of <- function(s, names) aggregate(s[c("y", names)], s["id"], mean)
terms3 <- c("x1", "x2", "z")
be <- plm(y ~ x1 + x2 + z, d, index = c("id", "t"), model = "between")
show_fit("be", coef(be), vcov(be))
show("be.r2", three_r2(coef(be)))
wls <- lm(y ~ x1 + x2 + z, means_of(d, terms3), weights = sizes / mean(sizes))
show_fit("wls", coef(wls), vcov(wls))
with(summary(wls), show("wls.fit", r.squared, sigma))
show_se("be.jack", jackknife(d, d$id, function(s) coef(lm(y ~ x1 + x2 + z, means_of(s, terms3)))))

# ---- RandomEffects and CorrelatedRandomEffects ----
gls_fit <- function(s, names) {
  size <- ave(s$y, s$id, FUN = length)
  inside <- lm(reformulate(c(names, "factor(id)"), "y"), s)
  between <- lm(reformulate(names, "y"), means_of(s, names))
  e2 <- sigma(inside)^2
  u2 <- max(0, sigma(between)^2 - e2 * mean(1 / table(s$id)))
  theta <- 1 - sqrt(e2 / (size * u2 + e2))
  quasi <- apply(cbind(s$y, model.matrix(reformulate(names), s)), 2, function(v) v - theta * ave(v, s$id))
  model <- lm(quasi[, 1] ~ 0 + quasi[, -1])
  labelled <- function(V) `dimnames<-`(V, rep(list(colnames(quasi)[-1]), 2))
  list(
    b = setNames(coef(model), colnames(quasi)[-1]), V = labelled(vcov(model)), u2 = u2, e2 = e2, rmse = sigma(model),
    theta = theta, clustered = function(by) labelled(vcovCL(model, by, type = "HC1"))
  )
}
balanced <- plm(invest ~ value + capital, grunfeld, index = c("firm", "year"), model = "random")
agree(gls_fit(transform(grunfeld, y = invest, id = firm), c("value", "capital"))$V, vcov(balanced))
show_fit("re.grunfeld", coef(balanced), vcov(balanced))
re <- gls_fit(d, terms3)
show_fit("re", re$b, re$V)
show("re.fit", sqrt(re$u2), sqrt(re$e2), re$rmse, wald(re$b, re$V, terms3))
show("re.r2", three_r2(re$b))
show("re.theta", quantile(tapply(re$theta, d$id, mean), c(0, 0.05, 0.5, 0.95, 1), type = 2))
show_se("re.robust", re$clustered(d$id))
show_se("re.cluster", re$clustered(d$region))
show_se("re.jack", jackknife(d, d$id, function(s) gls_fit(s, terms3)$b))

script <- tempfile(fileext = ".inp")
writeLines(c(
  sprintf('open "%s" --quiet', normalizePath(fixture)), "setobs id t --panel-vars",
  "panel y const x1 x2 z --random-effects --unbalanced=stata --quiet", 'printf "%.15g\\n", $coeff | $stderr'
), script)
gretl <- suppressWarnings(as.numeric(system2("gretlcli", c("-b", "-q", script), stdout = TRUE)))
gretl <- gretl[!is.na(gretl)]
show("sa.b", gretl[c(2:4, 1)])
show("sa.se", gretl[c(6:8, 5)])

with_means <- transform(d, m1 = ave(x1, id), m2 = ave(x2, id))
cre <- gls_fit(with_means, c(terms3, "m1", "m2"))
show_fit("cre", cre$b, cre$V)
show("cre.test", wald(cre$b, cre$V, c("m1", "m2")), wald(cre$b, cre$clustered(d$id), c("m1", "m2")))

# ---- MaximumLikelihoodRandomEffects: lme4's estimates, polished by Newton steps on the dense normal likelihood ----
ml_fit <- function(formula, w = rep(1, n)) {
  X <- model.matrix(formula, d); k <- ncol(X)
  mixed <- lmer(update(formula, . ~ . + (1 | id)), d, REML = FALSE)
  scores <- function(p) w * t(sapply(split(seq_len(N), d$id), function(i) {
    ones <- matrix(1, length(i), length(i))
    inverse <- solve(p[k + 1]^2 * ones + p[k + 2]^2 * diag(length(i)))
    r <- inverse %*% (d$y[i] - X[i, , drop = FALSE] %*% p[1:k])
    along <- function(change) (t(r) %*% change %*% r - sum(inverse * change)) / 2
    c(t(X[i, , drop = FALSE]) %*% r, along(2 * p[k + 1] * ones), along(2 * p[k + 2] * diag(length(i))))
  }))
  # A complex step gives derivatives to full precision.
  hessian <- function(p) sapply(seq_along(p), function(j) Im(colSums(scores(p + 1e-20i * (seq_along(p) == j)))) / 1e-20)
  p <- c(fixef(mixed), as.data.frame(VarCorr(mixed))$sdcor)
  for (step in 1:10) p <- p - solve(hessian(p), colSums(scores(p)))
  if (all(w == 1)) agree(p[1:k], fixef(mixed), 1e-5)
  V <- solve(-hessian(p))
  position <- c(order(colnames(X) == "(Intercept)"), k + 1:2)
  robust <- V %*% crossprod(scores(p)) %*% V * n / (n - 1)
  list(b = unname(p[position]), V = V[position, position], robust = robust[position, position], ll = c(logLik(mixed)))
}
show_ml <- function(name, fit) { show(paste0(name, ".b"), fit$b); show(paste0(name, ".se"), sqrt(diag(fit$V))) }
ml <- ml_fit(y ~ x1 + x2)
show_ml("ml", ml)
show("ml.robust.se", sqrt(diag(ml$robust)))
show("ml.fit", ml$ll, 2 * (ml$ll - ml_fit(y ~ 1)$ll), 2 * (ml$ll - logLik(ols)))
rho <- deltaMethod(setNames(ml$b[4:5], c("u", "e")), "u^2 / (u^2 + e^2)", vcov. = ml$V[4:5, 4:5])
reach <- c(-1, 1) * qnorm(0.975)
show("ml.rho", rho$Estimate, rho$SE, pnorm(qnorm(rho$Estimate) + reach * rho$SE / dnorm(qnorm(rho$Estimate))))
show("ml.sigma_u", ml$b[4] * exp(reach * sqrt(ml$V[4, 4]) / ml$b[4]))
show_ml("ml.origin", ml_fit(y ~ 0 + x1 + x2))
show_ml("ml.iw", ml_fit(y ~ x1 + x2, d$pw[!duplicated(d$id)]))

# ---- PopulationAveraged: every correlation is a plain mean of residual products over the scale ----
gee_fit <- function(s, structure, w = rep(1, nrow(s)), formula = y ~ x1 + x2) {
  X <- model.matrix(formula, s); panels <- split(seq_len(nrow(s)), s$id)
  b <- coef(lm.wfit(X, s$y, w))
  for (step in 1:100) {
    r <- drop(s$y - X %*% b); phi <- weighted.mean(r^2, w)
    products <- pairs <- matrix(0, 5, 5)
    for (i in panels) {
      at <- s$t[i]
      products[at, at] <- products[at, at] + w[i[1]] * tcrossprod(r[i]) / phi
      pairs[at, at] <- pairs[at, at] + w[i[1]]
    }
    R <- structure(function(cells) sum(products[cells]) / sum(pairs[cells]), products / pairs)
    diag(R) <- 1
    sums <- function(i, right) w[i[1]] * t(X[i, , drop = FALSE]) %*% solve(R[s$t[i], s$t[i]], right)
    bread <- solve(Reduce(`+`, lapply(panels, function(i) sums(i, X[i, , drop = FALSE]))))
    scores <- sapply(panels, function(i) sums(i, r[i]))
    b <- b + drop(bread %*% rowSums(scores))
  }
  G <- length(panels)
  list(b = b, V = phi * bread, robust = bread %*% tcrossprod(scores) %*% bread * G / (G - 1), phi = phi, R = R)
}
lags <- abs(outer(1:5, 1:5, "-"))
exchangeable <- function(pool, each) matrix(pool(lags > 0), 5, 5)
by_lag <- function(pool, m) sapply(1:m, function(j) pool(lags == j))
autoregressive <- function(m) function(pool, each) {
  rho <- by_lag(pool, m)
  toeplitz(ARMAacf(ar = solve(toeplitz(c(1, rho)[1:m]), rho), lag.max = 4))
}
show_gee <- function(name, fit) {
  show_fit(name, fit$b, fit$V); show_se(paste0(name, ".robust"), fit$robust); show(paste0(name, ".row"), fit$R[1, -1])
}
pa <- gee_fit(d, exchangeable)
package <- geeglm(y ~ x1 + x2, id = id, data = d, corstr = "exchangeable", control = geese.control(epsilon = 1e-12))
agree(pa$b, coef(package)); agree(pa$robust, vcov(package) * n / (n - 1))
show_gee("pa", pa)
show("pa.scale", pa$phi)
show_gee("pa.independent", gee_fit(d, function(...) diag(5)))
show_gee("pa.unstructured", gee_fit(d, function(pool, each) each))
show_gee("pa.fixed", gee_fit(d, function(...) 0.5^lags))
longer_than <- function(m, s = d) s[ave(s$t, s$id, FUN = function(t) length(t) > m && all(diff(t) == 1)) == 1, ]
show_gee("pa.ar1", gee_fit(longer_than(1), autoregressive(1)))
show_gee("pa.ar2", gee_fit(longer_than(2), autoregressive(2)))
show_gee("pa.stationary", gee_fit(longer_than(3), function(pool, each) toeplitz(c(1, by_lag(pool, 3), 0)),
  formula = y ~ x1 + x2 + z))
# A band cut from the strong correlations of y is not positive definite, so this outcome is one without effects.
show_gee("pa.nonstationary", gee_fit(transform(longer_than(2), y = rw), function(pool, each) each * (lags <= 2)))
closed_up <- longer_than(1, transform(d, t = ave(t, id, FUN = seq_along)))
show_gee("pa.force", gee_fit(closed_up, autoregressive(1)))
show("pa.rows", nrow(longer_than(1)), nrow(closed_up))
show_gee("pa.offset", gee_fit(transform(d, y = y - z), exchangeable))
show_gee("pa.origin", gee_fit(d, exchangeable, formula = y ~ 0 + x1 + x2))
show_gee("pa.iw", gee_fit(d, exchangeable, d$pw))
copies <- transform(d[rep(seq_len(N), d$pf), ], id = id + 100 * sequence(d$pf))
show_gee("pa.fw", gee_fit(copies, exchangeable))
show_se("pa.jack", jackknife(d, d$region, function(s) gee_fit(s, exchangeable)$b))

# ---- FirstDifferences: plm's diff follows the time index, and so never bridges a gap ----
indexed <- pdata.frame(d, c("id", "t"))
changes <- na.omit(data.frame(d[c("id", "rw")], lapply(c(y = "y", x1 = "x1", x2 = "x2"), function(v) as.numeric(diff(indexed[[v]])))))
fd <- lm(y ~ 0 + x1 + x2, changes)
show_fit("fd", coef(fd), vcov(fd))
show("fd.fit", nobs(fd), summary(fd)$r.squared, sigma(fd))
show_se("fd.robust", vcovCL(fd, changes$id, type = "HC1"))
fd_w <- update(fd, weights = rw)
show_fit("fd.aw", coef(fd_w), vcov(fd_w))
drift <- update(fd, . ~ . + 1)
show_fit("fd.drift", coef(drift), vcov(drift))

# ---- Predictions, in rows 2, 50 and 200 ----
show_rows <- function(name, values) show(paste0("predict.", name), values[c(2, 50, 200)])
stdp <- function(V) with(list(X = model.matrix(reformulate(rownames(V)[-1]), d)), sqrt(rowSums(X %*% V * X)))
show_rows("ols.xb", fitted(ols)); show_rows("ols.stdp", predict(ols, se.fit = TRUE)$se.fit); show_rows("ols.r", resid(ols))
show_rows("fe.xb", fe_xb); show_rows("fe.stdp", stdp(fe_V)); show_rows("fe.ue", d$y - fe_xb)
show_rows("fe.u", u[d$id]); show_rows("fe.xbu", fitted(indicators)); show_rows("fe.e", resid(indicators))
show_rows("areg.d", predict(areg, type = "terms")[, 3]); show_rows("areg.xbd", fitted(areg)); show_rows("areg.r", resid(areg))
two_way <- update(indicators, . ~ . + factor(t))
parts <- predict(two_way, type = "terms")
show_rows("twoway.u", parts[, 3]); show_rows("twoway.d", parts[, 4]); show_rows("twoway.e", resid(two_way))
show_rows("twoway.xbd", fitted(two_way) - parts[, 3])
mean_residual <- function(b, names) ave(d$y - drop(model.matrix(reformulate(names), d) %*% b), d$id)
show_rows("be.u", mean_residual(coef(be), terms3))
show_rows("re.u", mean_residual(re$b, terms3) * sizes[d$id] * re$u2 / (sizes[d$id] * re$u2 + re$e2))
at_peak <- lmer(y ~ x1 + x2 + (1 | id), d, REML = FALSE, start = ml$b[4] / ml$b[5], control = lmerControl(optimizer = NULL))
show_rows("ml.u", ranef(at_peak)$id[d$id, 1])
rate <- drop(model.matrix(ols) %*% gee_fit(transform(d, y = y - z), exchangeable)$b)
show_rows("pa.rate", rate); show_rows("pa.mu", rate + d$z); show_rows("pa.score", d$y - rate - d$z)
show_rows("fd.xb", fitted(fd)[as.character(seq_len(N))]); show_rows("fd.r", resid(fd)[as.character(seq_len(N))])

# ---- Tests and combinations ----
lm_test <- plmtest(y ~ x1 + x2 + z, d, index = c("id", "t"), type = "bp")
show("bp", lm_test$statistic, lm_test$p.value / 2, var(d$y))
hausman <- phtest(update(balanced, model = "within"), balanced)
show("hausman.grunfeld", hausman$statistic, hausman$p.value)
contrast_of <- function(ours, theirs) wald(coef(fe)[slopes] - re$b[slopes], ours * fe_V[slopes, slopes] - theirs * re$V[slopes, slopes], slopes)
ratio <- re$rmse^2 / re$e2
show("hausman.separate", contrast_of(1, 1)); show("hausman.more", contrast_of(ratio, 1)); show("hausman.less", contrast_of(1, 1 / ratio))

d <- transform(d, job = factor(job), union = factor(union))
full <- lm(y ~ x1 + x2 + job, d)
show_test <- function(name, model, hypothesis, ...) show(name, unlist(tail(c(linearHypothesis(model, hypothesis, ...)[2, ]), 2)))
show_test("wald.one", full, "x1 = 1")
show_test("wald.two", full, c("x1 + 2 * x2 = 0", "job2 = job3"))
show_test("wald.chi2", full, c("x1 + 2 * x2 = 0", "job2 = job3"), test = "Chisq")
show_test("joint", full, c("job2", "job3"))
show_test("joint.equal", full, "job2 = job3")
delta <- function(formula) unlist(deltaMethod(full, formula)[1:2])
show("lincom", delta("x1 + 2 * x2 - 1"), 2 * pt(-abs(delta("x1 + 2 * x2 - 1")[1] / delta("x1 + 2 * x2 - 1")[2]), N - 5))
show("nlcom.b", delta("x1 / x2")[1], delta("exp(job3) - 1")[1])
show("nlcom.se", delta("x1 / x2")[2], delta("exp(job3) - 1")[2])
show("testnl", (delta("x1 / x2 + 2")[1] / delta("x1 / x2 + 2")[2])^2)
lr <- 2 * c(logLik(full) - logLik(ols))
show("lr.ols", lr, pchisq(lr, 2, lower.tail = FALSE))
show("lr.ml", 2 * (ml_fit(y ~ x1 + x2 + z)$ll - ml$ll))
# R counts the error variance of least squares as a parameter, and Stata does not.
show("ic.ols", AIC(ols) - 2, BIC(ols) - log(N))
show("ic.ml", AIC(at_peak), BIC(at_peak), -2 * ml$ll + 5 * log(n))

# ---- Margins: means of design rows with some variables set ----
rich <- lm(y ~ job * union + x1 + I(x1^2) + x2 + x2:union, d)
design <- function(s = d, ...) {
  settings <- list(...)
  for (name in names(settings)) s[[name]][] <- settings[[name]]
  model.matrix(delete.response(terms(rich)), s)
}
show_gradients <- function(name, J, values = J %*% coef(rich), V = vcov(rich)) {
  show(paste0("margins.", name, ".b"), values); show(paste0("margins.", name, ".se"), sqrt(diag(J %*% V %*% t(J))))
}
show_means <- function(name, ...) show_gradients(name, t(sapply(list(...), colMeans)))
# Central differences are exact for a quadratic.
by_x1 <- function(s = d) (design(s, x1 = s$x1 + 1) - design(s, x1 = s$x1 - 1)) / 2
by_x2 <- function(s = d) design(s, x2 = s$x2 + 1) - design(s)
show_means("mean", design())
show_means("job", design(job = 1), design(job = 2), design(job = 3))
show_means("cells", design(job = 2, union = 0), design(job = 2, union = 1))
show_means("slopes", design(job = 2) - design(job = 1), design(job = 3) - design(job = 1), design(union = 1) - design(union = 0), by_x1(), by_x2())
show_means("grid", design(x1 = 2, x2 = 0), design(x1 = 2, x2 = 1), design(x1 = 4, x2 = 0), design(x1 = 4, x2 = 1))
show_means("raised", design(x1 = d$x1 + 1), design(union = 1))
show_means("slopeat", by_x1(transform(d, x1 = 2)), by_x1(transform(d, x1 = 4)))
show_means("slopeby", design(union = 0, x2 = 1) - design(union = 0, x2 = 0), design(union = 1, x2 = 1) - design(union = 1, x2 = 0))
show_means("over", design(d[d$union == 0, ]), design(d[d$union == 1, ]))
show_means("where", by_x1(d[d$t >= 4, ]))
show_means("dyex", by_x1() * d$x1)
proportional <- function(name, slope) {
  level <- fitted(rich); change <- drop(slope %*% coef(rich))
  show_gradients(name, t(colMeans(slope / level - design() * change / level^2)), mean(change / level))
}
proportional("eyex", by_x1() * d$x1); proportional("eydx", by_x1())
show_emmeans <- function(name, ...) with(summary(suppressMessages(emmeans(rich, "job", ...))), {
  show(paste0("margins.", name, ".b"), emmean); show(paste0("margins.", name, ".se"), SE)
})
show_emmeans("atmeans", weights = "proportional")
show_emmeans("balanced", weights = "equal")
rich_w <- update(rich, weights = rw)
J <- t(apply(by_x1(), 2, weighted.mean, d$rw))
show_gradients("weighted", J, J %*% coef(rich_w), vcovHC(rich_w, "HC1"))
