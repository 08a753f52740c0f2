using FsCheck.Xunit;
using LanguageExt;

namespace PureEcon.Properties;

/// <summary>A property over simulated data, with a fixed seed so that every run tries the same cases.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class LawAttribute : PropertyAttribute
{
    public LawAttribute()
    {
        Arbitrary = [typeof(Generators)];
        Replay = "20260101,7";
        MaxTest = 20;
        QuietOnSuccess = true;
    }
}

internal static class Support
{
    /// <summary>Simulates the process, and checks laws on its data.</summary>
    public static Property Obeys(this DataProcess process, Func<Dataset, Verdict> law) =>
        Verdict.Of(process.Simulate().Map(law)).ToProperty();

    public static Property Obeys(this DataProcess process, Func<Dataset, Fin<Verdict>> law) =>
        Verdict.Of(process.Simulate().Bind(law)).ToProperty();

    /// <summary>Checks a law for each model, and names the one that breaks it.</summary>
    public static Verdict Each(this IEnumerable<Model> models, Func<Model, Verdict> law) =>
        Verdict.All(
            models.Select(model =>
                law(model) is { Holds: false } broken ? new(false, $"{broken.Explanation} {model}") : Verdict.Held
            )
        );

    public static string[] SlopeNames(this PanelProcess process) =>
        [.. process.Truth.Select(truth => truth.Term).SkipLast(1)];

    public static void Holds(Verdict verdict) => Assert.True(verdict.Holds, verdict.Explanation);
}
