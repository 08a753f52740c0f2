namespace PureEcon.Treatment;

/// <summary>Randomization of whole clusters.</summary>
/// <param name="ControlSize">The number of subjects in a control cluster.</param>
/// <param name="TreatedSize">The number in a treated cluster.</param>
/// <param name="Correlation">The correlation of two outcomes in a cluster.</param>
public sealed record TrialClusters(double ControlSize, double TreatedSize, double Correlation);

/// <summary>
/// The design of a trial that compares two means: Stata's <c>power twomeans</c>. Any two of the difference, the size and
/// the power give the third. Sizes count the units that are randomized: subjects, or clusters if there are any.
/// </summary>
public sealed record TwoArmTrial
{
    private const double MostUnits = 1e12;
    private const double CertainNoncentrality = 1e4;

    /// <summary>The outcome's standard deviation in either arm.</summary>
    public double StandardDeviation { get; init; } = 1;

    /// <summary>The test's size.</summary>
    public double Significance { get; init; } = 0.05;

    /// <summary>Whether the test rejects only in the direction of the difference.</summary>
    public bool OneSided { get; init; }

    /// <summary>Whether the test is a z test, as it always is with clusters.</summary>
    public bool KnownDeviation { get; init; }

    /// <inheritdoc cref="TrialClusters"/>
    public TrialClusters? Clusters { get; init; }

    /// <summary>The probability that the test finds a difference.</summary>
    public Fin<TrialPlan> Power(double difference, double controls, double treated) =>
        Validate(difference, controls, treated, null)
            .Map(_ => Plan(difference, controls, treated, PowerAt(difference, controls, treated)));

    /// <summary>The smallest positive difference that is found with a power.</summary>
    public Fin<TrialPlan> DetectableDifference(double controls, double treated, double power = 0.8) =>
        from _ in Validate(0, controls, treated, power)
        let error = StandardError(controls, treated)
        let standardized = Tails.Invert(shift => 1 - PowerAt(shift * error, controls, treated), 1 - power)
        select Plan(standardized * error, controls, treated, power);

    /// <summary>The fewest units that reach a power, with <paramref name="ratio"/> treated ones for each control, rounded up.</summary>
    public Fin<TrialPlan> SampleSize(double difference, double power = 0.8, double ratio = 1)
    {
        if (
            Validate(difference, 2, 2, power).Bind(_ => Positive(ratio, nameof(ratio))).Failed(out _, out var error)
        )
            return error;
        bool Suffices(double controls) =>
            (IsNormal || controls + Scaled(controls, ratio) > 2)
            && PowerAt(difference, controls, Scaled(controls, ratio)) >= power;
        return Least(Suffices) is { } enough
            ? Plan(difference, enough, Scaled(enough, ratio), power)
            : new InvalidOption(
                nameof(difference),
                "No trial of any practical size finds so small a difference.",
                "Give a larger one."
            );
    }

    /// <summary>
    /// The smallest clusters with which so many of them reach a power. A treated cluster is <paramref name="ratio"/> times
    /// a control one, rounded up. The plan's trial has them as its <see cref="Clusters"/>.
    /// </summary>
    public Fin<TrialPlan> ClusterSize(
        double difference,
        double controls,
        double treated,
        double correlation,
        double power = 0.8,
        double ratio = 1
    )
    {
        TwoArmTrial With(double size, double times) =>
            this with
            {
                Clusters = new(size, Scaled(size, times), correlation),
            };
        return from _ in With(1, 1).Validate(difference, controls, treated, power)
            from __ in Positive(ratio, nameof(ratio))
            let enough = Least(size => With(size, ratio).PowerAt(difference, controls, treated) >= power)
            from ___ in Check.That(
                enough is not null,
                () =>
                    new InvalidOption(
                        nameof(controls),
                        "With so few clusters and this correlation, no size of cluster reaches the power.",
                        "Randomize more clusters."
                    )
            )
            select With(enough!.Value, ratio).Plan(difference, controls, treated, power);
    }

    // A product such as 1.1 * 10 must not be rounded up past 11.
    private static double Scaled(double count, double ratio) => Math.Ceiling(count * ratio * (1 - 1e-14));

    /// <summary>The least whole number that suffices, by bisection; null if none does.</summary>
    private static double? Least(Func<double, bool> suffices)
    {
        if (!suffices(MostUnits))
            return null;
        var (tooFew, enough) = (0.0, MostUnits);
        while (enough - tooFew > 1)
        {
            var middle = Math.Floor((tooFew + enough) / 2);
            (tooFew, enough) = suffices(middle) ? (tooFew, middle) : (middle, enough);
        }
        return enough;
    }

    private bool IsNormal => KnownDeviation || Clusters is not null;

    private TrialClusters Units => Clusters ?? new(1, 1, 0);

    private TrialPlan Plan(double difference, double controls, double treated, double power) =>
        new(this, difference, controls * Units.ControlSize, treated * Units.TreatedSize, power)
        {
            ControlUnits = controls,
            TreatedUnits = treated,
        };

    private double StandardError(double controls, double treated)
    {
        double Variance(double units, double size) => (1 + Units.Correlation * (size - 1)) / (units * size);
        return StandardDeviation
            * Math.Sqrt(Variance(controls, Units.ControlSize) + Variance(treated, Units.TreatedSize));
    }

    private double PowerAt(double difference, double controls, double treated)
    {
        var (df, shift) = (
            IsNormal ? double.PositiveInfinity : controls + treated - 2,
            Math.Abs(difference) / StandardError(controls, treated)
        );
        var critical = Tails.Critical(df, OneSided ? 2 * Significance : Significance);
        double Above(double mean) =>
            IsNormal
                ? Special.NormalCdf(mean - critical)
                : NoncentralT.Above(df, Math.Clamp(mean, -CertainNoncentrality, CertainNoncentrality), critical);
        return Math.Min(1, Above(shift) + (OneSided ? 0 : Above(-shift)));
    }

    private Fin<Unit> Validate(double difference, double controls, double treated, double? power) =>
        from _ in new[]
        {
            (StandardDeviation, nameof(StandardDeviation)),
            (controls, nameof(controls)),
            (treated, nameof(treated)),
        }.Each(each => Positive(each.Item1, each.Item2))
        from __ in new (bool Holds, string Option, string Rule)[]
        {
            (double.IsFinite(difference), nameof(difference), "The difference must be a number."),
            (
                Significance is > 0 and < 0.5,
                nameof(Significance),
                "The significance level must be between 0 and 0.5."
            ),
            (
                power is null || (power > Significance && power < 1),
                nameof(power),
                "The power must be between the significance level and 1."
            ),
            (IsNormal || controls + treated >= 3, nameof(controls), "A t test needs at least three subjects."),
            (
                Units
                    is {
                        ControlSize: >= 1 and < MostUnits,
                        TreatedSize: >= 1 and < MostUnits,
                        Correlation: >= 0 and <= 1
                    },
                nameof(Clusters),
                "A cluster needs at least one subject, and a correlation from 0 to 1."
            ),
        }.Each(each => Check.That(each.Holds, () => new InvalidOption(each.Option, each.Rule, "Correct it.")))
        select Unit.Default;

    private static Fin<Unit> Positive(double value, string option) =>
        Check.That(
            value is > 0 and < double.PositiveInfinity,
            () => new InvalidOption(option, $"'{option}' must be a positive number.", "Correct it.")
        );
}

/// <summary>A trial's difference in means, its subjects in each arm, and its power. A power that was asked for is kept as asked.</summary>
public sealed record TrialPlan(TwoArmTrial Trial, double Difference, double Controls, double Treated, double Power)
    : Reportable
{
    /// <summary>The control clusters, or subjects if those are randomized.</summary>
    public double ControlUnits { get; internal init; }

    /// <summary>The treated clusters, or subjects.</summary>
    public double TreatedUnits { get; internal init; }

    private protected override Report Describe() =>
        new("Power of a test of two means")
        {
            Header =
            [
                new("Difference", Difference),
                new("Standard deviation", Trial.StandardDeviation),
                new(Trial.OneSided ? "Significance, one-sided" : "Significance", Trial.Significance),
                new("Power", Cell.Fixed(Power, 4)),
                new("Controls", Controls),
                new("Treated", Treated),
                .. Trial.Clusters is null
                    ? []
                    : new Figure[]
                    {
                        new("Control clusters", ControlUnits),
                        new("Treated clusters", TreatedUnits),
                        new("Control cluster size", Trial.Clusters.ControlSize),
                        new("Treated cluster size", Trial.Clusters.TreatedSize),
                    },
            ],
        };
}
