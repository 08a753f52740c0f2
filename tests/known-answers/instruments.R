# Prints the figures of InstrumentalVariablesTests, KernelVarianceTests and WildBootstrapTests.
# Run from the repository root: Rscript tests/known-answers/instruments.R
# It needs gretlcli and the packages below. GMM, HAC with gaps and the wild bootstrap are written out with dense
# matrices; the bootstrap builds every replicate's data and fits it afresh.
suppressMessages(for (name in c("AER", "sandwich", "plm", "fixest")) library(name, character.only = TRUE))

show <- function(name, ...) cat(name, ": ", paste(sprintf("%.12g", c(...)), collapse = ", "), "\n", sep = "")
reported <- function(x) x[order(names(x) == "(Intercept)")]
errors <- function(V) reported(setNames(sqrt(diag(V)), rownames(V)))

firms <- transform(read.csv("examples/data/empluk.csv"), n = log(emp), w = log(wage), k = log(capital), ys = log(output))
back <- function(name, lag) with(firms, firms[[name]][match(paste(firm, year - lag), paste(firm, year))])
d <- na.omit(cbind(firms, w1 = back("w", 1), w2 = back("w", 2), k1 = back("k", 1), k2 = back("k", 2)))
N <- nrow(d)

# ---- Two-stage least squares and its diagnostics ----
model <- n ~ w + k + ys | ys + w1 + w2 + k1 + k2
iv <- ivreg(model, data = d)
show("2sls.b", reported(coef(iv))); show("2sls.small", errors(vcov(iv)))
show("2sls.robust", errors(sandwich(iv))); show("2sls.cluster.small", errors(vcovCL(iv, d$firm, type = "HC1")))
show("2sls.r2", summary(iv)$r.squared)
show("first F, first F, Wu-Hausman, Sargan", summary(iv, diagnostics = TRUE)$diagnostics[, "statistic"])
clustered <- function(fit) vcovCL(fit, d$firm, type = "HC1")
show("clustered: first F, first F, regression F", summary(iv, clustered, diagnostics = TRUE)$diagnostics[1:3, "statistic"])
weighted <- ivreg(model, data = d, weights = sector)
show("weighted.b", reported(coef(weighted))); show("weighted.se", errors(vcov(weighted)))
absorbed <- feols(n ~ ys | firm + year | w + k ~ w1 + w2 + k1 + k2, d, vcov = "iid", fixef.tol = 1e-10)
show("absorbed.b", coef(absorbed)); show("absorbed.se", se(absorbed))

# ---- LIML and Cragg-Donald, from gretl ----
csv <- tempfile(fileext = ".csv"); script <- tempfile(fileext = ".inp")
write.csv(d[c("n", "w", "k", "ys", "w1", "w2", "k1", "k2")], csv, row.names = FALSE)
writeLines(c(paste("open", csv, "--quiet"), "tsls n const w k ys ; const ys w1 w2 k1 k2 --liml --quiet",
  'printf "liml.b (constant first): %.12g\\n", $coeff\'', 'printf "liml.se: %.12g\\n", $stderr\'',
  "tsls n const w k ys ; const ys w1 w2 k1 k2"), script)
cat(grep("^liml|eigenvalue", system2("gretlcli", c("-b", script), stdout = TRUE), value = TRUE), sep = "\n")

# ---- GMM with a clustered weight matrix ----
X <- with(d, cbind(w, k, ys, 1)); Z <- with(d, cbind(w1, w2, k1, k2, ys, 1))
moments <- function(Z, e) crossprod(rowsum(Z * c(e), d$firm))
gmm <- function(Z, S) {
  A <- crossprod(Z, X); H <- solve(crossprod(A, solve(S, A)), t(solve(S, A)))
  b <- H %*% crossprod(Z, d$n); e <- d$n - X %*% b
  list(b = b, se = sqrt(diag(H %*% moments(Z, e) %*% t(H))), J = crossprod(e, Z) %*% solve(S, crossprod(Z, e)))
}
two_step <- gmm(Z, moments(Z, resid(iv)))
show("gmm.b", two_step$b); show("gmm.se", two_step$se); show("gmm.J", two_step$J)
S <- moments(cbind(Z, d$k), resid(ivreg(n ~ w + k + ys | k + ys + w1 + w2 + k1 + k2, data = d)))
show("gmm.C of k", gmm(cbind(Z, d$k), S)$J - gmm(Z, S[1:6, 1:6])$J)

# ---- HAC and Driscoll-Kraay ----
series <- subset(read.csv("examples/data/grunfeld.csv"), firm == "General Motors")
ols <- lm(invest ~ value + capital, series)
for (kernel in c("Bartlett", "Parzen", "Quadratic Spectral"))
  show(kernel, errors(kernHAC(ols, kernel = kernel, bw = 4, prewhite = FALSE, adjust = TRUE, tol = 0)))
series_iv <- ivreg(invest ~ value | capital + year, data = series)
show("2sls.hac", errors(NeweyWest(series_iv, lag = 3, prewhite = FALSE, adjust = FALSE)))

gapped <- subset(firms, year != 1980)
pairs <- with(gapped, outer(firm, firm, "==") * pmax(0, 1 - abs(outer(year, year, "-")) / 3))
dummies <- lm(n ~ w + k + factor(firm), gapped)
influence <- estfun(dummies) %*% bread(dummies) / nrow(gapped)
show("fe.hac.gaps", errors(crossprod(influence, pairs %*% influence) * nrow(gapped) / df.residual(dummies))[1:2])

periods <- length(unique(firms$year))
scale <- periods / (periods - 1) * (nrow(firms) - 1) / (nrow(firms) - 3)
panel <- function(model) plm(n ~ w + k, firms, index = c("firm", "year"), model = model)
show("pooled.dk", errors(vcovSCC(panel("pooling"), maxlag = 2) * scale))
show("fe.dk", errors(vcovSCC(panel("within"), maxlag = 2) * scale))
show("fe.dk.constant", sqrt(scale) * attr(within_intercept(panel("within"), function(fit) vcovSCC(fit, maxlag = 2)), "se"))

# ---- The wild bootstrap, over every assignment of two multipliers to the nine sectors ----
# Tests that coefficient j equals a value. The columns of X that `endogenous` lists are drawn from their first stage.
wild <- function(y, X, Z, endogenous, cluster, j, value, points = c(-1, 1), chances = c(0.5, 0.5)) {
  basis <- qr.Q(qr(Z)); project <- function(x) basis %*% crossprod(basis, x)
  statistic <- function(y, X) {
    fitted <- project(X); H <- solve(crossprod(fitted), t(fitted)); b <- H %*% y
    (b[j] - value) / sqrt(sum(rowsum(H[j, ] * (y - X %*% b), cluster)^2))
  }
  b <- append(qr.coef(qr(project(X[, -j])), y - value * X[, j]), value, j - 1)
  u <- c(y - X %*% b)
  V <- X * 0
  for (e in endogenous) V[, e] <- X[, e] - Z %*% qr.coef(qr(cbind(Z, u)), X[, e])[seq_len(ncol(Z))]
  choices <- as.matrix(expand.grid(rep(list(1:2), max(cluster))))
  draws <- apply(choices, 1, function(choice) {
    v <- points[choice][cluster]; drawn <- X + (v - 1) * V
    statistic(drawn %*% b + v * u, drawn)
  })
  chance <- apply(choices, 1, function(choice) prod(chances[choice])); t <- statistic(y, X)
  c(symmetric = sum(chance[abs(draws) >= abs(t) - 1e-8]),
    equal_tailed = 2 * min(sum(chance[draws >= t - 1e-8]), sum(chance[draws <= t + 1e-8])))
}
limit <- function(p, inside, outside) {
  for (step in 1:26) if (p(middle <- (inside + outside) / 2) > 0.05) inside <- middle else outside <- middle
  inside
}
golden <- (1 + sqrt(5)) / 2
W <- with(firms, cbind(w, k, 1))
ordinary <- function(j, value, ...) wild(firms$n, W, W, c(), firms$sector, j, value, ...)
show("wild.ols", ordinary(1, 0)[1], ordinary(3, 2)[1])
show("wild.ols.mammen", ordinary(1, 0, c(1 - golden, golden), c(golden, sqrt(5) - golden) / sqrt(5)))
show("wild.ols.interval of k", sapply(c(0.5, 1.1), function(far) limit(function(value) ordinary(2, value)[1], 0.81, far)))
within <- function(x) x - apply(as.matrix(x), 2, ave, firms$firm)
effects <- within(cbind(W[, 1:2], model.matrix(~ factor(year), firms)[, -1]))
show("wild.two-way", wild(within(firms$n), effects, effects, c(), firms$sector, 1, -0.1)[1])
show("wild.2sls w, ys", wild(d$n, X, Z, 1:2, d$sector, 1, 0), wild(d$n, X, Z, 1:2, d$sector, 3, 0))
show("wild.2sls.interval of k", sapply(c(0.5, 1.1), function(far) limit(function(value) wild(d$n, X, Z, 1:2, d$sector, 2, value)[1], 0.81, far)))
