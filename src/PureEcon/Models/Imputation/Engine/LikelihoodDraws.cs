using PureEcon.Censoring;

namespace PureEcon.Imputation;

/// <summary>Draws a family's parameters from their asymptotic normal, and then each value from the family.</summary>
internal sealed record FamilyDraws(Family Family) : ImputationMethod
{
    internal override bool IsCategorical => Family.OutcomeCategories is not null;

    /// <summary>A logit takes any number but zero for a success, and would mix ones into a variable coded otherwise.</summary>
    internal override Fin<Unit> Admit(Gaps gaps) =>
        Family is BernoulliFamily
        && (gaps.Column.IsText || gaps.Column.Values.Any(value => value is not (0 or 1 or double.NaN)))
            ? new InvalidVariable(
                gaps.Name,
                $"'{gaps.Name}' has values other than 0 and 1, which are all that a binary model imputes.",
                "Recode it, or use a multinomial family."
            )
            : base.Admit(gaps);

    internal override Fin<Imputer> Fit(ImputationProblem problem) =>
        from fit in problem.Fit(new FamilyRegression(Family, problem.Gaps.Name, problem.Regressors))
        from indexes in DrawnIndexes.Of(fit)
        select new Imputer(
            fit,
            draws => Draw(fit.Family, problem.Gaps.Column, indexes.Draw(problem.Rows, draws), draws)
        );

    private static Fin<double[]> Draw(Family family, Column variable, double[][] indexes, Draws draws)
    {
        string[] names = [.. family.Ancillaries.Select(index => index.Name)];
        var (values, row) = (new double[indexes[0].Length], 0);
        var at = new Indexes<double>(0, name => indexes[1 + Array.IndexOf(names, name)][row]);
        for (; row < values.Length; row++)
        {
            var isPredicted = !double.IsNaN(indexes[0][row]);
            values[row] = isPredicted ? family.Draw(at.WithMain(indexes[0][row]), draws) : Missing.Value;
            if (isPredicted && !double.IsFinite(values[row]))
                return new NotApplicable(
                    $"The {family.Name} family gives no draw of '{variable.Name}': it has no sampler, or the drawn parameters are extreme.",
                    "Override Draw, give limits as numbers, or use fewer regressors."
                );
        }
        if (variable.Texts is not { } texts)
            return values;
        // A family draws a text as its position among the categories, from one.
        double[] codes =
        [
            .. family.OutcomeCategories!.Select(each => (double)Array.IndexOf(texts, each.Level.Text)),
        ];
        return Array.ConvertAll(values, position => double.IsNaN(position) ? position : codes[(int)position - 1]);
    }
}

/// <summary>Fits an interval regression, and draws each value from the normal between its row's limits.</summary>
internal sealed record IntervalDraws(Expr Lower, Expr Upper) : ImputationMethod
{
    /// <summary>Intervals alone identify the model.</summary>
    internal override Fin<Unit> Admit(Gaps gaps) =>
        gaps.Column.Numeric("a variable in intervals").Map(_ => Unit.Default);

    internal override Fin<Imputer> Fit(ImputationProblem problem) =>
        from lower in End(problem, Lower, "lower")
        from upper in End(problem, Upper, "upper")
        from fit in problem.Fit(
            new IntervalRegression(lower.Name, Expr.Variable(upper.Name), problem.Regressors),
            lower,
            upper
        )
        from indexes in DrawnIndexes.Of(fit)
        select new Imputer(
            fit,
            draws =>
            {
                var at = indexes.Draw(problem.Rows, draws);
                return problem
                    .Gaps.Rows.Select(
                        (row, i) => Between(lower[row], upper[row], at[0][i], Math.Exp(at[1][i]), draws)
                    )
                    .ToArray();
            }
        );

    private static Fin<Column> End(ImputationProblem problem, Expr limit, string side)
    {
        var variable = Expr.Variable(problem.Gaps.Name);
        return new Binder(problem.Data)
            .Evaluate(Expr.If(Expr.IsMissing(variable), limit, variable), problem.Execution)
            .Map(column => column with { Name = $"{problem.Gaps.Name} ({side} limit)" });
    }

    private static double Between(double lower, double upper, double mean, double deviation, Draws draws)
    {
        (lower, upper) = (
            double.IsNaN(lower) ? double.NegativeInfinity : lower,
            double.IsNaN(upper) ? double.PositiveInfinity : upper
        );
        // The distribution function keeps its digits only in the lower tail, so an interval above the mean is reflected.
        var unit = lower > mean ? -deviation : deviation;
        var (from, to) = (Special.NormalCdf((lower - mean) / unit), Special.NormalCdf((upper - mean) / unit));
        return from == to
            ? Math.Clamp(mean, lower, upper)
            : Math.Clamp(mean + unit * Special.NormalQuantile(from + draws.Uniform() * (to - from)), lower, upper);
    }
}
