# Prints the figures that Models/DynamicPanelTests.cs holds as literals. It needs plm and gretlcli.
# Run from the repository root: Rscript tests/known-answers/dynamic-panels.R
suppressMessages(library(plm))
show <- function(name, ...) cat(name, ": ", paste(sprintf("%.12g", c(...)), collapse = ", "), "\n", sep = "")
firms <- transform(read.csv("examples/data/empluk.csv"), n = log(emp), w = log(wage), k = log(capital))

show_plm <- function(name, formula, data = firms, ...) {
  fit <- pgmm(formula, data, index = c("firm", "year"), effect = "individual", model = "twosteps", ...)
  show(paste0(name, ".b"), coef(fit))
  show(paste0(name, ".se"), sqrt(diag(vcov(fit))))
  show(paste0(name, ".windmeijer"), sqrt(diag(vcovHC(fit))))
  show(paste0(name, ".hansen"), sargan(fit)$statistic, sargan(fit)$parameter)
  invisible(fit)
}
plain <- show_plm("plm", n ~ lag(n, 1) + w + k | lag(n, 2:99))
show_plm("plm.collapsed", n ~ lag(n, 1) + w + k | lag(n, 2:99), collapse = TRUE)
show_plm("plm.gaps", n ~ lag(n, 1) + w + k | lag(n, 2:4) + lag(w, 1:2), subset(firms, year != 1980 | firm %% 5 != 0))
# Table 4, column (b) of Arellano and Bond (1991), as plm's help page specifies it.
show("plm.table4", coef(pgmm(n ~ lag(n, 1:2) + lag(w, 0:1) + k + lag(log(output), 0:1) | lag(n, 2:99), firms,
                             index = c("firm", "year"), effect = "twoways", model = "twosteps"))[1:7])

show_gretl <- function(name, command) {
  files <- tempfile(fileext = c(".csv", ".inp", ".mat"))
  write.csv(firms, files[1], row.names = FALSE)
  writeLines(c(sprintf('open "%s" --quiet', files[1]), "setobs firm year --panel-vars", paste(command, "--quiet"),
               "matrix figures = $coeff | $stderr | $model.AR1 | $model.AR2",
               sprintf('mwrite(figures, "%s")', files[3])), files[2])
  system2("gretlcli", c("-b", files[2]), stdout = FALSE, stderr = FALSE)
  figures <- scan(files[3], skip = 1, quiet = TRUE)
  show(paste0(name, ".b"), figures[1:4]); show(paste0(name, ".se"), figures[5:8]); show(paste0(name, ".ar"), figures[9:10])
}
show_gretl("gretl.one", "dpanel 2 ; n w k")
show_gretl("gretl.two", "dpanel 2 ; n w k --two-step")

# Neither program has Stata's one-step weighting of a system, clusters, or difference-in-Hansen tests.
# These are written out with dense matrices, and checked against plm where the conventions agree.
dense <- function(system) lapply(split(firms, firms$firm), function(firm) {
  at <- function(x, years) { value <- firm[[x]][match(years, firm$year)]; ifelse(is.na(value), 0, value) }
  data <- function(years) cbind(at("n", years - 1), at("w", years), at("k", years), 1, at("n", years))
  levels <- firm$year[-1]; changes <- levels[-1]
  D <- data(changes) - data(changes - 1)
  lagged <- do.call(cbind, lapply(1978:1984, function(t) outer(changes == t, at("n", 1976:(t - 2)))))
  Z <- cbind(lagged, D[, 2:3])
  H <- toeplitz(c(1, -0.5, rep(0, length(changes) - 2)))
  if (!system) return(list(X = D[, 1:3], y = D[, 5], Z = Z, H = H))
  known <- (levels - 2) %in% firm$year
  own <- cbind(sapply(1978:1984, function(t) (levels == t) * known * (at("n", t - 1) - at("n", t - 2))), 1)
  beside <- function(a, b) as.matrix(Matrix::bdiag(a, b))
  stacked <- rbind(D, data(levels))
  list(X = stacked[, 1:4], y = stacked[, 5], Z = beside(Z, own), H = beside(H, diag(0.5, length(levels))))
})
gmm <- function(panels) {
  total <- function(f) Reduce(`+`, lapply(panels, f))
  Q <- total(function(p) crossprod(p$X, p$Z)); q <- total(function(p) crossprod(p$Z, p$y))
  moments <- function(b) t(sapply(panels, function(p) crossprod(p$Z, p$y - p$X %*% b)))
  step <- function(S, use = seq_along(q)) {
    A <- solve(S[use, use]); M <- solve(Q[, use] %*% A %*% t(Q[, use]), Q[, use] %*% A)
    b <- M %*% q[use]; g <- q[use] - t(Q[, use]) %*% b
    list(b = b, M = M, J = drop(t(g) %*% A %*% g))
  }
  one <- step(total(function(p) t(p$Z) %*% p$H %*% p$Z))
  G <- moments(one$b); two <- step(crossprod(G))
  # Windmeijer's derivative, taken numerically by a complex step.
  D <- sapply(seq_along(one$b), function(j) {
    moved <- moments(one$b + 1e-20i * (seq_along(one$b) == j))
    Im(step(t(moved) %*% moved)$b) / 1e-20
  })
  list(one = one, two = two, scores = G %*% t(two$M + D %*% one$M), without = function(set) step(crossprod(G), -set)$J)
}
errors <- function(scores) sqrt(colSums(scores^2))
difference <- gmm(dense(FALSE))
stopifnot(all.equal(errors(difference$scores), sqrt(diag(vcovHC(plain))), check.attributes = FALSE))

system <- gmm(dense(TRUE))
show("system.one.b", system$one$b)
show("system.b", system$two$b)
show("system.windmeijer", errors(system$scores))
show("system.hansen", system$two$J)
show("system.without.exogenous", system$without(29:30))
show("system.without.levels", system$without(31:37))
sector <- firms$sector[!duplicated(firms$firm)]
show("system.sector", errors(rowsum(system$scores, sector)) * sqrt(9 / 8 * 139 / 140))
