namespace PureEcon.Learning;

/// <summary>A penalized slope, per unit of its column and per standard deviation.</summary>
public readonly record struct PenalizedSlope(string Term, double Value, double Standardized);

/// <summary>The fit at one penalty.</summary>
/// <param name="Number">Its place on the path, from one.</param>
/// <param name="Penalty">The penalty, lambda.</param>
/// <param name="Mixing">The share of it that is on absolute values, alpha.</param>
/// <param name="Slopes">Those that are not zero.</param>
/// <param name="Constant">The constant.</param>
/// <param name="ExplainedShare">Of the deviance about a constant; for least squares, R².</param>
/// <param name="Bic">The Bayesian information criterion, less a part that is the same at every step.</param>
/// <param name="ValidationError">The mean deviance, or squared error, of held-out rows.</param>
public sealed record PenalizedStep(
    int Number,
    double Penalty,
    double Mixing,
    ValueList<PenalizedSlope> Slopes,
    double Constant,
    double ExplainedShare,
    double Bic,
    Option<double> ValidationError
);

/// <summary>The fits of one outcome as the penalty falls. It prints its knots, the steps at which terms enter or leave.</summary>
public sealed record PenalizedPath : Reportable
{
    internal PenalizedPath(Chosen chosen)
    {
        var (problem, scales) = (chosen.Problem, chosen.Loss.Scales);
        var total = 2 * new PenalizedSolver(chosen.Loss).Value;
        PenalizedStep StepOf(PathPoint point, int position)
        {
            var rule = chosen.RuleAt(point);
            return new(
                chosen.Earlier + position + 1,
                point.Penalty.Level,
                point.Penalty.Mixing,
                [
                    .. from j in Enumerable.Range(1, scales.Length - 1)
                    where point.Point[j] != 0
                    select new PenalizedSlope(rule.Columns[j].Name, rule.Coefficients[j], point.Point[j]),
                ],
                rule.ConstantInOwnUnits(problem.Outcome.Origin),
                1 - point.Deviance / total,
                chosen.Criterion(point),
                point.Validation is var (mean, _) ? mean : Option<double>.None
            );
        }
        (Outcome, Steps, Notes) = (problem.Outcome.Name, [.. chosen.Points.Select(StepOf)], chosen.Notes);
        Chosen = Steps[chosen.Position];
    }

    /// <summary>What the path explains.</summary>
    public string Outcome { get; }

    /// <summary>Under cross-fitting, the fold that was held out, from one and running on over repetitions.</summary>
    public Option<int> Fold { get; internal init; }

    /// <summary>Every penalty that was tried. After an adaptive lasso they are those of the second stage.</summary>
    public ValueList<PenalizedStep> Steps { get; }

    /// <summary>The one that was chosen.</summary>
    public PenalizedStep Chosen { get; }

    /// <summary>The steps at which terms enter or leave, with the chosen one and the last.</summary>
    public ValueList<(PenalizedStep Step, ValueList<string> Added, ValueList<string> Removed)> Knots =>
        [
            .. from i in Enumerable.Range(0, Steps.Count)
            let now = Steps[i].Slopes.Select(slope => slope.Term)
            let before = i == 0 ? [] : Steps[i - 1].Slopes.Select(slope => slope.Term)
            let knot = (
                Step: Steps[i],
                Added: now.Except(before).ToValueList(),
                Removed: before.Except(now).ToValueList()
            )
            where
                knot.Added.Count + knot.Removed.Count > 0
                || knot.Step.Number == Chosen.Number
                || i == Steps.Count - 1
            select knot,
        ];

    private protected override Report Describe()
    {
        const int MostNamed = 6;
        static string Named(ValueList<string> terms) =>
            terms.Count > MostNamed ? Spelling.Count(terms.Count, "term") : string.Join(' ', terms);
        return new($"Path of {Outcome}")
        {
            Header = [new("Chosen step", Cell.Count(Chosen.Number))],
            Tables =
            [
                new(
                    [
                        "Step",
                        "Mixing",
                        "Penalty",
                        "Terms",
                        "Explained",
                        Chosen.ValidationError.IsSome ? "Validation error" : "BIC",
                        "Added",
                        "Removed",
                    ],
                    [
                        .. Knots.Select(knot =>
                            ValueList.Create<Cell>(
                                Cell.Count(knot.Step.Number),
                                knot.Step.Mixing,
                                knot.Step.Penalty,
                                Cell.Count(knot.Step.Slopes.Count),
                                Cell.Fixed(knot.Step.ExplainedShare, 4),
                                knot.Step.ValidationError.IfNone(knot.Step.Bic),
                                Named(knot.Added),
                                Named(knot.Removed)
                            )
                        ),
                    ]
                ),
            ],
        };
    }
}
