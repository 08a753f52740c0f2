namespace PureEcon.Mixtures;

/// <summary>One class of a <see cref="FiniteMixture"/>.</summary>
/// <param name="Models">A likelihood model for each outcome. Within a class the outcomes are independent.</param>
public sealed record LatentClass(params ValueList<Model> Models)
{
    /// <summary>Outcomes that have one value throughout the class, and so no model.</summary>
    public ValueList<(string Outcome, double Value)> PointMasses { get; init; } = [];

    /// <summary>The regressors of its log odds against the base class, in place of the mixture's. Null for those.</summary>
    public Terms? ShareRegressors { get; init; }

    /// <summary>A class in which an outcome is always the same, as the extra zeros of a count are.</summary>
    public static LatentClass PointMass(string outcome, double value = 0) =>
        new(ValueList.Create<Model>()) { PointMasses = [(outcome, value)] };
}

/// <summary>Parameters that are equal in all the classes that have them.</summary>
[Flags]
public enum CommonParameters
{
    /// <summary>Every class has its own.</summary>
    None = 0,

    /// <summary>The regressors' coefficients.</summary>
    Slopes = 1,

    /// <summary>The equations' constants, and cut points.</summary>
    Constants = 2,

    /// <summary>The variances of normal errors.</summary>
    ErrorVariances = 4,

    /// <summary>All other ancillary parameters, such as a dispersion or a shape.</summary>
    Shapes = 8,
}
