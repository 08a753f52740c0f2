namespace PureEcon.Verification;

/// <summary>
/// The dynamic panel y = a + r L.y + b x + u + e, started long before its first period so that it is stationary. The
/// data have <c>id</c> and <c>t</c> (declared as the panel), <c>y</c>, <c>x</c>, which is correlated with u, and two
/// variables that are constant within panels and unrelated to the rest: <c>cluster</c>, which gathers panels in
/// threes, and <c>weight</c>, an integer from 1 to 3.
/// </summary>
public sealed record DynamicPanelProcess : DataProcess
{
    private const double Intercept = 1;

    /// <summary>The number of periods.</summary>
    public int Periods { get; init; } = 6;

    /// <summary>The coefficient r of the lagged outcome, from -0.99 to 0.99.</summary>
    public double Persistence { get; init; } = 0.5;

    /// <summary>The slope b.</summary>
    public double Slope { get; init; } = 1;

    /// <summary>The multiple of the last period's e inside x. Unless it is zero, x is predetermined and not exogenous.</summary>
    public double Feedback { get; init; }

    /// <summary>The multiple of the last period's shock inside e. Unless it is zero, the second lag of y is no instrument.</summary>
    public double MovingAverage { get; init; }

    /// <summary>The standard deviation, across panels, of the log of e's own.</summary>
    public double Heteroskedasticity { get; init; }

    /// <summary>The chance that a row after a panel's third is absent, which unbalances the panel and leaves gaps.</summary>
    public double AbsentShare { get; init; }

    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth =>
        [("L.y", Persistence), ("x", Slope), ("_cons", Intercept)];

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate()
    {
        if (
            Math.Min(Units, Periods) < 0
            || (long)Units * Periods > Array.MaxLength
            || !(Math.Abs(Persistence) <= 0.99)
        )
            return new InvalidOption(
                nameof(DynamicPanelProcess),
                "The sizes are negative or too large, or the persistence is not between -0.99 and 0.99.",
                "Correct them."
            );
        string[] names = ["id", "t", "y", "x", "cluster", "weight"];
        var columns = Array.ConvertAll(names, _ => new List<double>(Units * Periods));
        for (var panel = 0; panel < Units; panel++)
            DrawPanel(panel, columns);
        return Dataset.Of(names.Zip(columns, Column.Of)).Transform(new DeclarePanel("id", "t"));
    }

    private void DrawPanel(int panel, List<double>[] columns)
    {
        // By the first period, the start has at most a thousandth of its first effect.
        var runIn = 2 + (int)(Math.Log(1e-3) / Math.Log(Math.Abs(Persistence)));
        var draws = new Draws(Seed, panel);
        var (effect, weight) = (draws.Normal(), 1 + draws.Below(3));
        var deviation = Math.Exp(Heteroskedasticity * draws.Normal());
        var (shock, error, y) = (0.0, 0.0, (Intercept + effect + Slope * effect / 2) / (1 - Persistence));
        for (var period = -runIn; period <= Periods; period++)
        {
            var x = effect / 2 + Feedback * error + draws.Normal();
            var carried = MovingAverage * shock;
            shock = deviation * draws.Normal();
            error = shock + carried;
            y = Intercept + Persistence * y + Slope * x + effect + error;
            if (period < 1 || (draws.Uniform() < AbsentShare && period > 3))
                continue;
            ReadOnlySpan<double> row = [panel + 1, period, y, x, panel / 3 + 1, weight];
            for (var j = 0; j < row.Length; j++)
                columns[j].Add(row[j]);
        }
    }
}
