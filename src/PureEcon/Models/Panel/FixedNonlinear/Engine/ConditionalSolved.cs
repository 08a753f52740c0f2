namespace PureEcon.Panel;

/// <summary>A maximized likelihood of the slopes alone.</summary>
/// <param name="Design">The regressors and the rows that were used.</param>
/// <param name="Peak">The maximum.</param>
/// <param name="Sandwich">The makings of its variances.</param>
/// <param name="ObjectiveAt">The likelihood at other coefficients.</param>
internal sealed record ConditionalSolved(
    EffectsDesign Design,
    Peak Peak,
    Func<Sandwich> Sandwich,
    Func<ValueList<double>, Fin<ObjectiveValue>> ObjectiveAt
) : IEffectsSolved
{
    public Solution Solution => Design.SolutionAt(Peak, () => Sandwich());

    /// <summary>The sum of the estimated effects as a formula, if the model has any.</summary>
    public Lazy<Expr>? Effects { get; init; }

    /// <summary>The number of independent effects that the likelihood is maximized in, and not conditioned on.</summary>
    public int EstimatedEffects { get; init; }

    public static ConditionalSolved Of(EffectsDesign design, IScoredObjective objective, Peak peak) =>
        new(
            design,
            peak,
            () => objective.Sandwich(peak.Point, peak.Inverse),
            coefficients => objective.At(design.Shape.InverseBasis, coefficients)
        );

    /// <summary>The same with a note, if the counts are not all integers.</summary>
    public ConditionalSolved OfCounts(bool areIntegers) =>
        areIntegers
            ? this
            : this with
            {
                Peak = Peak with
                {
                    Notes =
                    [
                        .. Peak.Notes,
                        new(
                            NoteKind.Caution,
                            $"{Design.Frame.Outcome}",
                            $"'{Design.Frame.Outcome}' is not always an integer, so it is no count, and only a robust or resampled variance can be valid."
                        ),
                    ],
                },
            };
}
