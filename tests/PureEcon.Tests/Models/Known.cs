using LanguageExt;

namespace PureEcon.Tests.Models;

/// <summary>The data behind the figures that tests/known-answers/panel.R prints, and comparisons with them.</summary>
internal static class Known
{
    /// <summary>
    /// 60 simulated workers in up to 5 periods, with gaps and three panels of one row. z, region, trade and the
    /// weights pw and pf are constant within panels. No worker moves between the three groups of sites.
    /// </summary>
    public static Dataset Staff { get; } =
        Dataset.Read(Support.Fixture("workers.csv")).Transform(new DeclarePanel("id", "t")).Succeeds();

    public static Dataset StaffAfter(params ReadOnlySpan<IStep<Dataset, Dataset>> steps) =>
        Staff.Transform(steps).Succeeds();

    public static T Present<T>(this Option<T> option) =>
        option.IfNone(() => throw new Xunit.Sdk.XunitException("The value is absent."));

    public static void Match(IEnumerable<double> expected, IEnumerable<double> actual, double relative = 1e-9)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Assert.All(actual, value => Assert.True(double.IsFinite(value), $"{value} is not a number."));
        Assert.All(expected.Zip(actual), pair => Support.Close(pair.Item1, pair.Item2, relative));
    }

    public static void HasValues(this IHasEstimates fit, double[] values) => Match(values, fit.Estimates.Values);

    public static void HasErrors(this IHasEstimates fit, double[] errors) => Match(errors, fit.Errors());

    public static void Has(this IHasEstimates fit, double[] values, double[] errors)
    {
        fit.HasValues(values);
        fit.HasErrors(errors);
    }

    /// <summary>Compares only the first coefficients.</summary>
    public static void StartsWith(this IHasEstimates fit, double[] values, double[] errors)
    {
        Match(values, fit.Estimates.Values.Take(values.Length));
        Match(errors, fit.Errors().Take(errors.Length));
    }

    public static void SameAs(this IHasEstimates fit, IHasEstimates expected)
    {
        fit.Has([.. expected.Estimates.Values], expected.Errors());
        Assert.Equal(expected.Estimates.DegreesOfFreedom, fit.Estimates.DegreesOfFreedom);
    }

    public static double[] Errors(this IHasEstimates fit) => [.. fit.Estimates.Select(row => row.StandardError)];

    public static double ResidualDf(this IHasEstimates fit) => fit.Estimates.DegreesOfFreedom.Present();

    public static void Noted(this Reportable result, NoteKind kind, string words) =>
        Assert.Contains(
            result.Notes,
            note => note.Kind == kind && note.Message.Contains(words, StringComparison.Ordinal)
        );

    public static double[] Predicted(this ModelFit fit, Prediction kind = null, Dataset data = null) =>
        fit.Postestimate(new Predict("predicted", kind) { Data = data }).Succeeds().Values("predicted");
}
