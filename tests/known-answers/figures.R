# The numbers behind the figures of Grunfeld's data, for FigureTests. Run from the repository's root.
options(digits = 13)
d <- read.csv("examples/data/grunfeld.csv")
x <- d$invest
print(hist(x, breaks = seq(min(x), max(x), length.out = 15), right = FALSE, plot = FALSE)$counts)

h <- 0.9 * min(sd(x), IQR(x, type = 2) / 1.349) * length(x)^-0.2
at <- seq(min(x) - h, max(x) + h, length.out = 200)[11]
z <- (at - x) / h
print(c(at, mean(pmax(0, 1 - z^2 / 5)) * 0.75 / sqrt(5) / h, mean(dnorm(z)) / h))

net <- function(v) resid(lm(v ~ d$capital)) + mean(v)
across <- net(d$value)
bin <- cut(across, c(-Inf, quantile(across, 1:3 / 4, type = 2), Inf))
print(cbind(tapply(across, bin, mean), tapply(net(x), bin, mean)))

fit <- lm(invest ~ value + capital, d)
print(summary(fit)$coefficients)
print(c(summary(fit)$r.squared, fitted(fit)[1], resid(fit)[1]))
print(confint(fit))
print(predict(fit, data.frame(value = mean(d$value), capital = 500), interval = "confidence"))
