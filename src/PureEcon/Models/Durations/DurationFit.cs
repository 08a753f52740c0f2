namespace PureEcon.Durations;

/// <summary>A maximized likelihood of spells.</summary>
internal sealed record DurationSolved(
    Inference Inference,
    Equation[] Equations,
    Peak Peak,
    Func<Sample, ValueList<double>, Fin<ObjectiveValue>> ObjectiveAt
)
{
    /// <summary>Null unless the likelihood is a sum over records.</summary>
    public IndexedLikelihood? Indexed { get; init; }

    /// <summary>The log likelihood without the slopes.</summary>
    public Option<double> Null { get; init; }

    /// <summary>The maximum of the same model without its frailty.</summary>
    public Option<Peak> WithoutFrailty { get; init; }

    /// <summary>The number of groups that share a frailty.</summary>
    public Option<int> Groups { get; init; }

    public ValueList<Note> Notes { get; init; } = [];
}

/// <summary>A fitted model of spells.</summary>
public abstract record DurationFit : LikelihoodFit
{
    private const string LogVariance = Label.Ancillary + Frailty.Variance;

    private protected DurationFit(DurationSolved solved, Spells spells, IEnumerable<AncillaryIndex> ancillaries)
        : base(solved.Inference, solved.Equations, solved.Peak, solved.ObjectiveAt, solved.Null)
    {
        (Spells, Counts, FrailtyGroups) = (spells, new SpellSample(spells, Sample).Counts(), solved.Groups);
        Offsets = [.. solved.Equations.Select(equation => equation.Offset).OfType<Expr>()];
        (Derived, Indexed) = (NaturalScales(ancillaries), solved.Indexed);
        bool IsNoFrailty(Note note) =>
            note is { Kind: NoteKind.Boundary, Subject: LogVariance }
            && Coefficients[LogVariance].Exists(estimate => estimate.Value < 0);
        FrailtyTest = solved
            .WithoutFrailty.Filter(plain => Variance.Vce.IsModelBased && solved.Peak.Free == plain.Free + 1)
            .Map(plain =>
                TestResult.ChiBarSquared(
                    "Likelihood-ratio test of no frailty",
                    Notes.Any(IsNoFrailty) ? 0 : Math.Max(0, 2 * (LogLikelihood - plain.Value))
                )
            );
        var noFrailty = new Note(
            NoteKind.Boundary,
            "theta",
            "theta is 0, the boundary of its range, so the fit is that of the model without frailty. It has no standard error."
        );
        Notes = [.. Notes.Distinct().Select(note => IsNoFrailty(note) ? noFrailty : note), .. solved.Notes];
    }

    /// <summary>The spells that were fitted.</summary>
    public Spells Spells { get; }

    /// <summary>The sample's subjects, failures and time at risk.</summary>
    public SpellCounts Counts { get; }

    /// <summary>The number of groups, if they share a frailty.</summary>
    public Option<int> FrailtyGroups { get; }

    /// <summary>The likelihood-ratio test that the frailty has no variance; absent under a robust or resampled variance.</summary>
    public Option<TestResult> FrailtyTest { get; }

    /// <summary>Positive parameters on their own scale, such as <c>theta</c> for <c>/lntheta</c>.</summary>
    public sealed override Option<Estimates> Derived { get; }

    internal ValueList<Expr> Offsets { get; }

    private protected override IEnumerable<Figure> SampleFigures =>
        [.. Counts.Figures, .. FrailtyGroups.Map(groups => new Figure("Groups", Cell.Count(groups)))];

    /// <summary>The log likelihood of a density has no natural zero, so a pseudo R-squared would mean nothing.</summary>
    private protected sealed override IEnumerable<Figure> FitFigures => base.FitFigures.Take(1);

    private protected sealed override IEnumerable<Figure> FooterFigures =>
        FrailtyTest.AsEnumerable().SelectMany(test => test.Figures("No frailty"));

    private Option<Estimates> NaturalScales(IEnumerable<AncillaryIndex> ancillaries)
    {
        (Label, Expr)[] functions =
        [
            .. from index in ancillaries
            where index.Natural?.Scale == IntervalScale.Log
            where Coefficients.Labels.Contains(new Label(Label.Ancillary, index.Name))
            from power in index.Name == WeibullDuration.Shape ? new[] { 1, -1 } : [1]
            select (
                new Label("", (power < 0 ? "1/" : "") + index.Natural!.Value.Name, IntervalScale.Log),
                Expr.Exp(power * Expr.Parameter(Label.Ancillary + index.Name))
            ),
        ];
        return functions.Length == 0 ? default : Coefficients.Derive(functions).ToOption();
    }
}
