using static PureEcon.Expr;

namespace PureEcon.Binary;

/// <summary>
/// The likelihood of a probit and linear first stages with jointly normal errors. As in Stata the outcome's error is
/// number 1 and the first stages' follow, so the parameters are <c>athrho2_1</c>, <c>lnsigma2</c> and so on.
/// </summary>
internal sealed class JointProbit(InstrumentalProbit model, ProbitEquations equations)
{
    private int Count => equations.Count;

    /// <summary>The pairs of errors, counted from zero. Those with the outcome's come first.</summary>
    private (int Later, int Earlier)[] Pairs =>
        [
            .. from earlier in Enumerable.Range(0, Count)
            from later in Enumerable.Range(earlier + 1, Count - earlier)
            select (later, earlier),
        ];

    private Equation[] Correlations =>
        [
            .. Pairs.Select(pair => new Equation(
                Invariant($"athrho{pair.Later + 1}_{pair.Earlier + 1}"),
                Terms.None
            )),
        ];

    private Equation[] Deviations =>
        [.. Enumerable.Range(2, Count).Select(error => new Equation(Invariant($"lnsigma{error}"), Terms.None))];

    public Fin<InstrumentalProbitFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from whole in equations.Bind(model, binder, [.. Correlations, .. Deviations], execution)
            from survey in equations.Survey(whole.Sample, binder)
            from first in FirstStep.Of(equations, whole, binder)
            from controlled in first.Probit(whole.Indexes[0], new())
            let start = StartFrom(first, controlled.Peak.Point)
            let system = whole with
            {
                Indexes = [.. whole.Indexes[..(1 + Count)], .. whole.Indexes[(1 + 2 * Count)..]],
            }
            from objective in IndexObjective.Of(
                system,
                binder,
                LogDensity(i => IndexedFormulas.Placeholder(system, i))
            )
            from starts in Starts.Of(system, model.Optimization, [start])
            from solved in IndexSolved.Maximize(
                objective,
                model.Constraints,
                model.Optimization,
                starts,
                hasAncillaries: true
            )
            from inference in solved.Infer(model, start)
            from derived in inference.Coefficients.Derive(NaturalScales())
            let test = InstrumentalProbitFit.TestExogeneity(inference.Coefficients, Correlations[..Count])
            select (InstrumentalProbitFit)new JointProbitFit(inference, solved, survey, test, derived);
    }

    /// <summary>
    /// The density of each first-stage error given the earlier ones, times the outcome's probability given them all.
    /// The rows of the correlations' Cholesky factor are those conditional means and deviations.
    /// </summary>
    private Expr LogDensity(Func<int, Expr> index)
    {
        var (pairs, factor, shocks, terms) = (Pairs, new List<Expr[]>(), new List<Expr>(), new List<Expr>());
        Expr Correlation(int a, int b) =>
            Tanh(index(1 + Count + Array.IndexOf(pairs, (Math.Max(a, b), Math.Min(a, b)))));
        (Expr Mean, Expr Deviation) GivenShocks(int error)
        {
            var row = NextCholeskyRow(factor, stage => Correlation(error, 1 + stage));
            factor.Add(row);
            return (Dot(row, shocks), row[^1]);
        }
        for (var stage = 0; stage < Count; stage++)
        {
            var logSigma = index(1 + Count + pairs.Length + stage);
            var standardized = (equations.Endogenous[stage] - index(1 + stage)) * Exp(-logSigma);
            var (mean, deviation) = GivenShocks(1 + stage);
            var shock = (standardized - mean) / deviation;
            shocks.Add(shock);
            terms.Add(-0.5 * shock * shock - logSigma - Log(deviation) - Special.LogSqrtTwoPi);
        }
        var (shift, spread) = GivenShocks(0);
        return Sum(terms) + Link.Probit.LogProbability(equations.Outcome, (index(0) + shift) / spread);
    }

    private static Expr[] NextCholeskyRow(List<Expr[]> factor, Func<int, Expr> correlationWith)
    {
        var row = new List<Expr>();
        foreach (var earlier in factor)
            row.Add((correlationWith(row.Count) - Dot(earlier, row)) / earlier[^1]);
        return [.. row, row.Count == 0 ? 1 : Sqrt(1 - Dot(row, row))];
    }

    /// <summary>Over as many entries as the second list has.</summary>
    private static Expr Dot(IReadOnlyList<Expr> left, List<Expr> right) =>
        Sum(right.Select((entry, j) => left[j] * entry));

    /// <summary>The control function on this scale, which is the maximum itself if the model is exactly identified.</summary>
    private double[] StartFrom(FirstStep first, double[] controlled)
    {
        var (slopes, controls) = (controlled[..^Count], controlled[^Count..]);
        var scale = first.ScaleAt(controls);
        var withOutcome = first.Covariance.Times(controls);
        double[] deviations = [scale, .. first.Covariance.Diagonal().Select(Math.Sqrt)];
        double Correlation(int later, int earlier) =>
            (earlier == 0 ? withOutcome[later - 1] : first.Covariance[later - 1, earlier - 1])
            / (deviations[later] * deviations[earlier]);
        return
        [
            .. slopes.Select(slope => slope / scale),
            .. first.Coefficients,
            .. Pairs.Select(pair => Math.Atanh(Correlation(pair.Later, pair.Earlier))),
            .. deviations.Skip(1).Select(deviation => Math.Log(deviation)),
        ];
    }

    private (Label, Expr)[] NaturalScales()
    {
        string[] errors = [.. equations.Stages.Prepend(equations.Main).Select(equation => $"e.{equation.Name}")];
        Expr ValueOf(Equation parameter) => Parameter(Label.Ancillary + parameter.Name);
        IEnumerable<(Label, Expr)> PowersOfDeviations(string name, int power) =>
            Deviations.Select(
                (log, j) =>
                    (new Label("", $"{name}({errors[1 + j]})", IntervalScale.Log), Exp(power * ValueOf(log)))
            );
        return
        [
            .. Pairs.Zip(
                Correlations,
                (pair, atanh) =>
                    (
                        new Label("", $"corr({errors[pair.Later]},{errors[pair.Earlier]})", IntervalScale.Atanh),
                        Tanh(ValueOf(atanh))
                    )
            ),
            .. PowersOfDeviations("sd", 1),
            .. PowersOfDeviations("var", 2),
        ];
    }
}
