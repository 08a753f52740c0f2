namespace PureEcon.Structural;

/// <summary>A maximized discrepancy, with what follows from it.</summary>
internal sealed record PathSolved(
    LinearStructural Model,
    PathSystem System,
    IDiscrepancy Objective,
    LinearConstraints Constraints,
    Peak Peak
) : ISolved
{
    /// <summary>A variance is zero if it is under this share of its variable's.</summary>
    private const double Negligible = 1e-9;

    public ImpliedMoments Implied { get; } = System.At(Peak.Point);

    /// <summary>A resample has the labels of the original fit, whatever the signs of its own variances.</summary>
    private ValueList<Label>? OriginalLabels { get; init; }

    public Solution Solution =>
        new(
            OriginalLabels ?? Labels,
            System.Basis.Times(Peak.Point),
            System.Basis,
            System.InverseBasis,
            () => Sandwich()
        )
        {
            Tested = [],
            Notes = OriginalLabels is null ? [.. Peak.Notes, .. Doubts()] : [],
        };

    public int SpareMoments => Objective.MomentCount - HeldMoments(System.Layout) - Peak.Free;

    private ValueList<Label> Labels =>
        [
            .. System.Labels.Select(
                (label, k) => Peak.Point[k] > 0 ? label : label with { Scale = IntervalScale.Linear }
            ),
        ];

    public static int HeldMoments(PathLayout layout) =>
        layout.IsConditional ? layout.ExogenousCount * (layout.ExogenousCount + 3) / 2 : 0;

    public Fin<PathSolved> Refit(Frame frame) =>
        from moments in ObservedMoments.Of(frame, Model.Method == StructuralMethod.MissingValues)
        from solved in PathEstimator.Solve(Model, System.Layout, moments, System.Basis.Times(Peak.Point))
        select solved with
        {
            OriginalLabels = Labels,
        };

    public Fin<PathSolved> Baseline() =>
        PathEstimator.Solve(
            Model with
            {
                Constraints = [],
                Optimization = new(),
            },
            System.Layout.Baseline(),
            System.Moments,
            null
        );

    /// <summary>The test against the saturated model, where its distribution is known.</summary>
    public Option<TestResult> Test(string name) =>
        from saturated in Objective.Saturated
        where Model.HasFitTests && SpareMoments > 0
        let scale = Model.Method == StructuralMethod.SatorraBentler
            ? ((NormalDiscrepancy)Objective).ExpectedStatistic(Peak.Point, InverseInformation()) / SpareMoments
            : 1
        select TestResult.ChiSquared(name, Math.Max(0, 2 * (saturated - Peak.Value)) / scale, SpareMoments);

    private Sandwich Sandwich() =>
        Model.Method switch
        {
            StructuralMethod.SatorraBentler => Objective.Sandwich(Peak.Point, InverseInformation()) with
            {
                IsBare = true,
            },
            StructuralMethod.DistributionFree => Objective.Sandwich(Peak.Point, InverseInformation()) with
            {
                InverseOuterProduct = null,
            },
            _ => Objective.Sandwich(Peak.Point, Peak.Inverse),
        };

    /// <summary>The inverse of the expected information, within the constraints.</summary>
    private Matrix InverseInformation() =>
        new Maximization(
            Objective.Expected,
            System.Labels,
            System.Basis,
            System.InverseBasis,
            new(),
            Objective.Sample.Execution
        )
        {
            Constraints = Constraints,
        }
            .At(Peak.Point)
            .Match(Succ: peak => peak.Inverse, Fail: _ => Peak.Inverse);

    private IEnumerable<Note> Doubts()
    {
        var (layout, errors) = (System.Layout, Implied.Errors);
        string[] improper =
        [
            .. System
                .Free.Where(cell =>
                    cell.Kind == ArrowKind.Variance
                    && errors[cell.To, cell.To] <= Negligible * Math.Abs(Implied.Covariance(cell.To, cell.To))
                )
                .Select(cell => layout.LabelOf(cell).Term),
        ];
        foreach (var name in improper)
            yield return new(
                NoteKind.Boundary,
                name,
                $"'{name}' is estimated at or below zero (a Heywood case). The model may be wrong or the sample small. Fix it at zero for a proper solution."
            );
        double[] units = [.. errors.Diagonal().Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];
        if (improper.Length == 0 && Spectrum.Of(errors, units).Values[0] < -Negligible)
            yield return new(
                NoteKind.IndefiniteVariance,
                nameof(Model.Arrows),
                "The estimated covariance of the errors and latent variables is not positive semidefinite, as when a correlation passes one."
            );
        if (Objective.Saturated.IsNone)
            yield return new(
                NoteKind.Unavailable,
                nameof(LinearStructuralFit.SaturatedTest),
                "There are no tests of fit: with so many missing values, no maximum of the saturated model was found."
            );
        if (Objective.MomentCount < System.Moments.Count)
            yield return new(
                NoteKind.Caution,
                nameof(Model.Method),
                "Some moments of the outcomes are collinear with others, as a dummy's variance is with its mean, and were left out."
            );
    }
}
