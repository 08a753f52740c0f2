# The figures of SyntheticControlTests, by quadprog, on examples/data/grunfeld.csv. Run it from the repository's root.
show <- function(name, ...) cat(name, ":", paste(sprintf("%.10g", c(...)), collapse = ", "), "\n")
invisible(Sys.setlocale("LC_COLLATE", "C"))
d <- read.csv("examples/data/grunfeld.csv")
wide <- function(v) t(tapply(log(d[[v]]), d[c("firm", "year")], mean))
Y <- wide("invest"); before <- 1:12
X <- rbind(colMeans(wide("value")[before, ]), colMeans(wide("capital")[6:12, ]), Y[2, ], Y[7, ], Y[12, ])

# quadprog needs a definite form. Proximal steps make it so, and converge to the solution of the singular one.
simplex <- function(G) {
  J <- ncol(G); w <- rep(1 / J, J)
  for (step in 1:2000)
    w <- quadprog::solve.QP(crossprod(G) + 1e-5 * diag(J), 1e-5 * w, cbind(1, diag(J)), c(1, rep(0, J)), meq = 1)$solution
  setNames(w, colnames(G))
}
synth <- function(unit, donors) {
  all <- c(unit, donors); S <- X[, all] / apply(X[, all], 1, sd)
  v <- rowSums(coef(lm(t(Y[before, all]) ~ t(S)))[-1, ]^2); v <- v / sum(v)
  w <- simplex(sqrt(v) * (S[, donors] - S[, unit]))
  gap <- drop(Y[, unit] - Y[, donors] %*% w)
  list(v = v, w = w, gap = gap, before = sqrt(mean(gap[before]^2)))
}
donors <- setdiff(colnames(Y), "Chrysler"); real <- synth("Chrysler", donors)
print(round(real$w, 9)); show("v", real$v); show("error, last gap", real$before, real$gap[20])
placebos <- lapply(donors, function(unit) synth(unit, setdiff(donors, unit)))
share <- function(size) rowMeans(sapply(placebos, function(each) size(each) >= size(real)))[-before]
show("p", share(function(f) abs(f$gap))); show("standardized p", share(function(f) abs(f$gap) / f$before))
show("placebo errors", sapply(placebos, `[[`, "before"))
print(round(simplex(Y[before, donors] - Y[before, "Chrysler"]), 9))
