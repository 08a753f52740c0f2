# Figures for DataWorkTests. Run from the repository's root.
options(digits = 15)
firms <- read.csv("examples/data/empluk.csv")

cat("percentiles", quantile(firms$wage, c(.1, .25, .5, .9), type = 2), "\n")
cat("weighted", quantile(rep(firms$wage, firms$sector), c(.1, .5), type = 2), "\n")
cuts <- quantile(firms$sector, 1:3 / 4, type = 2)
cat("groups", table(findInterval(firms$sector, cuts, left.open = TRUE)), "\n")

early <- firms[firms$year == 1976, c("firm", "emp")]
late <- firms[firms$year == 1984, c("firm", "wage")]
both <- merge(early, late, all = TRUE)
cat("merge", sum(is.na(both$wage)), sum(is.na(both$emp)), sum(complete.cases(both)),
    sum(both$emp * both$wage, na.rm = TRUE), "\n")

wide <- reshape(firms[c("firm", "year", "emp")], direction = "wide", idvar = "firm", timevar = "year")
cat("wide", nrow(wide), sum(is.na(wide$emp.1984)), sum(wide$emp.1977 * wide$emp.1983, na.rm = TRUE), "\n")
cat("filled", nrow(expand.grid(unique(firms$firm), unique(firms$year))), "\n")
cat("expanded", sum(firms$sector), sum(rep(firms$emp, firms$sector)), "\n")
