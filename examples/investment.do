* Grunfeld's investment equation. Run it from the repository's root.
import delimited examples/data/grunfeld.csv
xtset firm year
xtsum invest value capital

local regressors value capital
xtreg invest `regressors', fe
estimates store within
xtreg invest `regressors', re
xttest0
hausman within ., sigmamore
