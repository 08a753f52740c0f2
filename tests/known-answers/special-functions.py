"""Writes Fixtures/special-functions.csv: values to 17 digits from mpmath's 60-digit arithmetic. Run it from the repository's root."""
from mpmath import exp, findroot, gammainc, inf, log, log1p, loggamma, mp, mpf, ncdf, npdf, nstr, polygamma, sqrt

mp.dps = 60
rows = []


def add(name, function, *cases):
    for case in cases:
        arguments = case if isinstance(case, tuple) else (case,)
        value = function(*map(mpf, arguments))
        rows.append([name, *map(repr, arguments), *[""] * (3 - len(arguments)), nstr(value, 17, min_fixed=0, max_fixed=0)])


def incomplete_beta(a, b, x):
    """A series of positive terms; mpmath's own does not converge for large a and b."""
    if x > 0.5:
        return 1 - incomplete_beta(b, a, 1 - x)
    total, term, n = 0, mpf(1), 0
    while term > total * mp.eps:
        total, term, n = total + term, term * (a + b + n) / (a + 1 + n) * x, n + 1
    return exp(a * log(x) + b * log1p(-x) + loggamma(a + b) - loggamma(a + 1) - loggamma(b)) * total


def f_tail(top, bottom, x):
    with mp.workdps(400):
        return incomplete_beta(bottom / 2, top / 2, bottom / (bottom + top * x))


def rising(x, count, order):
    return loggamma(x + count) - loggamma(x) if order == 0 else polygamma(int(order) - 1, x + count) - polygamma(int(order) - 1, x)


tail = [-37.0, -30.0, -20.0, -12.0, -8.5, -7.5, -5.0, -1.0, 0.3, 4.0, 8.0]
add("normal", ncdf, *tail)
add("lnnormal", lambda z: log(ncdf(z)) if z < 0 else log1p(-ncdf(-z)), -1e4, -200.0, -40.0, *tail, 30.0)
add("invmills", lambda z: npdf(z) / ncdf(z), -1e4, -200.0, -40.0, *tail, 30.0)
add("invnormal", lambda p: findroot(lambda z: log(ncdf(z) / p), -sqrt(-2 * log(p)) + 1), 1e-300, 1e-100, 1e-15, 1e-5, 0.025, 0.49, 0.9)
add("softplus", lambda x: log1p(exp(x)), -700.0, -40.0, -1e-9, 3.0, 40.0, 800.0)
add("invlogit", lambda x: 1 / (1 + exp(-x)), -700.0, -40.0, 0.1, 40.0)
add("ln1p", log1p, -0.999, -1e-17, 1e-300, 1e-9, 5.0, 1e300)
add("ln1mexp", lambda x: log1p(-exp(x)), -1e-17, -1e-5, -0.7, -40.0, -700.0)
add("lngamma", loggamma, 1e-300, 1e-5, 0.5, 1.5, 3.0, 170.5, 1e15)
add("polygamma", lambda n, x: polygamma(int(n), x), *[(n, x) for n in (0.0, 1.0, 2.0) for x in (1e-8, 0.3, 7.0, 15.5, 1e9)])
add("lnrising", rising, *[(x, n, k) for x, n in ((0.01, 3.0), (2.5, 500.0), (900.0, 65.0), (900.0, 0.5), (1e5, 1000.0), (1e12, 4.0), (1e12, 70.5)) for k in (0.0, 1.0, 2.0)])
add("chi2tail", lambda df, x: gammainc(df / 2, x / 2, inf, regularized=True),
    (1.0, 1e-10), (1.0, 3.84), (1.0, 80.0), (1.0, 1400.0), (7.0, 300.0), (100.0, 60.0), (100.0, 900.0), (31115.0, 31900.0), (31115.0, 36000.0), (1e6, 1.01e6))
add("Ftail", f_tail, (5.0, 100.0, 50.0), (1.0, 1.0, 1e12), (3.0, 13.0, 2.0), (8.0, 4696.0, 100.0), (200.0, 3000.0, 1.1), (4696.0, 23386.0, 1.5), (2.0, 1e8, 30.0))
add("ttail", lambda df, t: f_tail(mpf(1), df, t * t), (1.0, 1e8), (2.5, 40.0), (100.0, 9.4), (1e5, 1e-6), (1e7, 2.0), (1e8, 30.0))
add("tcritical", lambda df, p: findroot(lambda t: log(f_tail(mpf(1), df, t * t) / p), (1, 1e4 if df < 3 else 12), solver="anderson"),
    (1.0, 2e-4), (2.0, 0.05), (100.0, 2e-15), (1e8, 0.05))

with open("tests/PureEcon.Tests/Fixtures/special-functions.csv", "w") as file:
    file.writelines(",".join(row) + "\n" for row in [["function", "a", "b", "c", "value"], *rows])
