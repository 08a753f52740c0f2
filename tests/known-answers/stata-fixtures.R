# Writes the haven_*.dta fixtures: the same invented values in each format.
# Run from the repository's root: Rscript tests/known-answers/stata-fixtures.R
library(haven)

people <- data.frame(
  id = c(1L, 2L, 16777217L, NA),
  wage = c(12.5, -0.1, tagged_na("a"), tagged_na("z")),
  name = c("Ann", "", "Bo", "Ann"),
  born = as.Date(c("1960-01-01", "1959-12-31", "2001-03-04", NA)),
  seen = as.POSIXct(c("1960-01-01 00:00:01", "2001-03-04 05:06:07", NA, NA), tz = "UTC")
)
people$union <- labelled(c(0, 1, 2, tagged_na("b")), c(no = 0, yes = 1, refused = tagged_na("b")))
attr(people$wage, "label") <- "Hourly wage"

versions <- c(`113` = 8, `114` = 10, `115` = 12, `117` = 13, `118` = 14, `119` = 15)
for (format in names(versions)) {
  path <- sprintf("tests/PureEcon.Tests/Fixtures/haven_%s.dta", format)
  write_dta(people, path, version = versions[[format]])
}
