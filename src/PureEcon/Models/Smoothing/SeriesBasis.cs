namespace PureEcon.Smoothing;

/// <summary>The functions of each continuous regressor in a <see cref="SeriesRegression"/>.</summary>
public abstract record SeriesBasis
{
    private SeriesBasis() { }

    /// <summary>Powers and their products up to a total degree; by default the criterion chooses it.</summary>
    public static SeriesBasis Polynomial(int? degree = null) => new Powers(degree);

    /// <summary>Splines with knots at quantiles, and all their products. By default the criterion chooses among 1, 3, 7 and so on knots.</summary>
    public static SeriesBasis Spline(int degree = 3, int? knots = null) => new Splines(degree, knots, []);

    /// <summary>Splines with given knots: a list for each continuous regressor, in order.</summary>
    public static SeriesBasis SplineAt(ValueList<ValueList<double>> knots, int degree = 3) =>
        new Splines(degree, null, knots);

    internal sealed record Powers(int? Degree) : SeriesBasis;

    internal sealed record Splines(int Degree, int? Knots, ValueList<ValueList<double>> Places) : SeriesBasis;
}

/// <summary>What chooses the size of a series, from the mean squared residual s², the number of terms p and that of observations N.</summary>
public enum SeriesCriterion
{
    /// <summary>The leave-one-out mean squared error.</summary>
    CrossValidation,

    /// <summary>s² / (1 − p/N)².</summary>
    GeneralizedCrossValidation,

    /// <summary>−2 log likelihood + 2p.</summary>
    Aic,

    /// <summary>−2 log likelihood + p log N.</summary>
    Bic,

    /// <summary>s² (1 + 2p/N).</summary>
    Cp,
}
