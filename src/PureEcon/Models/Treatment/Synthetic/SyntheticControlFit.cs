namespace PureEcon.Treatment;

/// <summary>A unit's outcome in one period, and its synthetic control's.</summary>
public sealed record SyntheticPeriod(double Period, double Actual, double Synthetic)
{
    /// <summary>Their difference, which from the treatment on is the effect.</summary>
    public double Gap => Actual - Synthetic;
}

/// <summary>A unit beside its synthetic control.</summary>
/// <param name="Unit">Its value of the panel variable.</param>
/// <param name="Periods">Every period.</param>
/// <param name="ErrorBefore">The root mean squared gap in the periods that measure the fit.</param>
/// <param name="ErrorAfter">The same from the treatment on.</param>
public sealed record SyntheticPath(
    Level Unit,
    ValueList<SyntheticPeriod> Periods,
    double ErrorBefore,
    double ErrorAfter
);

/// <summary>A donor, by its value of the panel variable and its label, and its weight.</summary>
public sealed record DonorWeight(Level Unit, string Name, double Weight);

/// <summary>A predictor's weight, and its value for the treated unit, the synthetic one and the plain mean of the donors.</summary>
public sealed record PredictorBalance(
    string Name,
    double Weight,
    double Treated,
    double Synthetic,
    double DonorMean
);

/// <summary>The result of <see cref="SyntheticControl"/>.</summary>
public sealed record SyntheticControlFit : Reportable
{
    internal SyntheticControlFit(SyntheticControl model, DonorPool pool, DonorMatcher matcher, DonorMatch match)
    {
        (Specification, Pool, Path) = (model, pool, match.Path);
        Donors =
        [
            .. pool.Units.Select((unit, j) => new DonorWeight(unit, pool.NameOf(j), match.Weights[j])).Skip(1),
        ];
        Balance =
        [
            .. pool.Predictors.Select(
                (each, k) =>
                    new PredictorBalance(
                        $"{each.Predictor}",
                        matcher.Importance[k],
                        each.Values[0],
                        Sums.Dot(each.Values, match.Weights),
                        Moments.Mean(each.Values.AsSpan(1))
                    )
            ),
        ];
        var inside = new Note(
            NoteKind.Caution,
            nameof(Donors),
            "The donors match the predictors exactly, so other weights may do so too and give other effects. Add predictors."
        );
        Notes = [.. pool.Notes, .. matcher.Notes, .. match.IsInsideHull ? [inside] : Array.Empty<Note>()];
    }

    /// <summary>The step that made it.</summary>
    public SyntheticControl Specification { get; }

    /// <summary>Every donor, in the order of the panel variable.</summary>
    public ValueList<DonorWeight> Donors { get; }

    /// <summary>How well each predictor is matched.</summary>
    public ValueList<PredictorBalance> Balance { get; }

    /// <summary>The treated unit beside its synthetic control.</summary>
    public SyntheticPath Path { get; }

    /// <summary>The mean gap from the treatment on.</summary>
    public double MeanEffect => Path.Periods.Skip(Pool.Before).Average(period => period.Gap);

    internal DonorPool Pool { get; }

    internal ValueList<Figure> Figures =>
        [
            new("Treated unit", Pool.NameOf(0)),
            new("First treated period", Pool.Time.DisplayValue(Specification.FirstTreatedPeriod)),
            new("Donors", Cell.Count(Donors.Count)),
            new("Root mean squared gap before", Path.ErrorBefore),
            new("Mean effect", MeanEffect),
        ];

    private protected override Report Describe() =>
        new($"Synthetic control for {Specification.Outcome}")
        {
            Header = Figures,
            Tables =
            [
                new(
                    ["Donor", "Weight"],
                    [
                        .. Donors
                            .Where(donor => donor.Weight > 0)
                            .Select(donor => ValueList.Create<Cell>(donor.Name, donor.Weight)),
                    ]
                ),
                new(
                    ["Predictor", "Weight", "Treated", "Synthetic", "Mean of donors"],
                    [
                        .. Balance.Select(each =>
                            ValueList.Create(
                                each.Name,
                                Cell.Fixed(each.Weight, 4),
                                each.Treated,
                                each.Synthetic,
                                each.DonorMean
                            )
                        ),
                    ]
                ),
                new(
                    [Pool.Time.Name, "Treated", "Synthetic", "Gap"],
                    [
                        .. Path.Periods.Select(each =>
                            ValueList.Create<Cell>(
                                Pool.Time.DisplayValue(each.Period),
                                each.Actual,
                                each.Synthetic,
                                each.Gap
                            )
                        ),
                    ]
                ),
            ],
        };
}
