"""Writes Fixtures/bivariate-normal.csv: the log of the bivariate normal distribution function, from mpmath.

Run it from the repository's root. It integrates one variable's density times the other's conditional probability,
which is not the library's method.
"""
import itertools
import random
import sys

from mpmath import mp, mpf, exp, log, ncdf, npdf, quad, sqrt

mp.dps = 30


def log_cdf(h, k, rho):
    h, k, rho = mpf(min(h, k)), mpf(max(h, k)), mpf(rho)
    spread = sqrt((1 - rho) * (1 + rho))
    height = lambda x: log(npdf(x)) + log(ncdf((k - rho * x) / spread))
    # The integrand is log-concave, so a ternary search finds its peak.
    low, high = h - 200, h
    for _ in range(130):
        third = (high - low) / 3
        low, high = (low + third, high) if height(low + third) < height(high - third) else (low, high - third)
    top = height(high)
    centres = [high] + ([k / rho] if rho else [])
    cuts = {c + side * mpf(4) ** j for c in centres for side in (-1, 1) for j in range(-22, 3)}
    cuts = sorted(x for x in cuts | {high, h} if x <= h and height(x) > top - 1e5)
    return top + log(quad(lambda x: exp(height(x) - top), cuts, method="gauss-legendre", maxdegree=4))


limits = [(0, 0), (-0.3, 0.3), (1.5, -0.4), (-3, -3), (-3, 3.001), (-6, 5), (-9, -8.5), (-30, 2), (-35, -35), (4, 5)]
correlations = [-1 + 1e-10, -0.9999, -0.93, -0.6, 0, 0.29, 0.8, 0.924, 0.97, 0.999999]
points = [(h, k, rho) for (h, k), rho in itertools.product(limits, correlations)]
random.seed(1)
for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 60):
    reach = random.choice([1, 3, 10])
    points.append((round(random.gauss(0, reach), 3), round(random.gauss(0, reach), 3), round(float(mp.tanh(random.gauss(0, 2))), 8)))
with open("tests/PureEcon.Tests/Fixtures/bivariate-normal.csv", "w") as file:
    print("h,k,rho,log", file=file)
    for point in points:
        print(*map(repr, point), mp.nstr(log_cdf(*point), 17), sep=",", file=file)
