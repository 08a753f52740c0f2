namespace PureEcon.Learning;

/// <summary>Checks that the learners share.</summary>
internal static class Require
{
    /// <summary>An option that is null is left to its default.</summary>
    public static Fin<Unit> AtLeast(string option, double? value, double least) =>
        Check.That(
            value is not { } given || (given >= least && double.IsFinite(given)),
            () =>
                new InvalidOption(option, Invariant($"{option} is {value}."), Invariant($"Give at least {least}."))
        );

    public static Fin<Unit> Share(string option, double value) =>
        Check.That(
            value is > 0 and <= 1,
            () =>
                new InvalidOption(
                    option,
                    Invariant($"{option} is {value}."),
                    "Give a number above 0 and at most 1."
                )
        );

    public static Fin<Unit> All(params Fin<Unit>[] checks) => checks.Each(check => check).Map(_ => Unit.Default);

    /// <summary>Values must be small enough that their squares can be summed.</summary>
    public static Fin<Unit> Moderate(string name, double[] values) =>
        Check.That(Array.TrueForAll(values, value => Math.Abs(value) < 1e100), () => TooLarge(name));

    public static InvalidVariable TooLarge(string name) =>
        new(name, $"'{name}' has values too large to square and sum.", "Rescale it.");
}
