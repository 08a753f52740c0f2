using PureEcon.Linear;
using PureEcon.Panel;

namespace PureEcon;

/// <summary>A row at the foot of a table, as it is shown and as numbers.</summary>
internal sealed record FootRow(string Label, Cell[] Shown, Cell[] Numbers)
{
    public static FootRow Of(string label, IEnumerable<Cell> cells) => new(label, [.. cells], [.. cells]);

    public static FootRow YesOrNo(string label, IEnumerable<bool> answers) =>
        new(
            label,
            [.. answers.Select(yes => (Cell)(yes ? "Yes" : "No"))],
            [.. answers.Select(yes => (Cell)(yes ? 1.0 : 0))]
        );
}

/// <summary>The rows that say which effects each fit allows for, and how its errors are clustered.</summary>
internal static class DesignRows
{
    public static IEnumerable<FootRow> Effects(IReadOnlyList<IHasEstimates> results, TermLabels labels)
    {
        var effects = results
            .Select(result => result is ModelFit fit ? EffectsOf(fit, labels).ToArray() : [])
            .ToArray();
        FootRow Row(string effect)
        {
            // Margins and other derived estimates do not say which model they came from.
            Cell[] OfFits(Cell[] cells) => [.. cells.Select((cell, j) => results[j] is ModelFit ? cell : "")];
            var row = FootRow.YesOrNo(
                effect,
                effects.Select((some, j) => some.Contains(effect) || HasDummies(results[j], effect, labels))
            );
            return new(effect, OfFits(row.Shown), OfFits(row.Numbers));
        }
        return effects.SelectMany(some => some).Distinct().Select(Row);
    }

    public static IEnumerable<FootRow> Clusters(IReadOnlyList<IHasEstimates> results, TermLabels labels)
    {
        var counts = results
            .Select(result => ClusteringsOf(result).Where(each => each.Variables.Count == 1))
            .ToArray();
        Cell Count(IEnumerable<ClusterCount> some, string variable) =>
            some.FirstOrDefault(each => each.Variables[0] == variable) is { } found ? Cell.Count(found.Count) : "";
        return counts
            .SelectMany(some => some)
            .Select(each => each.Variables[0])
            .Distinct()
            .Select(variable =>
                FootRow.Of($"Clusters ({labels.Variable(variable)})", counts.Select(some => Count(some, variable)))
            );
    }

    /// <summary>A factor among the regressors gives the same effects as one that is absorbed.</summary>
    private static bool HasDummies(IHasEstimates result, string effect, TermLabels labels) =>
        result is ModelFit fit
        && fit.Design.Columns.Any(column =>
            column.Atoms is [IndicatorNode indicator]
            && fit.Design.FactorOf(indicator.Source) is { IsExhaustive: true }
            && Fixed(labels.Variable($"{indicator.Source}")) == effect
        );

    private static string Fixed(string name) => $"{name} fixed effects";

    private static ValueList<ClusterCount> ClusteringsOf(IHasEstimates result) =>
        result switch
        {
            ModelFit fit => fit.Variance.Clusterings,
            Resampled resampled => resampled.Variance.Clusterings,
            _ => [],
        };

    private static IEnumerable<string> EffectsOf(ModelFit fit, TermLabels labels)
    {
        if (fit.PanelVariable is { } panel && fit.Specification is FixedEffects)
            yield return Fixed(labels.Variable(panel));
        if (
            fit.PanelVariable is { } unit
            && fit.Specification is RandomEffects or CorrelatedRandomEffects or MaximumLikelihoodRandomEffects
        )
            yield return $"{labels.Variable(unit)} random effects";
        var absorbed = fit.Specification switch
        {
            LinearRegression model => model.Absorb,
            InstrumentalVariables model => model.Absorb,
            FixedEffects model => model.Absorb,
            _ => Terms.None,
        };
        var names = new TermExpansion(fit.Sample.Data.Names)
            .Expand(absorbed)
            .Match(
                Succ: terms =>
                    terms.Select(term =>
                        string.Join(
                            TermLabels.Times,
                            term.Parts.Select(part => labels.Variable($"{part.Variable}"))
                        )
                    ),
                Fail: _ => [$"{absorbed}"]
            );
        foreach (var name in names)
            yield return Fixed(name);
    }
}
