namespace PureEcon.Binary;

/// <summary>The rows of a local regression, sorted by their first regressor so that a window is a run of them.</summary>
/// <param name="Sample">The sample.</param>
/// <param name="DataRows">Where each row is in the dataset.</param>
/// <param name="Outcomes">Zero or one.</param>
/// <param name="Regressors">The whitened continuous regressors, and then the dummies.</param>
/// <param name="Continuous">The number of continuous ones.</param>
/// <param name="Notes">What was left out or doubtful.</param>
internal sealed record LocalSample(
    Sample Sample,
    int[] DataRows,
    double[] Outcomes,
    Matrix Regressors,
    int Continuous,
    ValueList<Note> Notes
)
{
    public SmoothingKernel Kernel { get; private init; }

    public int Count => Outcomes.Length;

    /// <summary>The sorted first coordinate; all zero if no regressor is continuous.</summary>
    public double[] Keys { get; } = Continuous > 0 ? Regressors.Column(0) : new double[Outcomes.Length];

    public static Fin<LocalSample> Of(LocalLogit model, Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        Fin<Column[]> ColumnsOf(Terms terms) =>
            (terms.IsEmpty ? ValueList.Create<Column>() : data.Resolve(terms)).Bind(columns =>
                columns.Each(column => column.Numeric("a regressor").Map(_ => column))
            );
        return from outcome in Design.Outcome(model.Outcome, data)
            from continuous in ColumnsOf(model.Continuous)
            from dummies in ColumnsOf(model.Dummies)
            let columns = continuous.Concat(dummies).ToArray()
            let variables = Array.ConvertAll(columns, column => new VariableNode(column.Name, default))
            from _ in Check.That(
                variables.Length > 0 && !variables.Contains(outcome),
                () =>
                    new InvalidVariable(
                        model.Outcome,
                        $"The outcome '{outcome}' has no regressors, or is one of them.",
                        "Name other variables as its regressors."
                    )
            )
            from sample in new SampleSelection([outcome, .. variables], model.Where, null, null).Run(
                binder,
                execution
            )
            from survey in OutcomeSurvey.Of(new BernoulliFamily(Link.Logit), outcome, null, sample, binder)
            from __ in dummies.Each(dummy => CheckDummy(dummy, sample.Rows))
            from regressors in Whitened(columns, continuous.Length, sample.Rows)
            from outcomes in binder.Evaluate(outcome, execution)
            let order = Enumerable.Range(0, sample.Count).OrderBy(i => regressors[i, 0]).ToArray()
            let rows = Array.ConvertAll(order, i => sample.Rows[i])
            select new LocalSample(
                sample,
                rows,
                Array.ConvertAll(rows, row => outcomes[row] == 0 ? 0.0 : 1),
                regressors.Select(order, [.. Enumerable.Range(0, columns.Length)]),
                continuous.Length,
                [.. sample.Notes, .. survey.Notes]
            )
            {
                Kernel = model.Kernel,
            };
    }

    private static Fin<Unit> CheckDummy(Column dummy, RowSet rows) =>
        Check.That(
            rows.Gather(dummy.Values).All(value => value is 0 or 1),
            () =>
                new InvalidVariable(
                    dummy.Name,
                    $"The dummy '{dummy.Name}' has values other than 0 and 1.",
                    "Recode it, or list it as continuous."
                )
        );

    /// <summary>Gives the continuous regressors a unit covariance by its Cholesky factor, in their order.</summary>
    private static Fin<Matrix> Whitened(Column[] columns, int continuous, RowSet rows)
    {
        var values = Array.ConvertAll(columns, column => rows.Gather(column.Values));
        // A constant column is exactly zero when measured from its first value, which its mean may not make it.
        var shifted = Array.ConvertAll(values, column => Array.ConvertAll(column, value => value - column[0]));
        var means = Array.ConvertAll(shifted, column => Moments.Mean(column));
        var centred = Matrix.Create(rows.Count, columns.Length, (i, j) => shifted[j][i] - means[j]);
        var covariance = centred.Transpose().Times(centred).Times(1.0 / (rows.Count - 1));
        var triangle = Triangle.OfGram(covariance, CrossProducts.CollinearShare);
        if (columns.Where((_, j) => !triangle.Kept.Contains(j)).FirstOrDefault() is { } redundant)
            return new InvalidVariable(
                redundant.Name,
                $"'{redundant.Name}' does not vary, or is collinear with earlier regressors.",
                "Leave it out."
            );
        var whitened = centred.Times(triangle.Whitener().Transpose());
        return Matrix.Create(rows.Count, columns.Length, (i, j) => j < continuous ? whitened[i, j] : values[j][i]);
    }
}
