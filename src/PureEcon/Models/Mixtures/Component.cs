using PureEcon.Durations;

namespace PureEcon.Mixtures;

/// <summary>One outcome's model in one class, and where its parts stand among the mixture's.</summary>
/// <param name="Class">The position of its class.</param>
/// <param name="Prefix">What its equations' names begin with.</param>
/// <param name="Pooled">The model fitted alone.</param>
/// <param name="FirstIndex">The position of its first index.</param>
/// <param name="FirstParameter">The position of its first parameter.</param>
/// <param name="FirstOmission">The position of its first omitted term.</param>
internal sealed record Component(
    int Class,
    string Prefix,
    LikelihoodFit Pooled,
    int FirstIndex,
    int FirstParameter,
    int FirstOmission
)
{
    public IndexSystem System => Pooled.Indexed!.System;

    public int Size { get; } = Pooled.Coefficients.Count;

    public bool IsDiscrete => Pooled.FittedFamily is { Support.IsCount: true } or { OutcomeCategories: not null };

    /// <summary>A lone ancillary parameter joins the outcome's equation.</summary>
    public Label[] Labels =>
        [
            .. System.Labels.Select(label =>
                label with
                {
                    Equation = label.Equation == Label.Ancillary ? Prefix : NameOf(label.Equation),
                }
            ),
        ];

    public IEnumerable<DesignColumn> Columns => Pooled.Columns.Select(each => Renamed(each.Column));

    public IEnumerable<Omission> Omissions =>
        Pooled.Omissions.Select(omission =>
            omission with
            {
                Column = Renamed(omission.Column),
                Alias = [.. new double[FirstParameter], .. omission.Alias],
            }
        );

    /// <summary>The positions of its lone dispersions and shapes.</summary>
    public IEnumerable<int> Shapes =>
        from each in System.Indexes.Index().Skip(System.MainEquations)
        where each.Item.IsScalar && !System.Thresholds.Contains(each.Index)
        select FirstParameter + System.Starts[each.Index];

    public string NameOf(string equation) => equation == Pooled.Outcome ? Prefix : $"{Prefix}_{equation}";

    /// <summary>A row's log density, in the indexes of the whole mixture.</summary>
    public Expr TermIn(IndexSystem whole) =>
        Term.Substitute(
            System
                .Indexes.Index()
                .ToDictionary(
                    each => IndexedFormulas.Leaf(System, each.Index),
                    each => IndexedFormulas.Leaf(whole, FirstIndex + each.Index)
                )
        );

    /// <summary>A formula of the pooled fit's coefficients as one of this class's.</summary>
    public Expr Own(Expr formula) => formula.Substitute(Renaming);

    /// <summary>A duration model's likelihood is that of log time. Here it is that of time, as the other classes' may be.</summary>
    private Expr Term =>
        Pooled is ParametricDurationFit { Spells.Formulas: var (start, end, failed) }
            ? Pooled.Indexed!.Term.Substitute(
                new Dictionary<Expr, Expr>
                {
                    [Expr.Variable(Spells.StartName)] = start,
                    [Spells.EndVariable] = end,
                    [Expr.Variable(Spells.FailedName)] = failed,
                }
            ) - Expr.If(failed, Expr.Log(end), 0)
            : Pooled.Indexed!.Term;

    private Dictionary<Expr, Expr> Renaming =>
        field ??= Labels
            .Select((label, j) => (Pooled.Coefficient(j), Expr.Parameter(label.FullName)))
            .Concat(
                Pooled.Omissions.Select(
                    (_, i) => (ModelFit.OmittedCoefficient(i), ModelFit.OmittedCoefficient(FirstOmission + i))
                )
            )
            .ToDictionary();

    private DesignColumn Renamed(DesignColumn column) => column with { Equation = NameOf(column.Equation!) };
}
