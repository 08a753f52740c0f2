using LanguageExt;
using PureEcon.Verification;

namespace PureEcon.Tests.Conventions;

/// <summary>Fails a compiled page of the manual at an error, or at a law that does not hold.</summary>
public static class PageChecks
{
    /// <summary>The compiled pages call this on each top-level variable.</summary>
    public static void Require<T>(Fin<T> result, string place) =>
        result.Match(value => Require(value, place), error => Assert.Fail($"{place}: {error.Message}"));

    public static void Require(object value, string place)
    {
        if (value is Verdict verdict)
            Assert.True(verdict.Holds, $"{place}: {verdict.Explanation}");
    }

    /// <summary>They call this for a top-level statement whose result would be lost.</summary>
    public static void Perform<T>(Func<Fin<T>> statement, string place) => Require(statement(), place);

    public static void Perform<T>(Func<T> statement, string place) => Require(statement(), place);

    public static void Perform(Action statement, string _) => statement();
}
