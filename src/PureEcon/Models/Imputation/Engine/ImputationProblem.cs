namespace PureEcon.Imputation;

/// <summary>A fitted method.</summary>
/// <param name="Fit">Its model.</param>
/// <param name="Draw">Gives a value for each gap, which is missing where the model has no prediction.</param>
internal sealed record Imputer(ModelFit Fit, Func<Draws, Fin<double[]>> Draw)
{
    /// <summary>That the model left out the rows which it is to fill is no news.</summary>
    public IEnumerable<Note> Notes =>
        Fit.Notes.Where(note => note is not { Kind: NoteKind.RowsDropped, Subject: "" });
}

/// <summary>One variable to impute from regressors, on data in which it is as it was observed.</summary>
internal sealed record ImputationProblem(
    Gaps Gaps,
    Terms Regressors,
    Dataset Data,
    bool[] Chosen,
    Weights? Weights,
    Execution Execution
)
{
    private const string ChosenColumn = "(chosen for imputation)";

    public RowSet Rows => RowSet.Of(Gaps.Rows);

    /// <summary>Fits a model to the chosen rows, with any further columns that it needs.</summary>
    public Fin<TFit> Fit<TFit>(Model<TFit> model, params Column[] more)
        where TFit : ModelFit
    {
        var marker = Column.Create(ChosenColumn, Chosen.Length, row => Chosen[row] ? 1 : 0);
        var stated = model with { Where = Expr.Variable(ChosenColumn), Weights = Weights };
        return stated
            .Run(Data.WithColumns([.. Data.Columns, marker, .. more]), Execution)
            .BiMap(fit => fit, error => error.Within($"The model that imputes '{Gaps.Name}' cannot be fitted."));
    }
}
