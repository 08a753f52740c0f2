using System.Text.RegularExpressions;
using PureEcon.Mixtures;

namespace PureEcon.Cli;

/// <summary>How Stata speaks of a mixture's classes in coefficients' names, predictions and contrasts.</summary>
internal static partial class MixtureNotation
{
    /// <summary>The library's name for <c>y:2.Class#c.x</c>, <c>y:2.Class</c>, <c>/y:2.Class#c.lnalpha</c> or <c>2.Class:x</c>; any other is kept.</summary>
    public static string NameOf(string name, string variable)
    {
        string? ClassIn(string part) =>
            ClassLevel().Match(part) is { Success: true } match && match.Groups[2].Value == variable
                ? variable + match.Groups[1].Value
                : null;
        if (name.Split(':') is not [var equation, var term])
            return name;
        if (ClassIn(equation) is { } share)
            return $"{share}:{term}";
        var parts = term.Split('#');
        if (parts.Select(ClassIn).OfType<string>().ToArray() is not [var own])
            return name;
        var rest = parts.Where(part => ClassIn(part) is null).ToArray() switch
        {
            [] => "_cons",
            [['c', '.', .. var continuous]] => continuous,
            var several => string.Join('#', several),
        };
        // A category's equation is written 2.y.
        var outcome = equation.TrimStart('/').Split('.') is [[>= '0' and <= '9', ..] level, var categorical]
            ? $"{categorical}_{level}"
            : equation.TrimStart('/');
        return $"{own}_{outcome}:{rest}";
    }

    /// <summary>One prediction, averaged over the classes unless <c>class()</c> names one. <paramref name="read"/> gives a pooled model's.</summary>
    public static Prediction KindOf(Options options, FiniteMixtureFit fit, Func<ModelFit, Prediction?> read)
    {
        var number = options.Integer("class");
        if (ClassKind(options) is { } probability)
            return probability(number ?? throw new Refusal("Name the class with class(#), or give STUB*."));
        var (kind, average) = (Kinds(options, fit, read)[0], Averaging(options));
        return number is not { } k ? average?.Invoke(kind) ?? kind
            : average is null ? kind.InClass(k)
            : throw new Refusal("class() cannot be combined with marginal or pmarginal.");
    }

    /// <summary>A prediction for each class and, within it, each outcome or category. A point mass has none.</summary>
    public static Prediction[] KindsOf(Options options, FiniteMixtureFit fit, Func<ModelFit, Prediction?> read)
    {
        var classes = ((FiniteMixture)fit.Specification).Classes;
        int[] numbers = options.Integer("class") is { } only ? [only] : [.. Enumerable.Range(1, classes.Count)];
        if (ClassKind(options) is { } probability)
            return [.. numbers.Select(probability)];
        var kinds = Kinds(options, fit, read);
        return Averaging(options) is { } average && numbers.Length == classes.Count
            ? [.. kinds.Select(average)]
            :
            [
                .. from k in numbers
                where numbers.Length == 1 || classes[k - 1].Models.Count > 0
                from kind in kinds
                select kind.InClass(k),
            ];
    }

    /// <summary>Compares a coefficient across the classes, as <c>c.x#a.Class</c> asks; null for any other term.</summary>
    public static Result? Contrast(Call call, ContrastTerm term, Adjustment adjustment, double level)
    {
        if (
            call.LastFit is not FiniteMixtureFit { Specification: FiniteMixture { Name: var name } } fit
            || term is not { Factors: [var compared], Within.Count: 0 }
            || compared.Factor != name
        )
            return null;
        var step = new ClassCoefficients(term.Slope ?? "_cons") { Equation = call.Options.Value("eq:uation") };
        var contrasts = call.Run(new Contrast(term.Factors) { Adjustment = adjustment }, call.Run(step, fit));
        var result = ContrastCommands.ResultOf(call, contrasts.AtLevel(level).OrRefuse());
        var whole = term.Slope is null ? name : $"{name}#c.{term.Slope}";
        return result with { Rows = result.Rows.Select(row => row with { Equation = row.Term, Term = whole }) };
    }

    private static Func<int, Prediction>? ClassKind(Options options) =>
        options.OneOf<Func<int, Prediction>?>(
            null,
            ("classpr", Prediction.ClassProbability),
            ("classpost:eriorpr", Prediction.ClassPosterior)
        );

    private static Func<Prediction, Prediction>? Averaging(Options options) =>
        options.OneOf<Func<Prediction, Prediction>?>(
            null,
            ("marg:inal", kind => kind),
            ("pmarg:inal", kind => kind.OverPosterior())
        );

    /// <summary>What the options ask of each outcome, or of the one that <c>outcome()</c> names.</summary>
    private static Prediction[] Kinds(Options options, FiniteMixtureFit fit, Func<ModelFit, Prediction?> read)
    {
        var (named, pooled) = (options.Value("o:utcome"), fit.Pooled.DistinctBy(each => each.Outcome).ToArray());
        var chosen = Array.Find(pooled, each => each.Outcome == Text.FirstWord(named ?? "").First);
        var category = chosen is null ? named : Text.FirstWord(named!).Remainder;
        if (!string.IsNullOrEmpty(category))
            options.PutBack("outcome", category);
        options.Allow("mu");
        if (chosen is null or { Categories.Count: > 0 } && pooled.Any(each => each.Categories.Count > 0))
            options.Allow("pr");
        var kind = options.Flag("eta") ? Prediction.Linear : read(chosen ?? pooled[0]);
        Prediction Of(Prediction own, ModelFit outcome) => pooled.Length > 1 ? own.For(outcome.Outcome) : own;
        return kind is not null
            ? [.. (chosen is null ? pooled : [chosen]).Select(each => Of(kind, each))]
            : [.. fit.Means.Where(mean => chosen is null || Of(mean, chosen) == mean)];
    }

    [GeneratedRegex(@"^([0-9]+)(?:bn?)?\.(\w+)$")]
    private static partial Regex ClassLevel();
}
