# The figures of DiscontinuityTests, from rdrobust 4.0.0 and rddensity 3.0, on examples/data/mroz.csv.
# Run it from the repository's root. If the packages are not installed, give the folders of their R files as arguments.
folders <- commandArgs(TRUE)
if (length(folders) == 0) { library(rdrobust); library(rddensity) }
library(MASS)
# rdplot builds its figure even when it is hidden, and only its numbers are wanted.
for (layer in c("ggplot", "aes", "theme_bw", "theme", "labs", "coord_cartesian", "ggtitle", "geom_point", "geom_line", "geom_vline", "geom_errorbar"))
  assign(layer, function(...) 0)
for (file in list.files(folders, "[.]R$", full.names = TRUE)) source(file)
show <- function(name, ...) cat(name, ":", paste(sprintf("%.10g", c(...)), collapse = ", "), "\n")

d <- read.csv("examples/data/mroz.csv")
i <- seq_len(nrow(d))
d$x <- sin(i * i) * (1 + (i %% 7) / 5) + 0.3
d$t <- as.numeric(d$education + 4 * (d$x >= 0.25) > 13)
d$y <- d$experience / 5 + d$age / 10 + 2 * d$t + exp(d$x)
d$g <- i %% 60
d$w <- 1 + i %% 3
d$coarse <- floor(32 * d$x) / 32

rd <- function(name, x = d$x, masspoints = "off", ...) {
  f <- suppressWarnings(rdrobust(d$y, x, c = 0.25, masspoints = masspoints, ...))
  show(name, f$coef[1], f$se[1], f$coef[3], f$se[3], f$bws[1, ], f$bws[2, ])
}
z <- cbind(d$age, d$education)
rd("default")
rd("uniform hc1", kernel = "uniform", vce = "hc1", bwselect = "msetwo")
rd("epanechnikov hc2", kernel = "epanechnikov", vce = "hc2", bwselect = "cersum")
rd("hc3", vce = "hc3", p = 2, q = 4, bwselect = "msecomb2")
rd("covariates and weights", covs = z, weights = d$w)
rd("clusters", cluster = d$g, vce = "cr1", bwselect = "cerrd")
rd("kink", deriv = 1)
rd("fuzzy", fuzzy = d$t, covs = cbind(d$age))
rd("fuzzy kink", fuzzy = d$t, deriv = 1, h = c(0.9, 1.1), rho = 0.8, vce = "hc0")
rd("ties", x = d$coarse, nnmatch = 5)
rd("mass points", x = floor(8 * d$x) / 8, masspoints = "adjust", scaleregul = 0.5)

for (x in list(d$x, d$coarse)) {
  f <- rddensity(x, c = 0.25)
  show("density", f$hat$left, f$hat$right, f$test$t_jk, f$h$left, f$h$right)
}
f <- rddensity(d$x, c = 0.25, p = 1, kernel = "epanechnikov")
show("density, linear", f$hat$left, f$hat$right, f$test$t_jk, f$h$left, f$h$right)

for (method in c("es", "espr", "qs", "qspr")) {
  f <- rdplot(d$y, d$x, c = 0.25, binselect = method, hide = TRUE, masspoints = "off", ci = 95)
  show(method, f$J_IMSE, f$J_MV, f$coef[1, ], unlist(f$vars_bins[2, c("rdplot_mean_y", "rdplot_ci_l")]))
}

near <- lm(y ~ I(x - 1), d, subset = abs(x - 1) < 0.5, weights = w * (1 - ((x - 1) / 0.5)^2))
show("local line", coef(near)[1], sqrt(sandwich::vcovHC(near, "HC2")[1, 1]))
# Fan and Gijbels' rule, whose constant for a local line with this kernel is 15.
pilot <- lm(y ~ poly(x, 4, raw = TRUE), d); b <- coef(pilot)
show("rule of thumb", (15 * sigma(pilot)^2 * diff(range(d$x)) / sum((2 * b[3] + 6 * b[4] * d$x + 12 * b[5] * d$x^2)^2))^0.2)
