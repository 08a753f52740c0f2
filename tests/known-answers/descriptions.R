# Prints the figures that the tests in tests/PureEcon.Tests/Describing expect.
# Run from the repository's root: Rscript tests/known-answers/descriptions.R
options(digits = 13)
firms <- read.csv("examples/data/empluk.csv")
moment <- function(x, order) mean((x - mean(x))^order)

with(firms, {
  print(c(mean = mean(wage), sd = sd(wage), min = min(wage), max = max(wage)))
  print(c(skewness = moment(wage, 3) / moment(wage, 2)^1.5, kurtosis = moment(wage, 4) / moment(wage, 2)^2))
  print(quantile(wage, c(1, 5, 10, 25, 50, 75, 90, 95, 99) / 100, type = 2))

  # Analytic weights are scaled to add up to the number of rows.
  weighted <- cov.wt(cbind(wage, capital), emp, cor = TRUE, method = "ML")
  n <- length(wage)
  print(c(mean = weighted$center[[1]], sd = sqrt(weighted$cov[1, 1] * n / (n - 1)), cor = weighted$cor[1, 2]))
  print(c(cor = cor(wage, capital), cov = cov(wage, capital)))

  between <- tapply(wage, firm, mean)
  within <- wage - ave(wage, firm) + mean(wage)
  print(rbind(between = c(sd(between), range(between)), within = c(sd(within), range(within))))

  print(suppressWarnings(chisq.test(sector, year))[c("statistic", "parameter", "p.value")])
  patterns <- tapply(year, firm, function(years) paste(ifelse(1976:1984 %in% years, "1", "."), collapse = ""))
  print(sort(table(patterns), decreasing = TRUE))
})
