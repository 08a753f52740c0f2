namespace PureEcon;

/// <summary>
/// A model's data as a stream of rows: the constant in column 0, then the regressors, the outcome, whatever
/// else the model reads, and any excluded instruments. With a constant in the model, columns are measured from
/// origins near their means, so that cross-products keep their digits however far from zero a variable lies.
/// </summary>
internal sealed record Frame(
    Sample Sample,
    Design Design,
    Expr Outcome,
    bool HasConstant,
    Evaluator Columns,
    double[] Origins
)
{
    private const int OriginProbes = 64;

    // Sandwiches multiply and divide one sum of squares by another, and a double ends near 1e308.
    private const double LargestSquares = 1e140;

    public int OutcomeColumn => Design.Columns.Count + 1;

    public int Width => Origins.Length;

    public Execution Execution => Sample.Execution;

    public int[] Slopes => [.. Enumerable.Range(1, Design.Columns.Count)];

    /// <summary>The constant comes first, so that it is never the column that collinearity removes.</summary>
    public int[] Regressors => HasConstant ? [0, .. Slopes] : Slopes;

    public Instrumentation Instrumentation { get; private init; } = Instrumentation.None;

    public int[] Endogenous => Slopes[..Instrumentation.EndogenousCount];

    public int[] ExcludedInstruments => [.. Enumerable.Range(FirstInstrument, Instrumentation.Excluded.Count)];

    private int FirstInstrument => Width - Instrumentation.Excluded.Count;

    /// <summary>The rows, less their origins and without weights.</summary>
    public RowStream Rows => Columns.Stream(Sample.Rows, Sample.Blocks, Execution, Origins);

    /// <summary>Binds the columns. <paramref name="transform"/> turns each into what is regressed, such as its difference.</summary>
    public static Fin<Frame> Bind(
        Binder binder,
        Sample sample,
        Design design,
        Expr outcome,
        bool hasConstant,
        IEnumerable<Expr>? extras = null,
        Func<Expr, Expr>? transform = null,
        Instrumentation? instrumentation = null
    )
    {
        instrumentation ??= Instrumentation.None;
        Expr[] formulas =
        [
            .. design.Columns.Select(column => column.Formula),
            outcome,
            .. extras ?? [],
            .. instrumentation.Excluded.Select(column => column.Formula),
        ];
        return binder
            .Bind([1, .. formulas.Select(transform ?? (formula => formula))], Arithmetic.Model)
            .Map(columns => new Frame(
                sample,
                design,
                outcome,
                hasConstant,
                columns,
                hasConstant ? OriginsOf(columns, sample) : new double[formulas.Length + 1]
            )
            {
                Instrumentation = instrumentation,
            });
    }

    /// <summary>What to call a column in a message.</summary>
    public string NameOf(int column) =>
        column == 0 ? "_cons"
        : column < OutcomeColumn ? Design.Columns[column - 1].Name
        : column < FirstInstrument ? $"{Outcome}"
        : Instrumentation.Excluded[column - FirstInstrument].Name;

    /// <summary>The same frame with the outcome and the extra columns as they are, for models that are not linear in them.</summary>
    public Frame WithRawOutcome() =>
        this with
        {
            Origins = [.. Origins.Select((origin, j) => j < OutcomeColumn || j >= FirstInstrument ? origin : 0)],
        };

    /// <summary>Refuses cross-products from which a variance would overflow or underflow, and names the column.</summary>
    public Fin<Unit> CheckFinite(Matrix gram)
    {
        var column = Array.FindIndex(
            gram.Diagonal(),
            squares => squares is not (0 or (> 1 / LargestSquares and < LargestSquares))
        );
        if (column == 0)
            return new InvalidOption(
                nameof(Weights),
                "The weights are too large or too small to compute variances with.",
                "Rescale them."
            );
        var name = NameOf(column < 0 ? OutcomeColumn : column);
        return Check.That(
            column < 0,
            () =>
                new InvalidVariable(
                    name,
                    $"'{name}' has values too large or too small to compute variances with.",
                    "Rescale it."
                )
        );
    }

    /// <summary>
    /// The probed value nearest the probes' mean. Being a value of the data, it leaves a constant column exactly
    /// zero and integers exact.
    /// </summary>
    private static double[] OriginsOf(Evaluator columns, Sample sample)
    {
        // Steps of the golden ratio cannot fall in with the period of a balanced panel.
        int[] probes =
        [
            .. Enumerable.Range(0, OriginProbes).Select(i => (int)(i * 0.6180339887498949 % 1 * sample.Count)),
        ];
        static double Central(double[] values)
        {
            var mean = values.Average();
            return values.MinBy(value => Math.Abs(value - mean));
        }
        return [0, .. columns.Evaluate(sample.Rows.At(probes), sample.Execution).Skip(1).Select(Central)];
    }
}
