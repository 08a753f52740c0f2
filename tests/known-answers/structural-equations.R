# Writes the simulated fixture of StructuralEquationTests, and prints lavaan's figures for it. Run from the repository's root.
library(lavaan)
options(digits = 10, width = 200)
set.seed(23)
n <- 250
noise <- function() (rchisq(n, 6) - 6) / sqrt(12)
z <- 3 + rnorm(n); w <- 0.4 * z + rnorm(n)
f <- 0.5 * z + noise(); g <- 0.6 * f + 0.4 * w + noise()
d <- data.frame(z, w, x1 = 1 + f + noise(), x2 = 0.8 * f + 0.15 * w + noise(), x3 = 2 - 1.2 * f + noise(),
                y1 = g + noise(), y2 = 0.7 * g + noise(), y3 = 1.1 * g + 0.3 * f + noise())
d <- round(d, 2)
path <- "tests/PureEcon.Tests/Fixtures/indicators.csv"
write.csv(d, path, row.names = FALSE, quote = FALSE)

model <- "F =~ x1 + x2 + x3; G =~ y1 + y2 + y3; F ~ z; G ~ a*F + w; x2 ~~ y2"
show <- function(title, fit, measures) {
  cat("\n", title, "\n")
  table <- as.data.frame(parameterEstimates(fit))
  print(table[paste(table$lhs, table$op, table$rhs) %in% c("F =~ x3", "G ~ F", "x2 ~~ y2", "G ~~ G", "y3 ~1 ", "via := a*b"), c("lhs", "op", "rhs", "est", "se")])
  print(unclass(fitMeasures(fit, measures)))
}
fit <- function(model, data = d, ...) sem(model, data, meanstructure = TRUE, ...)
indexes <- c("chisq", "df", "baseline.chisq", "baseline.df", "rmsea", "rmsea.ci.lower", "rmsea.ci.upper", "rmsea.pvalue", "cfi", "tli", "srmr")

ml <- fit(paste(sub("F ~ z", "F ~ b*z", model), "; via := a*b"), information = "observed")
show("ML", ml, indexes)
print(as.data.frame(standardizedSolution(ml))[c(3, 8, 10, 18, 27), 1:6])
print(lavPredict(ml)[1:2, ])
show("joint likelihood", fit(model, fixed.x = FALSE), "logl")
show("robust, without N / (N - 1)", fit(model, estimator = "MLR"), "df")
show("Satorra-Bentler", fit(model, estimator = "MLM", fixed.x = FALSE), c("chisq.scaled", "baseline.chisq.scaled", "cfi.scaled"))

gaps <- d
gaps$x1[seq(3, n, 3)] <- NA; gaps$y2[seq(5, n, 5)] <- NA; gaps$z[seq(7, n, 7)] <- NA
show("missing values", fit(model, gaps, missing = "ml", fixed.x = FALSE, em.h1.tol = 1e-12), c("logl", "chisq", "baseline.chisq", "srmr"))

# lavaan's weighted least squares divides by N - 1 in places, so the criterion is written out.
factors <- "F =~ x1 + x2 + x3; G =~ y1 + y2 + y3; G ~ F; x2 ~~ y2"
v <- as.matrix(d[3:8]); centred <- scale(v, scale = FALSE)
products <- cbind(v, t(apply(centred, 1, function(row) lav_matrix_vech(tcrossprod(row)))))
adf <- sem(factors, sample.cov = crossprod(centred) / n, sample.mean = colMeans(v), sample.nobs = n + 1, sample.cov.rescale = FALSE,
           estimator = "WLS", WLS.V = solve(cov(products) * (n - 1) / n), meanstructure = TRUE)
show("distribution-free", adf, "chisq")

show("measurement error", fit("F =~ x1 + x2 + x3; y3 ~ F + w; F ~~ w", fixed.x = FALSE, information = "observed"), c("logl", "chisq", "df"))
show("growth", fit("F =~ 1*y1 + 1*y2 + 1*y3; G =~ 0*y1 + 1*y2 + 2*y3; F + G ~ 1; y1 + y2 + y3 ~ 0*1; y1 ~~ v*y1; y2 ~~ v*y2; y3 ~~ v*y3", information = "observed"), c("logl", "chisq", "df"))
