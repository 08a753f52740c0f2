using System.Text.RegularExpressions;

namespace PureEcon.Cli;

/// <summary>A formula's calls such as <c>rnormal()</c>. Formulas are pure, so each call is drawn into a variable that lasts for one command.</summary>
internal static partial class RandomCalls
{
    private static readonly Dictionary<string, RandomDistribution> Distributions = new()
    {
        ["runiform"] = RandomDistribution.Uniform,
        ["rnormal"] = RandomDistribution.Normal,
        ["rlogistic"] = RandomDistribution.Logistic,
        ["rexponential"] = RandomDistribution.Exponential,
        ["rgamma"] = RandomDistribution.Gamma,
        ["rbeta"] = RandomDistribution.Beta,
        ["rchi2"] = RandomDistribution.ChiSquared,
        ["rt"] = RandomDistribution.StudentT,
        ["rpoisson"] = RandomDistribution.Poisson,
        ["rbinomial"] = RandomDistribution.Binomial,
        ["rnbinomial"] = RandomDistribution.NegativeBinomial,
    };

    /// <summary>Puts the name that a function gives in place of each call. Going from the last, it meets inner calls first.</summary>
    public static string Replace(string formula, Func<RandomDistribution, string[], string> draw)
    {
        foreach (var call in Opening().Matches(formula).Reverse())
        {
            if (!Distributions.TryGetValue(call.Groups["name"].Value, out var distribution))
                continue;
            var rest = formula[(call.Index + call.Length - 1)..];
            var end = Text.TopLevel($"{rest} ").Skip(1).FirstOrDefault();
            if (end == 0)
                throw new Refusal($"The parenthesis of {call.Value} is never closed.");
            formula =
                formula[..call.Index]
                + draw(distribution, Text.Split(rest[1..(end - 1)], mark => mark == ','))
                + rest[end..];
        }
        return formula;
    }

    [GeneratedRegex(
        """
            "[^"]*"|\b(?<name>r\w+)\(
            """
    )]
    private static partial Regex Opening();
}
