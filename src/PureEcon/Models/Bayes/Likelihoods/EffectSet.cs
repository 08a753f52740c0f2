namespace PureEcon.Bayes;

/// <summary>A random intercept or slope, with one effect for each group of the sample.</summary>
/// <param name="Effect">Its name, equation and regressor.</param>
/// <param name="Path">The variables whose values together name a group.</param>
/// <param name="Groups">Each row's group.</param>
/// <param name="Levels">Each group's name.</param>
internal sealed record EffectSet(RandomEffect Effect, string[] Path, Grouping Groups, string[] Levels)
{
    public static Fin<EffectSet[]> Of(
        IEnumerable<(RandomTerms Terms, string[] Path)> random,
        IndexSystem system,
        Binder binder
    ) =>
        random
            .Each(each =>
                from _ in Check.That(
                    each.Terms.Covariance == EffectCovariance.Independent,
                    () =>
                        new InvalidOption(
                            nameof(RandomTerms.Covariance),
                            $"The effects of '{each.Terms.Group}' can be sampled only as independent, each with its own variance.",
                            "Leave the covariance out, or give the effects priors that share a variance."
                        )
                )
                from effects in EffectLayout.EffectsOf(each.Terms, string.Join('>', each.Path), system, binder)
                let rows = system.Sample.Rows
                let groups = Ordering.Group(rows, [.. each.Path.Select(name => binder.Data[name])])
                let levels = Array.ConvertAll(
                    groups.Firsts(),
                    first => LevelAt(binder.Data, each.Path, rows[first])
                )
                select effects.Select(effect => new EffectSet(effect, each.Path, groups, levels))
            )
            .Map(sets => sets.SelectMany(some => some).ToArray());

    /// <summary>Each row's group in any dataset; negative for one that the sample lacked.</summary>
    public Fin<int[]> GroupsIn(Dataset data)
    {
        var known = Levels.Index().ToDictionary(each => each.Item, each => each.Index);
        return Path.Each(data.Column)
            .Map(_ =>
                Enumerable
                    .Range(0, data.RowCount)
                    .Select(row => known.GetValueOrDefault(LevelAt(data, Path, row), -1))
                    .ToArray()
            );
    }

    private static string LevelAt(Dataset data, string[] path, int row) =>
        string.Join('>', path.Select(name => data[name].LevelAt(row)));
}
