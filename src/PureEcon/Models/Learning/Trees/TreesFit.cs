namespace PureEcon.Learning;

/// <summary>A fitted tree, forest or boosted sum of trees.</summary>
public abstract record TreesFit : RuleFit
{
    private protected TreesFit(Model model, TrainingSet training, TreeRule rule, double[] gains)
        : base(model, training, rule)
    {
        var total = Sums.Of(gains);
        Trees = rule.Trees.Length;
        Importance =
        [
            .. training
                .Design.Columns.Select(
                    (column, j) => (Term: string.Join('#', column.Atoms.Select(VariableOf)), Gain: gains[j])
                )
                .GroupBy(
                    each => each.Term,
                    (term, columns) => (term, total > 0 ? columns.Sum(each => each.Gain) / total : 0)
                ),
        ];
    }

    /// <summary>The number of trees.</summary>
    public int Trees { get; }

    /// <summary>Each regressor's share of the fall in squared error or Gini impurity over all splits. A factor's levels count together.</summary>
    public ValueList<(string Regressor, double Share)> Importance { get; }

    private protected override IEnumerable<Table> FurtherTables =>
        [
            new(
                ["Regressor", "Importance"],
                [
                    .. Importance
                        .OrderByDescending(each => each.Share)
                        .Select(each => ValueList.Create(each.Regressor, Cell.Fixed(each.Share, 4))),
                ]
            ),
        ];

    private static Expr VariableOf(Expr atom) => (atom as IndicatorNode)?.Source ?? atom;
}
