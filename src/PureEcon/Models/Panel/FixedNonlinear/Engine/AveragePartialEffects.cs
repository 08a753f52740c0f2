namespace PureEcon.Panel;

/// <summary>Each regressor's effect on a binary model's probability at the estimated fixed effects, averaged over the rows.</summary>
internal sealed class AveragePartialEffects(Link link, EffectsDesign whole)
{
    private static readonly Expr Regressor = Expr.Variable("regressor");

    private readonly bool[] isBinary =
    [
        .. whole.Kept.Select(column => ValuesOf(whole, column).All(value => value is 0 or 1)),
    ];

    /// <summary>The uncorrected averages of another fit of the same regressors.</summary>
    public double[] Plain(AbsorbedSolution fit, Sample offered) =>
        [.. fit.Point.Slopes.Select((_, j) => Sums.Of(RowEffects(fit, fit.Point, j)[0]) / offered.Observations)];

    /// <summary>
    /// The averages, less their bias under the analytical correction. Their variance is the sandwich of each panel's own
    /// deviation from them and its scores' influence through the slopes and the effects.
    /// </summary>
    public Fin<Estimates> Of(IncidentalBias at, Sample offered, FixedEffectsBinary model)
    {
        var (fit, count) = (at.Fit, whole.Kept.Length);
        var (averages, influence, panelOf) = (
            new double[count],
            new RowTable(offered.Panels, count),
            PanelsAmong(offered, fit.Sample)
        );
        if (fit.PeakOf(at.Projected).Failed(out var peak, out var error))
            return error;
        for (var j = 0; j < count; j++)
        {
            var own = RowEffects(fit, at.Point, j);
            var (effects, slopes, curvatures) = (own[0], own[1], own[2]);
            // What the fixed effects explain of slope over information says how the sum moves with their errors.
            double[] ratios = [.. slopes.Zip(at.Information, (slope, information) => slope / information)];
            if (Explained(fit, ratios, at.Information).Failed(out var explained, out error))
                return error;
            var moves = at.Projected.Rows.Scale(slopes).Sum();
            double[] gradient =
            [
                .. whole.Kept.Select((column, k) => moves[column] + (k == j ? Sums.Of(own[3]) : 0)),
            ];
            var throughSlopes = at.Projected.Rows.Times(whole.OnRow(peak.Inverse.Times(gradient)));

            var average = Sums.Of(effects) / offered.Observations;
            for (var row = 0; row < effects.Length; row++)
                influence[panelOf[row], j] += effects[row] + (throughSlopes[row] + explained[row]) * at.Scores[row];
            for (var panel = 0; panel < offered.Panels; panel++)
                influence[panel, j] -=
                    average * offered.Blocks.SizeOf(panel) * (offered.Weights?[offered.PanelStarts[panel]] ?? 1);
            averages[j] =
                average
                - (model.Correction is BiasCorrection.ByFormula ? Bias(at, slopes, curvatures, explained) : 0);
        }
        var (identity, vce) = (
            Matrix.Identity(count),
            model.Vce.Analytic is Vce.Clustered clustered ? clustered : Vce.Robust
        );
        var sandwich = new Sandwich(
            identity,
            identity.Times(1 / offered.Observations),
            RowStream.Of(influence, offered.Execution)
        )
        {
            UnitFrequencies = offered.PanelWeights,
        };
        return from variance in VarianceLayer.Analytic(vce, offered, identity, sandwich)
            select new Estimates(
                [.. whole.Shape.Labels.Select(label => new Label("", label.Term))],
                averages,
                variance.Basis,
                variance.Working,
                double.PositiveInfinity,
                model.ConfidenceLevel
            );
    }

    /// <summary>As in <c>logitfe</c>, it is that of the average over the informative rows.</summary>
    private static double Bias(IncidentalBias at, double[] slopes, double[] curvatures, double[] explained)
    {
        var ((variances, feedback), sum) = (at.Errors, 0.0);
        for (var row = 0; row < slopes.Length; row++)
            sum +=
                variances[row] * (curvatures[row] - explained[row] * at.Skews[row]) / 2
                + feedback[row] * (slopes[row] - explained[row] * at.Information[row]);
        return sum / at.Fit.Sample.Observations;
    }

    private static Fin<double[]> Explained(AbsorbedSolution fit, double[] values, double[] weights)
    {
        var table = new RowTable(values.Length, 2);
        for (var row = 0; row < values.Length; row++)
            table[row, 1] = values[row];
        var rows = RowStream.Of(table, fit.Sample.Execution);
        return FactorProjection
            .Of(rows, fit.Likelihood.Factors, weights)
            .Map(projection => Maximizer.Along(values, projection.Residuals(rows).Times([0, 1]), -1));
    }

    /// <summary>Each row's weighted effect, its two derivatives in the index, and its derivative in the slope at a given index.</summary>
    private double[][] RowEffects(AbsorbedSolution fit, AbsorbedPoint point, int j)
    {
        var index = Expr.Variable("index");
        var slope = Expr.Parameter("slope");
        var effect = isBinary[j]
            ? link.Mean(index + (1 - Regressor) * slope) - link.Mean(index - Regressor * slope)
            : slope * link.Mean(index).Derivative(index);
        Expr[] formulas =
        [
            effect,
            effect.Derivative(index),
            effect.Derivative(index).Derivative(index),
            effect.Derivative(slope),
        ];
        var tape = Tape.Compile(formulas, Arithmetic.Model);
        Source[] sources =
        [
            .. tape.Inputs.Select(leaf => new Source(
                leaf == index ? point.Index : ValuesOf(fit.Design, whole.Kept[j]),
                null
            )),
        ];
        var columns = new Evaluator(tape, sources).Evaluate(
            RowSet.All(point.Index.Length),
            fit.Sample.Execution,
            _ => point.Slopes[j]
        );
        return fit.Likelihood.Weighted(columns);
    }

    private static double[] ValuesOf(EffectsDesign design, int column) =>
        (design.Frame with { Origins = new double[design.Frame.Width] }).Rows.Times([
            .. design.Frame.Origins.Select((_, j) => j == column ? 1.0 : 0),
        ]);

    /// <summary>For each row of a sample, the position of its panel in the sample that it was taken from.</summary>
    private static int[] PanelsAmong(Sample offered, Sample used)
    {
        var (byRow, panels) = (new int[offered.Data.RowCount], Grouping.OfRuns(offered.PanelStarts).Codes);
        for (var position = 0; position < offered.Count; position++)
            byRow[offered.Rows[position]] = panels[position];
        return [.. Enumerable.Range(0, used.Count).Select(position => byRow[used.Rows[position]])];
    }
}
