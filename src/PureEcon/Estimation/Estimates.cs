using System.Collections;

namespace PureEcon;

/// <summary>Anything with estimates and their covariance, and so with tests and combinations of them.</summary>
public interface IHasEstimates
{
    /// <summary>The estimates.</summary>
    Estimates Estimates { get; }
}

/// <summary>Named estimates with their joint covariance: a fit's coefficients, margins, or functions of either.</summary>
public sealed record Estimates : Reportable, IHasEstimates, IReadOnlyList<Estimate>
{
    /// <summary>
    /// The covariance is kept as <c>basis working basis'</c>, where the working parameters are well scaled (the
    /// constant is at the centre of the data). A variance far from the origin then needs no cancellation.
    /// </summary>
    internal Estimates(
        ValueList<Label> labels,
        double[] values,
        Matrix basis,
        Matrix working,
        double df,
        double confidenceLevel
    ) =>
        (Labels, Values, Basis, Working, Df, ConfidenceLevel, Covariance) = (
            labels,
            new(values),
            basis,
            working,
            df,
            confidenceLevel,
            basis.Around(working)
        );

    /// <summary>The point estimates, in order.</summary>
    public ValueList<double> Values { get; }

    /// <summary>Their covariance matrix.</summary>
    public Matrix Covariance { get; }

    /// <summary>The degrees of freedom of t and F tests; absent when tests are z and chi-squared.</summary>
    public Option<double> DegreesOfFreedom => double.IsFinite(Df) ? Df : Option<double>.None;

    /// <summary>The coverage of the intervals.</summary>
    public double ConfidenceLevel { get; internal init; }

    /// <summary>For margins, the number of observations that they average over.</summary>
    public Option<double> Observations { get; internal init; }

    /// <summary>The rank of the covariance matrix.</summary>
    public int Rank => Triangle.OfGram(Covariance.Rows == Working.Rows ? Working : Covariance, RankShare).Rank;

    /// <summary>The terms, each behind its equation unless that is the only one or the model's main one.</summary>
    public ValueList<string> Names
    {
        get
        {
            var main =
                MainEquation
                ?? (Labels.DistinctBy(label => label.Equation).Count() == 1 ? Labels[0].Equation : null);
            return [.. Labels.Select(label => label.Equation == main ? label.Term : label.FullName)];
        }
    }

    /// <inheritdoc/>
    public int Count => Values.Count;

    Estimates IHasEstimates.Estimates => this;

    /// <summary>An estimate is a function of the others when they explain all but this share of its variance.</summary>
    internal const double RankShare = 1e-12;

    /// <summary>Whether the parts have matching sizes and valid levels, which those from a file need not.</summary>
    internal bool IsConsistent =>
        Labels.Count == Count
        && Basis.Rows == Count
        && Basis.Columns == Working.Rows
        && Working.Rows == Working.Columns
        && (DfByEstimate?.Count ?? Count) == Count
        && Df > 0
        && Pooling?.Fits(Count) != false
        && (Draws is null || (Draws.IsConsistent && Draws.Columns.Count == Count))
        && CheckLevel(ConfidenceLevel).IsSucc;

    internal ValueList<Label> Labels { get; }

    internal double Df { get; init; }

    /// <summary>Each estimate's own degrees of freedom, where they differ.</summary>
    internal ValueList<double>? DfByEstimate { get; init; }

    /// <summary>The most that the covariance's rank can be, from the number of clusters or replicates.</summary>
    internal int RankLimit { get; init; } = int.MaxValue;

    /// <summary>For a posterior, the draws whose means these are. Intervals are then their quantiles, and there are no tests.</summary>
    internal PosteriorDraws? Draws { get; init; }

    /// <summary>For estimates pooled over imputations, the parts of their variance, from which degrees of freedom and tests follow.</summary>
    internal PooledVariance? Pooling { get; init; }

    /// <summary>For functions of other estimates, their formulas.</summary>
    internal ValueList<Expr> Definitions { get; init; } = [];

    internal string? MainEquation { get; init; }

    internal string Title { get; init; } = "Estimates";

    /// <summary>What the rows' names stand for, where they are only numbers.</summary>
    internal ValueList<Figure> Legend { get; init; } = [];

    /// <summary>Present when some are margins that are not estimable, since differences of them may still be.</summary>
    internal Estimability? Estimability { get; init; }

    /// <summary>A matrix that turns independent standard normal draws into draws of the estimates' errors.</summary>
    internal Matrix CovarianceRoot
    {
        get
        {
            var units = Array.ConvertAll(Working.Diagonal(), variance => variance > 0 ? Math.Sqrt(variance) : 1);
            var root = Spectrum.Of(Working, units).Apply(value => Math.Sqrt(Math.Max(value, 0)));
            return Basis.Times(Matrix.Create(root.Rows, root.Rows, (i, j) => units[i] * root[i, j]));
        }
    }

    private Matrix Basis { get; }

    private Matrix Working { get; }

    /// <inheritdoc/>
    public Estimate this[int index] => Infer(index, Tails.Critical(DfOf(index), 1 - ConfidenceLevel));

    /// <summary>The estimate of a term, in any of Stata's spellings, optionally behind <c>equation:</c>.</summary>
    public Fin<Estimate> this[string name] => IndexOf(name).Map(index => this[index]);

    /// <summary>Named numbers with no standard errors, for a step of one's own that is to be resampled or simulated.</summary>
    public static Fin<Estimates> Of(params IEnumerable<(string Name, double Value)> statistics)
    {
        var all = statistics.ToValueList();
        return Of(all, Matrix.Create(all.Count, all.Count, (_, _) => Missing.Value));
    }

    /// <summary>The results of an estimator of one's own, which then get every test, combination and law.</summary>
    /// <param name="estimates">The names and values.</param>
    /// <param name="covariance">Their covariance.</param>
    /// <param name="degreesOfFreedom">Those of t and F tests; null for z and chi-squared.</param>
    public static Fin<Estimates> Of(
        ValueList<(string Name, double Value)> estimates,
        Matrix covariance,
        double? degreesOfFreedom = null
    )
    {
        if (estimates.Count == 0 || estimates.DistinctBy(each => each.Name).Count() < estimates.Count)
            return new InvalidOption(
                nameof(estimates),
                "There are no estimates, or two with one name.",
                "Give each its own name."
            );
        if (
            covariance.Rows != estimates.Count
            || covariance.Columns != estimates.Count
            || degreesOfFreedom is not (null or > 0)
        )
            return new InvalidOption(
                nameof(covariance),
                "The covariance needs a row and a column for each estimate, and degrees of freedom must be positive.",
                "Correct them."
            );
        return new Estimates(
            [.. estimates.Select(each => new Label("", each.Name))],
            [.. estimates.Select(each => each.Value)],
            Matrix.Identity(estimates.Count),
            covariance,
            degreesOfFreedom ?? double.PositiveInfinity,
            0.95
        );
    }

    /// <summary>The same estimates with intervals of another coverage.</summary>
    public Fin<Estimates> AtLevel(double confidenceLevel) =>
        CheckLevel(confidenceLevel).Map(_ => this with { ConfidenceLevel = confidenceLevel });

    /// <inheritdoc/>
    public IEnumerator<Estimate> GetEnumerator()
    {
        var critical = Tails.Critical(Df, 1 - ConfidenceLevel);
        return Enumerable
            .Range(0, Count)
            .Select(index => DfByEstimate is null ? Infer(index, critical) : this[index])
            .GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static Fin<Unit> CheckLevel(double level) =>
        Check.That(
            level is > 0 and < 1,
            () =>
                new InvalidOption(
                    nameof(ConfidenceLevel),
                    Invariant($"The confidence level {level} is not between 0 and 1."),
                    "Write 95% as 0.95."
                )
        );

    internal Fin<int> IndexOf(string name) => CoefficientNames.Find(Labels, name);

    /// <summary>Functions of these estimates, by the delta method. A function of one keeps that one's degrees of freedom.</summary>
    internal Estimates Derive(ValueList<Label> labels, double[] values, Matrix jacobian)
    {
        double DfOfRow(int row) =>
            Enumerable.Range(0, Count).Where(j => jacobian[row, j] != 0).ToArray() is [var only] ? DfOf(only) : Df;
        return new Estimates(labels, values, jacobian.Times(Basis), Working, Df, ConfidenceLevel)
        {
            RankLimit = RankLimit,
            Draws = labels.Count == 0 ? null : Draws?.Mapped(Values, values, jacobian),
            DfByEstimate = DfByEstimate is null ? null : [.. Enumerable.Range(0, jacobian.Rows).Select(DfOfRow)],
        }.PooledAs(Pooling?.Mapped(jacobian));
    }

    /// <summary>
    /// Weighted sums of these estimates. What cancels to within rounding is exactly zero, so that a contrast which
    /// the model rules out gets no test made of noise.
    /// </summary>
    internal Estimates Combine(ValueList<Label> labels, Matrix weights)
    {
        const double Rounding = 1e-13;
        var values = weights.TimesCancelling(Matrix.Create(Count, 1, (i, _) => Values[i]), Rounding).Column(0);
        var basis = weights.TimesCancelling(Basis, Rounding);
        // Where the working parameters are themselves dependent, the cancellation shows only in the variance.
        var errors = weights
            .Abs()
            .Times([.. Covariance.Diagonal().Select(variance => Math.Sqrt(Math.Abs(variance)))]);
        bool[] vanishes =
        [
            .. values.Select(
                (value, i) =>
                    value == 0 && Working.Between(basis.Row(i), basis.Row(i)) <= Rounding * errors[i] * errors[i]
            ),
        ];
        var cleared = Matrix.Create(basis.Rows, basis.Columns, (i, j) => vanishes[i] ? 0 : basis[i, j]);
        return new Estimates(labels, values, cleared, Working, Df, ConfidenceLevel)
        {
            RankLimit = RankLimit,
            Observations = Observations,
            Draws = labels.Count == 0 ? null : Draws?.Mapped(Values, values, weights),
        }.PooledAs(Pooling?.Mapped(weights));
    }

    internal Estimates PooledAs(PooledVariance? pooling) =>
        pooling is null ? this : this with { Pooling = pooling, DfByEstimate = pooling.DfByEstimate };

    /// <summary>The same estimates with z and chi-squared inference, which no size of sample justifies after a few imputations.</summary>
    internal Estimates InLargeSample() =>
        Pooling is not null ? this : this with { Df = double.PositiveInfinity, DfByEstimate = null };

    internal Estimates Select(IReadOnlyList<int> indexes) =>
        Derive(
            [.. indexes.Select(i => Labels[i])],
            [.. indexes.Select(i => Values[i])],
            Matrix.Create(indexes.Count, Count, (i, j) => indexes[i] == j ? 1 : 0)
        );

    /// <summary>Derivatives in these estimates as derivatives in the working parameters, each in units of its standard error.</summary>
    internal Matrix Standardized(Matrix jacobian)
    {
        var working = jacobian.Times(Basis);
        return Matrix.Create(
            working.Rows,
            working.Columns,
            (i, j) => working[i, j] * (Working[j, j] > 0 ? Math.Sqrt(Working[j, j]) : 1)
        );
    }

    /// <summary>The variance of each row's combination of these estimates, given the rows' gradients.</summary>
    internal double[] VariancesOf(RowStream gradients)
    {
        var variances = new double[gradients.Rows];
        gradients
            .Transform(Basis.Transpose().Above(Basis.Times(Working).Transpose()))
            .ForEach(
                (rows, block) =>
                {
                    for (var row = 0; row < block.Count; row++)
                        variances[block.Start + row] = Math.Max(
                            0,
                            Sums.Dot(rows.Row(row)[..Working.Rows], rows.Row(row)[Working.Rows..])
                        );
                }
            );
        return variances;
    }

    /// <summary>The Wald test that all are zero; absent if their covariance is singular.</summary>
    internal Option<TestResult> TestZero(string name)
    {
        var triangle = Triangle.OfGram(Covariance, RankShare);
        if (Count == 0 || Draws is not null || Count > RankLimit || triangle.Rank < Count)
            return default;
        if (Pooling is not null)
            return Pooling.TestZero(name, Values.AsSpan());
        var standardized = triangle.SolveTransposed(Values.AsSpan());
        var wald = Sums.Dot(standardized, standardized);
        return double.IsFinite(Df)
            ? TestResult.F(name, wald / Count, Count, Count == 1 ? DfOf(0) : Df)
            : TestResult.ChiSquared(name, wald, Count);
    }

    internal Table ToTable(string heading, Estimates? more = null)
    {
        var (letter, percent) = (double.IsFinite(Df) ? 't' : 'z', Invariant($"{100 * ConfidenceLevel:0.##}%"));
        string NameAmong(Estimates all, Estimate row) =>
            all.Labels.Count(label => label.Term == row.Term) > 1
            || (row.Equation is not ("" or Label.Ancillary) && Labels.Any(label => label.Term == row.Term))
                ? $"{row.Equation}:{row.Term}"
                : row.Term;
        if (Draws is not null)
            return PosteriorDraws.ToTable(
                heading,
                percent,
                Draws.Chains,
                [
                    .. Names.Select((name, i) => (name, this[i], Draws.Columns[i])),
                    .. more?.Select((row, i) => (NameAmong(more, row), row, more.Draws!.Columns[i])) ?? [],
                ]
            );
        ValueList<Cell> Line(string name, Estimate row) =>
            [
                name,
                row.Value,
                row.StandardError,
                .. DfByEstimate is null ? [] : new[] { Cell.Fixed(row.DegreesOfFreedom.IfNone(Missing.Value), 2) },
                Cell.Fixed(row.Statistic, 2),
                Cell.Fixed(row.PValue, 3),
                row.Low,
                row.High,
            ];
        return new(
            [
                heading,
                "Estimate",
                "Std. err.",
                .. DfByEstimate is null ? [] : ValueList.Create("df"),
                $"{letter}",
                $"P>|{letter}|",
                $"Lower {percent}",
                $"Upper {percent}",
            ],
            [.. Names.Zip(this, Line), .. more?.Select(row => Line(NameAmong(more, row), row)) ?? []]
        );
    }

    private protected override Report Describe() => new(Title) { Header = Legend, Tables = [ToTable("Term")] };

    private double DfOf(int index) => DfByEstimate?[index] ?? Df;

    private Estimate Infer(int index, double critical)
    {
        var error = double.IsNaN(Values[index]) ? Missing.Value : Math.Sqrt(Math.Max(0, Covariance[index, index]));
        var estimate = Labels[index].Infer(Values[index], error, DfOf(index), critical);
        if (
            Draws is not null
            && PosteriorDraws.Interval(Draws.Columns[index].AsSpan(), ConfidenceLevel) is var (low, high)
        )
            return estimate with { Statistic = Missing.Value, PValue = Missing.Value, Low = low, High = high };
        return Labels[index].Multiplicity?.Adjust(estimate, ConfidenceLevel) ?? estimate;
    }
}
