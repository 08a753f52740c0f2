namespace PureEcon;

// The predictions of nonparametric and semiparametric regressions.
public sealed partial record Prediction
{
    /// <summary>The derivative of the mean in a continuous regressor.</summary>
    public static Prediction Slope(string variable) => new($"{nameof(Slope)}({variable})");

    /// <summary>One regressor's own function, in an additive or partially linear model.</summary>
    public static Prediction Component(string variable) =>
        new($"{nameof(Component)}({variable})", isResponse: true);

    /// <summary>That function plus the residual.</summary>
    public static Prediction PartialResidual(string variable) => new($"{nameof(PartialResidual)}({variable})");
}
