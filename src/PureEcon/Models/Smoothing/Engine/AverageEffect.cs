namespace PureEcon.Smoothing;

/// <summary>What a nonparametric fit reports in place of a coefficient: an average slope, or a factor's average change between two levels.</summary>
/// <param name="Variable">The regressor.</param>
/// <param name="To">A factor's level; null for a slope.</param>
/// <param name="From">Its base level; null where the levels that have no indicator are the base.</param>
internal sealed record AverageEffect(VariableNode Variable, IndicatorNode? To = null, IndicatorNode? From = null)
{
    public Label Label =>
        new("Effect", From is null ? $"{(Expr?)To ?? Variable}" : $"r{To!.Level}vs{From.Level}.{Variable}");

    public DesignColumn Column => DesignColumn.Of([(Expr?)To ?? Variable]);

    public static AverageEffect[] Of(Design design)
    {
        Expr[] atoms = [.. design.Columns.SelectMany(column => column.Atoms).Distinct()];
        IEnumerable<AverageEffect> EffectsOf(VariableNode variable)
        {
            if (design.FactorOf(variable) is not { } factor)
                return [new(variable)];
            var baseline = factor.IsExhaustive
                ? new IndicatorNode(variable, factor.Levels[Math.Max(factor.Base, 0)])
                : null;
            return factor
                .Levels.All.Select(level => new IndicatorNode(variable, level))
                .Where(level => baseline is null ? atoms.Contains(level) : level != baseline)
                .Select(level => new AverageEffect(variable, level, baseline));
        }
        return
        [
            .. atoms
                .Select(atom => (atom as IndicatorNode)?.Source ?? (VariableNode)atom)
                .Distinct()
                .SelectMany(EffectsOf),
        ];
    }

    /// <summary>The variables of a list that must have no interactions and no chosen levels.</summary>
    public static Fin<VariableNode[]> PlainVariables(Terms terms, Dataset data, string title) =>
        from expanded in Design.Expand(terms, data)
        from variables in expanded.Each<Term, VariableNode>(term =>
            term.Parts is [{ Levels.Count: 0 } only]
                ? only.Variable
                : new InvalidVariable(
                    $"{term}",
                    $"{title} finds interactions itself, and cannot take the term '{term}'.",
                    "List plain variables, with i. before a factor."
                )
        )
        from _ in Check.That(
            variables.Length > 0 && variables.Distinct().Count() == variables.Length,
            () => new InvalidOption("Regressors", $"{title} has no regressor, or has one twice.", "List each once.")
        )
        select variables;

    /// <summary>The effect on a formula, in one row.</summary>
    public Expr On(Expr formula)
    {
        Expr At(IndicatorNode? level) =>
            formula.Rewrite(node =>
                node is IndicatorNode indicator && indicator.Source == Variable
                    ? (indicator == level ? 1 : 0)
                    : node
            );
        return To is null ? formula.Derivative(Variable) : At(To) - At(From);
    }
}
