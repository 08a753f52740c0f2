namespace PureEcon;

/// <summary>A fitted model of one or more linear indexes.</summary>
public abstract record IndexFit : ModelFit
{
    private readonly ValueList<Equation> equations;

    private protected IndexFit(
        Inference inference,
        IEnumerable<Equation> equations,
        ValueList<Iteration> iterations
    )
        : base(inference) => (this.equations, Iterations) = ([.. equations], iterations);

    /// <summary>The iteration log, from the start to the estimates.</summary>
    public ValueList<Iteration> Iterations { get; }

    /// <summary>The first equation's index, without its offset.</summary>
    internal override Expr Index => IndexOf(equations[0].Name);

    internal override Expr OmittedTerms => OmittedFrom(equations[0].Name);

    /// <summary>What a combinator adds to equations after the first, whose index the caller gives.</summary>
    internal ValueList<(string Equation, Expr Shift)> Shifts { get; init; } = [];

    internal Expr ShiftOf(string equation) =>
        Expr.Sum(Shifts.Where(each => each.Equation == equation).Select(each => each.Shift));

    /// <summary>An equation's index with its offset, given the first one's index.</summary>
    private protected Expr FullIndex(string name, Expr first)
    {
        if (equations.FirstOrDefault(each => each.Name == name) is not { } equation)
            return new MalformedNode(
                new NotApplicable(
                    $"The fit has no equation '{name}'.",
                    $"Choose among {Spelling.Quoted(equations.Select(each => each.Name))}."
                )
            );
        var index = equation == equations[0] ? first : IndexOf(name) + OmittedFrom(name) + ShiftOf(name);
        return equation.Offset is null ? index : index + equation.Offset;
    }

    private protected Expr MainIndex(Expr first) => FullIndex(equations[0].Name, first);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            (Prediction.Linear, MainIndex(index)),
            (Prediction.LinearWithoutOffset, index),
            (Prediction.StandardError, Expr.Sqrt(IndexVariance)),
        ];

    private protected override Expr? FormulaOf(Prediction kind, Expr index) =>
        kind.Equation is { } name ? FullIndex(name, index) : null;

    private protected Expr IndexOf(string equation) =>
        Expr.Sum(
            Columns
                .Where(each => each.Column.Equation == equation)
                .Select(each => Coefficient(each.Index) * each.Column.Formula)
        );

    private Expr OmittedFrom(string equation) =>
        Expr.Sum(
            Omissions
                .Index()
                .Where(each => each.Item.Column.Equation == equation)
                .Select(each => OmittedCoefficient(each.Index) * each.Item.Column.Formula)
        );
}
