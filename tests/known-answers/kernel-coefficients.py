"""Derives the approximations of the vector kernels, and writes Expressions/KernelCoefficients.cs.

Run it from the repository's root. Each is a ratio of polynomials fitted at Chebyshev nodes, in 60-digit arithmetic, by
least squares that is reweighted until it minimizes the relative error (Sanathanan and Koerner 1963).
"""
from mpmath import cos, erfinv, expm1, findroot, log, matrix, mp, mpf, ncdf, npdf, nstr, pi, polyval, qr_solve, sqrt

mp.dps = 60


def nodes(low, high, count):
    return [low + (high - low) * (1 - cos(pi * (2 * i + 1) / (2 * count))) / 2 for i in range(count)]


def fit(function, spread, top, bottom):
    """Coefficients from the highest power down, and the largest relative error once they are rounded to doubles."""
    xs = spread(3 * (top + bottom))
    ys, denominator = [function(x) for x in xs], None
    for _ in range(6 if bottom else 1):
        weights = [1 / (y * (polyval(denominator, x) if denominator else (1 + x) ** bottom)) for x, y in zip(xs, ys)]
        rows = [[w * x**k for k in range(top, -1, -1)] + [-w * y * x**k for k in range(bottom, 0, -1)] for x, y, w in zip(xs, ys, weights)]
        solution = list(qr_solve(matrix(rows), matrix([w * y for w, y in zip(weights, ys)]))[0])
        numerator, denominator = solution[: top + 1], solution[top + 1 :] + [mpf(1)]
    numerator, denominator = [float(c) for c in numerator], [float(c) for c in denominator]
    error = max(abs(polyval(numerator, x) / polyval(denominator, x) / function(x) - 1) for x in spread(400))
    return numerator, denominator, nstr(error, 2)


def tail_quantile(r):
    return findroot(lambda t: log(ncdf(-t)) + r * r, sqrt(2) * r - 1 / r)


def central_quantile(square):
    return sqrt(2) * erfinv(2 * sqrt(square)) / sqrt(square)


reach, centre, tail = log(2) / 2 * mpf("1.0001"), mpf(0.180625), mpf(1.6)
fits = [
    ("Exp", "(exp(r) - 1 - r) / r², for r within ln(2) / 2 of zero",
     fit(lambda r: (expm1(r) - r) / r**2, lambda n: nodes(-reach, reach, n + n % 2), 10, 0)),
    ("Mills", "φ(t) / Φ(-t) - t, for t from zero up",
     fit(lambda t: npdf(t) / ncdf(-t) - t, lambda n: [4 * u / (1 - u) for u in nodes(0, 1, n)], 10, 11)),
    ("Centre", "The normal quantile of 1/2 + d over d, in 0.180625 - d², for d within 0.425 of zero",
     fit(lambda x: central_quantile(centre - x), lambda n: nodes(0, centre, n), 8, 8)),
    ("Tail", "Minus the normal quantile of exp(-r²), in r - 1.6, for r from 1.6 to 27.3",
     fit(lambda x: tail_quantile(x + tail), lambda n: [mp.exp(u) - tail for u in nodes(log(tail), log(27.3), n)], 12, 11)),
]


def span(name, values):
    return f"    public static ReadOnlySpan<double> {name} =>\n        [\n" + "".join(f"            {c!r},\n" for c in values) + "        ];\n"


members = []
for name, meaning, (numerator, denominator, error) in fits:
    head = f"    // {meaning}. Relative error {error}.\n"
    # Leading zeros give both polynomials one length, so that one loop computes them side by side.
    length = max(len(numerator), len(denominator))
    padded = [[0] * (length - len(part)) + part for part in (numerator, denominator)]
    members.append(head + (span(name, numerator) if denominator == [1] else span(name + "Top", padded[0]) + span(name + "Bottom", padded[1])))

with open("src/PureEcon/Expressions/KernelCoefficients.cs", "w") as file:
    file.write("namespace PureEcon;\n\n/// <summary>Polynomials from the highest power down, written by tests/known-answers/kernel-coefficients.py.</summary>\n")
    file.write("internal static class KernelCoefficients\n{\n" + "\n".join(members) + "}\n")
