namespace PureEcon.Verification;

/// <summary>
/// The linear panel y = a + x'b + u + e. The data have <c>id</c> and <c>t</c> (declared as the panel), <c>y</c>,
/// <c>x1</c>, <c>x2</c> and so on, and two variables that are constant within panels and unrelated to the rest:
/// <c>cluster</c>, which gathers panels in threes, and <c>weight</c>, an integer from 1 to 3.
/// </summary>
public sealed record PanelProcess : DataProcess
{
    /// <summary>The number of periods.</summary>
    public int Periods { get; init; } = 5;

    /// <summary>The intercept a.</summary>
    public double Intercept { get; init; } = 1;

    /// <summary>The slopes b, one for each regressor.</summary>
    public ValueList<double> Slopes { get; init; } = [0.5, -1];

    /// <summary>The standard deviation of the normal panel effect u.</summary>
    public double EffectDeviation { get; init; } = 1;

    /// <summary>The standard deviation of the normal error e.</summary>
    public double ErrorDeviation { get; init; } = 1;

    /// <summary>The multiple of u inside every regressor. Unless it is zero, random effects are inconsistent.</summary>
    public double EffectLoading { get; init; }

    /// <summary>The correlation of e, and of each regressor's varying part, with its value one period before.</summary>
    public double SerialCorrelation { get; init; }

    /// <summary>How much the log of e's deviation rises with <c>x1</c>.</summary>
    public double Heteroskedasticity { get; init; }

    /// <summary>The chance that a row after a panel's second is absent, which unbalances the panel and leaves gaps.</summary>
    public double AbsentShare { get; init; }

    /// <summary>The list of all regressors.</summary>
    public Terms Regressors => Terms.Of(Slopes.Select((_, j) => RegressorName(j)));

    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth =>
        [.. Slopes.Select((slope, j) => (RegressorName(j), slope)), ("_cons", Intercept)];

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate()
    {
        if (
            Units < 0
            || Periods < 0
            || (long)Units * Periods > Array.MaxLength
            || !(Math.Abs(SerialCorrelation) < 1)
        )
            return new InvalidOption(
                nameof(PanelProcess),
                "The sizes are negative or too large, or the serial correlation is not between -1 and 1.",
                "Correct them."
            );
        string[] names = ["id", "t", "cluster", "weight", "y", .. Slopes.Select((_, j) => RegressorName(j))];
        var columns = Array.ConvertAll(names, _ => new List<double>(Units * Periods));
        for (var panel = 0; panel < Units; panel++)
            AddPanel(panel, columns);
        return Dataset
            .Of(names.Select((name, j) => Column.Of(name, columns[j])))
            .Transform(new DeclarePanel("id", "t"));
    }

    private static string RegressorName(int index) => Invariant($"x{index + 1}");

    /// <summary>Each panel has its own stream of draws, so a smaller sample is the start of a larger one.</summary>
    private void AddPanel(int panel, List<double>[] columns)
    {
        var draws = new Draws(Seed, panel);
        var (effect, weight) = (EffectDeviation * draws.Normal(), 1 + draws.Below(3));
        double[] levels = [.. Slopes.Select(_ => EffectLoading * effect + draws.Normal() / 2)];
        // The regressors' varying parts, and last the error: stationary autoregressions of variance one.
        double[] shocks = [.. Slopes.Select(_ => draws.Normal()), draws.Normal()];
        var regressors = new double[Slopes.Count];
        for (var period = 1; period <= Periods; period++)
        {
            for (var j = 0; j < shocks.Length; j++)
                shocks[j] =
                    SerialCorrelation * shocks[j]
                    + Math.Sqrt(1 - SerialCorrelation * SerialCorrelation) * draws.Normal();
            if (draws.Uniform() < AbsentShare && period > 2)
                continue;
            var outcome = Intercept + effect;
            for (var j = 0; j < regressors.Length; j++)
                outcome += Slopes[j] * (regressors[j] = levels[j] + shocks[j]);
            outcome += ErrorDeviation * shocks[^1] * Math.Exp(Heteroskedasticity * regressors.FirstOrDefault());
            ReadOnlySpan<double> row = [panel + 1, period, panel / 3 + 1, weight, outcome];
            for (var j = 0; j < columns.Length; j++)
                columns[j].Add(j < row.Length ? row[j] : regressors[j - row.Length]);
        }
    }
}
