using LanguageExt;

namespace PureEcon.Tests;

/// <summary>The shipped data, and assertions on results.</summary>
internal static class Support
{
    /// <summary>140 firms in 7 to 9 years, with the logs n, w, k and ys.</summary>
    public static Dataset Firms { get; } =
        Shipped("empluk")
            .Transform(
                new Generate("n", "ln(emp)"),
                new Generate("w", "ln(wage)"),
                new Generate("k", "ln(capital)"),
                new Generate("ys", "ln(output)"),
                new DeclarePanel("firm", "year")
            )
            .Succeeds();

    /// <summary>11 firms, named in text, in the same 20 years.</summary>
    public static Dataset Grunfeld { get; } =
        Shipped("grunfeld").Transform(new DeclarePanel("firm", "year")).Succeeds();

    /// <summary>The repository's folder.</summary>
    public static string Root =>
        Enumerable
            .Range(0, 10)
            .Select(up => Path.GetFullPath(AppContext.BaseDirectory + string.Concat(Enumerable.Repeat("../", up))))
            .First(folder => File.Exists($"{folder}PureEcon.sln"))
            .TrimEnd('/', '\\');

    public static Dataset Shipped(string name) =>
        Dataset.Read(Path.Combine(AppContext.BaseDirectory, "data", $"{name}.csv")).Succeeds();

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static Dataset Data(params (string Name, double[] Values)[] columns) =>
        Dataset.Of(columns.Select(column => Column.Of(column.Name, column.Values))).Succeeds();

    public static double[] Values(this Dataset data, string name) => data.Column(name).Succeeds().Numbers.ToArray();

    public static T Succeeds<T>(this Fin<T> result) =>
        result.IfFail(error => throw new Xunit.Sdk.XunitException(error.Message));

    /// <summary>The typed error of a result, whose message must hold each of the words.</summary>
    public static AnalysisError Fails<T>(this Fin<T> result, params string[] words)
    {
        Assert.True(result.IsFail, "The step succeeded.");
        var error = Assert.IsAssignableFrom<AnalysisError>((LanguageExt.Common.Error)result);
        Assert.All(words, word => Assert.Contains(word, error.Message, StringComparison.Ordinal));
        return error;
    }

    /// <summary>Equal to within a share of the expected value.</summary>
    public static void Close(double expected, double actual, double relative = 1e-9) =>
        Assert.Equal(expected, actual, relative * Math.Abs(expected));
}
