namespace PureEcon.Smoothing;

/// <summary>A single-index model at some coefficients and a bandwidth, from which each step of its estimation moves on.</summary>
internal sealed record Ichimura(
    ValueList<Expr> Arguments,
    Expr Outcome,
    SmoothRows Rows,
    ValueList<Label> Labels,
    double[] Coefficients
) : SmoothPredictor(Arguments, Outcome, Rows)
{
    private const int StepsPerDoubling = 4;

    public double Bandwidth { get; init; }

    public (double Low, double High) Trim { get; init; }

    public static Fin<SingleIndexRegressionFit> Run(SingleIndexRegression model, Frame frame)
    {
        var (columns, positions) = (frame.Design.Columns, SmoothRows.Positions(frame.Sample));
        ValueList<Expr> arguments = [.. columns.Select(column => column.Formula)];
        return from rows in SmoothRows.Of(frame.Sample, arguments, frame.Outcome)
            from linear in LinearPart.CheckIndependent(frame)
            let slopes = linear.SlopeWeights[1..(columns.Count + 1)]
            from _ in Check.That(
                slopes[0] != 0 && rows.X[0].Distinct().Take(3).Count() == 3,
                () =>
                    new InvalidVariable(
                        columns[0].Name,
                        $"'{columns[0].Name}' cannot set the index's scale: it is not continuous, or the outcome does not move with it.",
                        "List first a continuous regressor that matters."
                    )
            )
            let start = new Ichimura(
                arguments,
                frame.Outcome,
                rows,
                [.. columns.Skip(1).Select(column => new Label("Index", column.Name))],
                [.. slopes.Skip(1).Select(slope => slope / slopes[0])]
            )
            {
                Trim = model.Trim,
            }
            from piloted in (start with { Bandwidth = model.Bandwidth ?? start.Pilot() }).Minimized(frame.Execution)
            from found in model.Bandwidth is null ? piloted.WithBestBandwidth(frame.Execution) : piloted
            from fit in Inference.Run(
                model,
                frame,
                part =>
                    (
                        ReferenceEquals(part, frame)
                            ? found
                            : (found with { Rows = rows.Counted(positions(part.Sample)) }).Minimized(part.Execution)
                    ).Map(each => new Solved(each.Solution(part)))
            )
            let residuals = found.Squares(frame.Execution).At(found.Coefficients, withDerivatives: false).Residuals
            select new SingleIndexRegressionFit(
                fit.Inference,
                (Ichimura)found.ClusteredAs(frame.Sample, model.Vce),
                Sums.Dot(found.Included(), Array.ConvertAll(residuals, residual => residual * residual)),
                Math.Pow(
                    Moments.Correlation(rows.Y, [.. residuals.Select((residual, i) => rows.Y[i] - residual)]),
                    2
                )
            );
    }

    public static SmoothRows AlongIndex(SmoothRows rows, double[] coefficients) =>
        rows with
        {
            X = [SmoothRows.Combine(rows.X, [1, .. coefficients])],
        };

    /// <summary>The mean is a local constant with every row in it, and its slope a local line's.</summary>
    public override Fin<Surface> SurfaceOf(RowSet? resample, Execution execution) =>
        from fitted in resample is not { } drawn
            ? this
            : (this with { Rows = Rows.Counted(drawn) }).Minimized(execution)
        let link = new LocalSmoother(AlongIndex(fitted.Rows, fitted.Coefficients), 1, SmoothingKernel.Gaussian)
        select new Surface(
            (points, slope) =>
            {
                double[] coefficients = [1, .. fitted.Coefficients];
                double[][] index = [SmoothRows.Combine(points, coefficients)];
                return slope is { } j
                    ? Array.ConvertAll(link.At(index, 0, 1, [Bandwidth], execution), rate => rate * coefficients[j])
                    : link.At(index, null, 0, [Bandwidth], execution);
            }
        );

    /// <summary>The normal reference rule for the index.</summary>
    private double Pilot() =>
        1.06 * Moments.StandardDeviation(AlongIndex(Rows, Coefficients).X[0]) * Math.Pow(Rows.Count, -0.2);

    /// <summary>One in the rows that are not trimmed.</summary>
    private double[] Included()
    {
        var limits = Array.ConvertAll(Rows.X, column => Rows.Observe(column).Percentiles([Trim.Low, Trim.High]));
        var included = Array.ConvertAll(Rows.Y, _ => 1.0);
        for (var j = 0; j < limits.Length; j++)
        for (var i = 0; i < included.Length; i++)
            if ((Trim.Low > 0 && Rows.X[j][i] < limits[j][0]) || (Trim.High < 100 && Rows.X[j][i] > limits[j][1]))
                included[i] = 0;
        return included;
    }

    private IndexSquares Squares(Execution execution) => new(Rows, Included(), Bandwidth, execution);

    private Fin<Ichimura> Minimized(Execution execution)
    {
        var identity = Matrix.Identity(Labels.Count);
        var options = new Optimization { Technique = Technique.Bfgs, Tolerance = 1e-7 };
        return from _ in new Counting(Included().Sum()).ResidualDf(Arguments.Count)
            from peak in new Maximization(Squares(execution), Labels, identity, identity, options, execution).Run([
                Coefficients,
            ])
            select this with
            {
                Coefficients = peak.Point,
            };
    }

    /// <summary>Takes the best bandwidth of a grid and the best coefficients in turn, until the bandwidth repeats.</summary>
    private Fin<Ichimura> WithBestBandwidth(Execution execution)
    {
        var (pilot, current, included, tried) = (Pilot(), this, Included(), new List<double>());
        double[] grid =
        [
            .. Enumerable
                .Range(-StepsPerDoubling, 2 * StepsPerDoubling + 1)
                .Select(step => pilot * Math.Pow(2, (double)step / StepsPerDoubling)),
        ];
        while (
            grid.MaxBy(width =>
                new IndexSquares(Rows, included, width, execution).Evaluate(current.Coefficients, Order.Value).Value
            )
                is var best
            && !tried.Contains(best)
        )
        {
            tried.Add(best);
            if ((current with { Bandwidth = best }).Minimized(execution).Failed(out var next, out var error))
                return error;
            current = next;
        }
        return current;
    }

    /// <summary>A score is the residual times the part of the fit's derivative that the index does not predict.</summary>
    private Solution Solution(Frame frame)
    {
        Fin<Sandwich> Sandwich()
        {
            var (included, index) = (Included(), AlongIndex(Rows, Coefficients).X[0]);
            var (residuals, derivatives) = Squares(frame.Execution).At(Coefficients, withDerivatives: true);
            double[] Score(double[] derivative)
            {
                double[] scores =
                [
                    .. LinearPart
                        .LessSmooth(Rows, index, derivative, 0, Bandwidth, frame.Execution)
                        .Select((own, i) => own * residuals[i]),
                ];
                var mean = Moments.Mean(scores, included);
                return [.. scores.Select((score, i) => included[i] * (score - mean))];
            }
            var stream = LinearPart.Stream(Array.ConvertAll(derivatives, Score), frame.Execution);
            return Triangle
                .OfPositiveDefinite(LinearPart.Stream(derivatives, frame.Execution).Scale(included).Gram())
                .Map(triangle => triangle.Inverse())
                .Map(bread => new Sandwich(bread.Around(stream.Gram()), bread, stream) { IsBare = true })
                .ToFin(
                    new InsufficientData(
                        "The fitted link is flat, so the index's coefficients have no variance.",
                        "Use regressors that explain the outcome."
                    )
                );
        }
        return new(Labels, Coefficients, Matrix.Identity(Labels.Count), Matrix.Identity(Labels.Count), Sandwich)
        {
            Columns = [.. frame.Design.Columns.Skip(1)],
        };
    }

    private sealed record Solved(Solution Solution) : ISolved;
}
