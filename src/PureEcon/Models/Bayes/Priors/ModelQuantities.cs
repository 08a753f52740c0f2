namespace PureEcon.Bayes;

/// <summary>A quantity that a model has, with the prior that it gets if the user gives none.</summary>
internal sealed record Declared(Unknown Unknown, Prior? Usual)
{
    /// <summary>The column that it multiplies, by which a term names it.</summary>
    public DesignColumn? Column { get; init; }

    /// <summary>For a random effect, the name of its set.</summary>
    public string? Set { get; init; }

    /// <summary>Whether the data say so little of an effect that it is best sampled in units of its prior's spread.</summary>
    public bool IsWeak { get; init; }

    public Label Label => Unknown.Label;
}

/// <summary>What a model declares, before any prior is given.</summary>
/// <param name="Read">What the likelihood reads, in its order, with any effects last.</param>
/// <param name="Offered">Hyperparameters that the usual priors read. One that no prior reads in the end is left out.</param>
/// <param name="Data">Expands the terms that priors name.</param>
internal sealed record ModelQuantities(Declared[] Read, Declared[] Offered, Dataset Data)
{
    /// <summary>The cross-products of some parameters' columns, for Zellner's prior; null where there are none.</summary>
    public Func<int[], Matrix?> CrossProducts { get; init; } = _ => null;

    /// <summary>The positions that a name stands for: one parameter, an equation, a set of effects or a term.</summary>
    public static Fin<int[]> Find(IReadOnlyList<Declared> all, string name, Dataset data)
    {
        int[] Where(Func<Declared, bool> matches) =>
            [.. Enumerable.Range(0, all.Count).Where(j => matches(all[j]))];
        var (equation, term) = name.Split(':', 2) is [var before, var after]
            ? (before, after.Trim())
            : (null, name);
        if (
            Where(each => each.Set == name || (term == "" && each.Label.Equation == equation)) is
            { Length: > 0 } whole
        )
            return whole;
        if (!CoefficientNames.Find([.. all.Select(each => each.Label)], name).Failed(out var one, out var error))
            return new[] { one };
        var terms = Design.Expand(term, data).IfFail(_ => []);
        var main = equation ?? (all.Count > 0 ? all[0].Label.Equation : "");
        return
            Where(each => each.Column is { } column && each.Label.Equation == main && terms.Any(column.BelongsTo))
                is { Length: > 0 } some
            ? some
            : error;
    }
}
