namespace PureEcon;

/// <summary>
/// A least-squares problem's columns in the coordinates of its instruments, made orthonormal: first the exogenous
/// regressors, then the excluded instruments, and last whatever the instruments leave unexplained. Every
/// instrumental-variables estimator is least squares on some mix of these few rows. A combination of columns, such
/// as a residual, is given by its weights on a frame's row.
/// </summary>
internal sealed class InstrumentSpace
{
    // The instruments explain nothing of a regressor when they explain less than this share of its sum of squares.
    private const double IrrelevantShare = 1e-16;

    private InstrumentSpace(LeastSquares problem, int[] endogenous)
    {
        var frame = problem.Frame;
        int[] exogenous = [.. frame.Regressors.Except(endogenous)];
        var all = problem.Products.Regress(
            frame.OutcomeColumn,
            [.. exogenous, .. frame.ExcludedInstruments, .. endogenous],
            problem.Noise
        );
        Problem = problem;
        Instruments = [.. all.Kept.Except(endogenous)];
        IncludedCount = Instruments.Count(exogenous.Contains);

        double[][] coordinates = [.. Columns.Select(all.CoordinatesOf)];
        var rest = Math.Sqrt(Math.Max(0, all.ResidualSumOfSquares));
        Root = Matrix.Create(
            all.Rank + 1,
            frame.Width,
            (i, j) =>
                i < all.Rank ? coordinates[j][i]
                : j == frame.OutcomeColumn ? rest
                : 0
        );
        (Explained, Included, Relevant, Unexplained) = (
            RowsOf(Root, ..Count),
            RowsOf(Root, ..IncludedCount),
            RowsOf(Root, IncludedCount..Count),
            RowsOf(Root, Count..)
        );
        Whitener = RowsOf(all.Spread(all.Triangle.Whitener()), ..Count);
        Ordinary = CrossProducts
            .Of(Root)
            .Regress(frame.OutcomeColumn, [.. Instruments[..IncludedCount], .. endogenous], problem.Noise);
        Endogenous = [.. Ordinary.Kept.Where(endogenous.Contains)];
    }

    public LeastSquares Problem { get; }

    public Frame Frame => Problem.Frame;

    /// <summary>The columns of the instruments that the earlier ones do not span, the exogenous regressors first.</summary>
    public int[] Instruments { get; }

    /// <summary>The columns of the endogenous regressors that the other regressors do not span.</summary>
    public int[] Endogenous { get; }

    public int Count => Instruments.Length;

    public int IncludedCount { get; }

    public int ExcludedCount => Count - IncludedCount;

    /// <summary>The number of overidentifying restrictions.</summary>
    public int Surplus => ExcludedCount - Endogenous.Length;

    /// <summary>All the coordinates, whose cross-products are the data's.</summary>
    public Matrix Root { get; }

    /// <summary>The coordinates on the instruments.</summary>
    public Matrix Explained { get; }

    /// <summary>Those on the exogenous regressors.</summary>
    public Matrix Included { get; }

    /// <summary>Those on what the excluded instruments add.</summary>
    public Matrix Relevant { get; }

    /// <summary>Those of the first-stage and reduced-form residuals.</summary>
    public Matrix Unexplained { get; }

    /// <summary>Maps a frame's row to its orthonormal instruments.</summary>
    public Matrix Whitener { get; }

    /// <summary>Least squares with no instruments, which settles the regressors that are kept.</summary>
    public Regression Ordinary { get; }

    public IEnumerable<Note> Notes =>
        Frame
            .ExcludedInstruments.Except(Instruments)
            .Select(Frame.NameOf)
            .Select(name => new Note(
                NoteKind.TermOmitted,
                name,
                $"The instrument '{name}' is not counted, because the exogenous regressors, effects and earlier instruments span it."
            ));

    private int[] Columns => [.. Enumerable.Range(0, Frame.Width)];

    /// <summary>The problem's cross-products must be finite.</summary>
    public static Fin<InstrumentSpace> Of(LeastSquares problem, int[] endogenous)
    {
        var space = new InstrumentSpace(problem, endogenous);
        return from _ in problem.CheckRank(space.Ordinary) from __ in space.CheckOrder() select space;
    }

    public static Matrix RowsOf(Matrix matrix, System.Range rows)
    {
        var (first, count) = rows.GetOffsetAndLength(matrix.Rows);
        return Matrix.Create(count, matrix.Columns, (i, j) => matrix[first + i, j]);
    }

    /// <summary>The sum of squares of a combination of columns, within some of the coordinates.</summary>
    public static double Squares(Matrix coordinates, ReadOnlySpan<double> weights)
    {
        var values = coordinates.Times(weights);
        return Sums.Dot(values, values);
    }

    /// <summary>The weights of one column alone.</summary>
    public double[] WeightsOf(int column) => [.. Columns.Select(j => j == column ? 1.0 : 0)];

    /// <summary>The weights of a combination's projection on the instruments.</summary>
    public double[] Projection(double[] weights) => Whitener.Transpose().Times(Explained.Times(weights));

    /// <summary>The weights of a column's residual on the instruments.</summary>
    public double[] ResidualOf(int column)
    {
        var weights = WeightsOf(column);
        Sums.AddScaled(weights, Projection(weights), -1);
        return weights;
    }

    /// <summary>Whether a sum of squares is more than the rounding error of a column's.</summary>
    public bool IsMoreThanRounding(double squares, int column) =>
        squares
        > SumsOfSquares.RoundingShare
            * Math.Max(Problem.Products.Gram[column, column], Problem.OriginalSquares?[column] ?? 0);

    /// <summary>Least squares on a mix of the coordinates. A regressor that it loses fails the rank condition.</summary>
    public Fin<Regression> Regress(Matrix rows)
    {
        var regression = CrossProducts
            .Of(rows)
            .Regress(
                Frame.OutcomeColumn,
                Ordinary.Kept,
                column => IrrelevantShare * Problem.Products.Gram[column, column]
            );
        return regression.Rank == Ordinary.Rank
            ? regression
            : new InsufficientData(
                $"The model is not identified: the instruments explain nothing of {Names(Ordinary.Kept.Except(regression.Kept))} beyond the other regressors.",
                "Add an instrument that is related to it."
            );
    }

    /// <summary>
    /// The least ratio, over all combinations of some columns, of what the excluded instruments explain to what no
    /// instrument does. It is found as a share of the two together, since either alone can be singular.
    /// </summary>
    public double LeastRatio(int[] columns)
    {
        var partialled = RowsOf(Root, IncludedCount..);
        var total = Triangle.OfGram(
            partialled.Transpose().Times(partialled),
            columns,
            column => Estimates.RankShare * Squares(partialled, WeightsOf(column))
        );
        if (total.Rank < columns.Length)
            return 0;
        Matrix Whitened(Matrix rows) =>
            total
                .Whitener()
                .Times(rows.Transpose().Select(columns, [.. Enumerable.Range(0, rows.Rows)]))
                .Transpose();
        var relevant = Whitened(Relevant);
        var weakest = Spectrum.Of(relevant.Transpose().Times(relevant)).Vectors.Column(0);
        return Squares(relevant, weakest) / Squares(Whitened(Unexplained), weakest);
    }

    private Fin<Unit> CheckOrder()
    {
        int[] spanned = [.. Frame.ExcludedInstruments.Except(Instruments)];
        var lost = spanned.Length == 0 ? "" : $", not counting {Names(spanned)}, which other terms span";
        return Check.That(
            Surplus >= 0,
            () =>
                new InsufficientData(
                    $"The model is not identified: it has {Spelling.Count(Endogenous.Length, "endogenous regressor")} ({Names(Endogenous)}) and {Spelling.Count(ExcludedCount, "excluded instrument")}{lost}.",
                    "Give at least one instrument for each endogenous regressor."
                )
        );
    }

    private string Names(IEnumerable<int> columns) => Spelling.Quoted(columns.Take(5).Select(Frame.NameOf));
}
