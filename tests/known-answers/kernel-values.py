"""Writes Fixtures/kernel-values.csv: each vector kernel's function at seeded points over its whole range, from mpmath. Run it from the repository's root."""
import random

from mpmath import exp, expm1, findroot, log, log1p, mp, mpf, ncdf, npdf, nstr, sqrt, tanh

mp.dps = 60
random.seed(1)


def even(low, high, count):
    return [random.uniform(low, high) for _ in range(count)]


def powers(low, high, count, sign=1):
    return [sign * 10**exponent for exponent in even(low, high, count)]


def quantile(p):
    return -quantile(1 - p) if p > 0.5 else findroot(lambda z: log(ncdf(z) / p), 1 - sqrt(-2 * log(p)))


normal = even(-37, 37, 16) + even(-4, 4, 16)
small = powers(-20, 0, 4) + powers(-20, 0, 4, -1)
functions = {
    "exp": (exp, even(-700, 709, 12) + even(-1, 1, 4) + [709.7]),
    "expm1": (expm1, even(-3, 3, 10) + small + [-800.0, 45.0, 709.7]),
    "tanh": (tanh, even(-3, 3, 8) + small + [-18.5, 400.0]),
    "ln1mexp": (lambda x: log1p(-exp(x)), even(-2, 0, 8) + powers(-30, 2.8, 10, -1)),
    "normalden": (npdf, normal[::2]),
    "normal": (ncdf, normal),
    "lnnormal": (lambda z: log(ncdf(z)) if z < 0 else log1p(-ncdf(-z)), normal + powers(1, 12, 6, -1)),
    "invmills": (lambda z: npdf(z) / ncdf(z), normal + powers(1, 12, 6, -1)),
    "invnormal": (quantile, even(0, 1, 16) + powers(-300, -1, 10) + powers(-9, -1, 8) + [0.075, 0.0749, 1 - 1e-15, 5e-324]),
}
with open("tests/PureEcon.Tests/Fixtures/kernel-values.csv", "w") as file:
    file.write("function,x,value\n")
    for name, (function, points) in functions.items():
        file.writelines(f"{name},{x!r},{nstr(function(mpf(x)), 17, min_fixed=0, max_fixed=0)}\n" for x in points)
