namespace PureEcon.Structural;

/// <summary>
/// The parameters for variables with unit variances, by the delta method. An error variance becomes the unexplained share
/// of its outcome's variance, and a covariance a correlation.
/// </summary>
public sealed record StandardizedPaths : IStep<LinearStructuralFit, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(LinearStructuralFit input, Execution? execution = null)
    {
        var (system, implied) = (input.Solved.System, input.Solved.Implied);
        // A variance, with the derivative of its log.
        (double Value, Func<int, double> LogSlope) Whole(int i) =>
            i == 0
                ? (1, _ => 0)
                : (implied.Covariance(i, i), k => implied.CovarianceSlope(i, i, k) / implied.Covariance(i, i));
        (double Value, Func<int, double> LogSlope) Own(int i) =>
            (implied.Errors[i, i], k => system.Free[k].Place == (false, i, i) ? 1 / implied.Errors[i, i] : 0);
        Fin<(Label, double, Func<int, double>)> Standardized(PathCell cell)
        {
            var (label, position) = (input.Layout.LabelOf(cell), Array.IndexOf(system.Free, cell));
            if (cell.Kind == ArrowKind.Variance && !input.Layout.IsOutcome(cell.To))
                return (label, 1, _ => 0);
            var (to, source) =
                cell.Kind == ArrowKind.Covariance
                    ? (Own(cell.To), Own(cell.From))
                    : (Whole(cell.To), Whole(cell.From));
            if (!(to.Value > 0 && source.Value > 0))
                return new NotApplicable(
                    $"'{label.FullName}' cannot be standardized, because a variance is not positive.",
                    "Change the model so that it is."
                );
            var power = cell.IsDirected ? 0.5 : -0.5;
            var factor = Math.Pow(source.Value, power) / Math.Sqrt(to.Value);
            var value = factor * (position < 0 ? system.HeldValue(cell) : input.Coefficients.Values[position]);
            return (
                value > 0 ? label : label with { Scale = IntervalScale.Linear },
                value,
                k =>
                    (position < 0 ? 0 : factor * system.Basis[position, k])
                    + value * (power * source.LogSlope(k) - to.LogSlope(k) / 2)
            );
        }
        return input
            .Layout.Cells.Where(cell => cell.Fixed != 0)
            .Each(Standardized)
            .Map(functions => input.Derive("Standardized parameters", functions));
    }
}

/// <summary>Which routes from one variable to another an effect adds up.</summary>
public enum EffectRoute
{
    /// <summary>All of them, any feedback included.</summary>
    Total,

    /// <summary>The single path.</summary>
    Direct,

    /// <summary>Those through other variables.</summary>
    Indirect,
}

/// <summary>The effect of each variable on each outcome that it reaches, named <c>outcome:source</c>.</summary>
public sealed record PathEffects(EffectRoute Route = EffectRoute.Total) : IStep<LinearStructuralFit, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(LinearStructuralFit input, Execution? execution = null)
    {
        var (layout, cells, implied) = (input.Layout, input.Solved.System.Free, input.Solved.Implied);
        var reach = Enumerable.Range(0, layout.Size).Select(layout.Descendants).ToArray();
        bool Exists(int to, int source) =>
            layout.Paths.Any(path =>
                path.To == to
                && path.Fixed != 0
                && (
                    (Route != EffectRoute.Indirect && path.From == source)
                    || (Route != EffectRoute.Direct && reach[source].Contains(path.From))
                )
            );
        var (ofTotal, ofDirect) = Route switch
        {
            EffectRoute.Direct => (0, 1),
            EffectRoute.Indirect => (1, -1),
            _ => (1, 0),
        };
        (Label, double, Func<int, double>) Effect(int to, int source) =>
            (
                new(layout.Names[to], layout.Names[source]),
                ofTotal * (implied.Total[to, source] - (to == source ? 1 : 0))
                    + ofDirect * implied.Paths[to, source],
                k =>
                    cells[k].Kind != ArrowKind.Path
                        ? 0
                        : ofTotal * implied.Total[to, cells[k].To] * implied.Total[cells[k].From, source]
                            + (cells[k].Place == (true, to, source) ? ofDirect : 0)
            );
        var effects = layout
            .Outcomes.SelectMany(
                to => Enumerable.Range(1, layout.Size - 1).Where(source => Exists(to, source)),
                Effect
            )
            .ToArray();
        if (effects.Length == 0)
            return new NotApplicable(
                $"The model has no {$"{Route}".ToLowerInvariant()} effects.",
                "Ask for another route."
            );
        return input.Derive($"{Route} effects", effects) with
        {
            Notes =
                Route == EffectRoute.Direct || IsStable(implied.Paths)
                    ? []
                    :
                    [
                        new(
                            NoteKind.Caution,
                            nameof(PathEffects),
                            "The feedback is unstable: these effects compare equilibria, and are not sums along the routes."
                        ),
                    ],
        };
    }

    /// <summary>The powers of the paths die out if every eigenvalue is inside the unit circle.</summary>
    private static bool IsStable(Matrix paths) =>
        Enumerable.Range(0, 24).Aggregate(paths, (power, _) => power.Times(power)).IsFinite;
}
