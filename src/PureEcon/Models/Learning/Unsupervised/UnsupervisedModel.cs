namespace PureEcon.Learning;

/// <summary>A model of some variables that has no outcome and no standard errors. A factor gives a column for every level.</summary>
public abstract record UnsupervisedModel<TFit> : Model<TFit>
    where TFit : UnsupervisedFit
{
    private protected UnsupervisedModel(Terms variables) => Variables = variables;

    /// <summary>The variables.</summary>
    public Terms Variables { get; init; }

    /// <summary>Further variables that the rows must have.</summary>
    private protected virtual IEnumerable<string> Groups => [];

    private protected sealed override Fin<TFit> Fit(Dataset data, Execution execution) =>
        from _ in Check.That(
            Vce == Vce.Conventional,
            () => new InvalidOption(nameof(Vce), $"{Title} has no standard errors.", "Leave Vce out.")
        )
        from terms in Design.Expand(Variables, data)
        from __ in Check.That(
            terms.Length > 0,
            () => new InvalidOption(nameof(Variables), "There are no variables.", "Name some.")
        )
        let binder = new Binder(data)
        let read = terms.Variables().Union(Groups.Select(name => new VariableNode(name, default)))
        from sample in new SampleSelection([.. read], Where, Weights, null).Run(binder, execution)
        from design in Design.Build(terms, binder, sample.Rows, sample.Frequencies, execution, everyCell: true)
        from fit in Learn(sample, design, binder)
        select (TFit)(fit with { Notes = [.. sample.Notes.Union(fit.Notes)] });

    private protected abstract Fin<TFit> Learn(Sample sample, Design design, Binder binder);
}

/// <summary>What an <see cref="UnsupervisedModel{TFit}"/> has found. Its predictions apply to new rows too.</summary>
public abstract record UnsupervisedFit : ModelFit
{
    private protected UnsupervisedFit(Model model, Sample sample, Design design, GroupPredictor predictor)
        : base(model, sample, design, 0, []) => Predictor = predictor;

    /// <summary>The names of the columns that were analysed.</summary>
    public ValueList<string> Variables => [.. Design.Columns.Select(column => column.Name)];

    internal sealed override GroupPredictor Predictor { get; }

    private protected sealed override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) => [];
}
