namespace PureEcon.Spatial;

/// <summary>A positive parameter of the errors. The search moves its log, and the report shows a power of it.</summary>
internal sealed record ScaleParameter(string Name, double Start, int Power = 1);

/// <summary>
/// A normal likelihood of a design's residuals. Its parameters are the columns' coefficients, those of the error lags, and
/// the logs of some scales.
/// </summary>
internal sealed record GaussianLikelihood(SpatialDesign Design, ScaleParameter[] Scales, Func<Jet[], Jet> Formula)
{
    public double[] Start =>
        [
            .. Design.Start.Coefficients,
            .. new double[Design.Lags.Error.Length],
            .. Scales.Select(scale => Math.Log(scale.Start)),
        ];

    private int FirstScale => Design.Count + Design.Lags.Error.Length;

    private ValueList<Label> Labels =>
        Design.Labels(Scales.Select(scale => new Label(Label.Ancillary, scale.Name, IntervalScale.Log)));

    public static Jet Exp(Jet power) =>
        power.Map(Math.Exp(power.Value), Math.Exp(power.Value), Math.Exp(power.Value));

    /// <summary>The log density of so many independent errors of one deviation.</summary>
    public static Jet Density(double count, Jet squares, Jet logDeviation) =>
        -count * (logDeviation + Math.Log(2 * Math.PI) / 2) - 0.5 * squares * Exp(-2 * logDeviation);

    /// <summary>The weights on the right-hand columns and the outcome that give the residuals.</summary>
    public static Jet[] ResidualWeights(Jet[] coefficients, Jets store) =>
        [.. coefficients.Select(each => -1 * each), store.Constant(1)];

    /// <summary>The sum of squares of a weighted sum of columns, from a few rows with their cross-products.</summary>
    public static Jet Squares(Matrix root, Jet[] weights)
    {
        var (total, entry) = (weights[0].Store.Constant(0), weights[0].Store.Constant(0));
        for (var i = 0; i < root.Rows; i++)
        {
            entry.Entries.Clear();
            for (var j = 0; j < weights.Length; j++)
                Sums.AddScaled(entry.Entries, weights[j].Entries, root[i, j]);
            total.AddProduct(entry, entry, 1);
        }
        return total;
    }

    /// <summary>Climbs from a point, with some parameters held where they are.</summary>
    public Fin<Peak> Maximize(Optimization options, double[] start, params int[] held)
    {
        double[] units =
        [
            .. Design.Values.Select(column =>
                Math.Sqrt(Sums.Dot(column, column) / column.Length / Design.Start.Variance)
            ),
            .. Design.Lags.Error.Select(matrix => matrix.EigenvalueBound()),
            .. Scales.Select(_ => 1.0),
        ];
        if (options is not { Start.Count: 0, Technique: Technique.Newton })
            return new InvalidOption(
                nameof(Optimization),
                "A spatial likelihood takes Newton's steps from its own starting values.",
                "Set only the tolerance and the iteration limit."
            );
        var identity = Matrix.Identity(units.Length);
        var search = new Maximization(
            new JetObjective(units, Formula),
            Labels,
            identity,
            identity,
            options,
            Design.Execution
        )
        {
            FirstAncillary = FirstScale,
        };
        return options
            .Validate()
            .Bind(_ => (search with { Constraints = search.Constraints.Holding(held, start) }).Run([start]));
    }

    public Fin<Inference> Infer(Model model, Peak peak)
    {
        (double, double) Reported(ScaleParameter scale, int i)
        {
            var value = Math.Exp(scale.Power * peak.Point[FirstScale + i]);
            return (value, scale.Power * value);
        }
        var solution = Design.ToSolution(
            Labels,
            peak.Point[..Design.Count],
            [.. peak.Point[Design.Count..FirstScale].Select(rho => (rho, 1.0)), .. Scales.Select(Reported)],
            new(peak.Inverse, peak.Inverse, RowStream.Of(new(0, peak.Point.Length), Design.Execution))
        );
        var boundaries = peak.Notes.Select(note =>
            note with
            {
                Message =
                    $"The maximum is on a boundary, where '{note.Subject}' is zero or infinite. It is held at the value reached, and its standard error means nothing.",
            }
        );
        return Design.Infer(model, solution with { Notes = [.. solution.Notes, .. boundaries] });
    }
}
