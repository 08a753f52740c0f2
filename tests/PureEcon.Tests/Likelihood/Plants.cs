using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The firms, with a binary outcome, a count and a share.</summary>
internal static class Plants
{
    public const string Commands =
        "gen big = emp > 3; gen staff = floor(emp); gen double share = emp/(emp + capital)";

    public static Dataset Data { get; } =
        Firms
            .Transform(
                new Generate("big", "emp > 3"),
                new Generate("staff", "floor(emp)"),
                new Generate("share", "emp/(emp + capital)")
            )
            .Succeeds();

    /// <summary>The fit, whose first coefficient of a term has a known value and standard error.</summary>
    public static ModelFit Has(
        this Model model,
        string term,
        double value,
        double? standardError = null,
        double precision = 1e-6
    )
    {
        var fit = model.Estimate(Data).Succeeds();
        var row = fit.Coefficients.Zip(fit.Coefficients.Labels).First(each => each.Item2.Term == term).Item1;
        Assert.Equal(value, row.Value, precision * row.StandardError);
        Close(standardError ?? row.StandardError, row.StandardError, precision);
        return fit;
    }
}
