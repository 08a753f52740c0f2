# Prints the figures of the test of normality. Run from the repository root: python3 tests/known-answers/normality.py
import csv
from math import exp, log

from scipy import stats

with open("tests/PureEcon.Tests/Fixtures/workers.csv") as file:
    rows = list(csv.DictReader(file))
for name in ("y", "rw"):
    values = [float(row[name]) for row in rows]
    n, joint = len(values), stats.normaltest(values).statistic
    # No package has Royston's correction, so it is written out.
    c = stats.norm.isf(exp(-joint / 2))
    z = (3.46 * log(n) - 5) * n**-1.37 + c * (1 + (0.854 - 0.148 * log(n)) * n**-0.55)
    z += max(0, c - 0.55 * n**0.2 + 0.21) * 2.13 / (1 - 2.37 * log(n))
    adjusted = joint if c < -1 else -2 * stats.norm.logsf(z)
    print(name, stats.skewtest(values).statistic, stats.kurtosistest(values).statistic, joint, adjusted)
