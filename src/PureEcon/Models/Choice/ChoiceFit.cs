namespace PureEcon.Choice;

/// <summary>A fitted choice model. It predicts each row's probability within its set, and its margins are the alternatives' shares.</summary>
public sealed record ChoiceFit : LikelihoodFit
{
    private readonly Utility utility;

    internal ChoiceFit(Inference inference, ChoiceSolved solved, ChoiceCounts counts, Option<Peak> logit)
        : base(
            inference,
            [new(solved.Design.Sample.Keys.Alternative ?? inference.Solution.Labels[0].Equation, Terms.None)],
            solved.Peak,
            (sample, coefficients) =>
                (solved.Objective with { Sample = sample }).At(
                    Matrix.Identity(solved.Peak.Point.Length),
                    coefficients
                ),
            AtZero(inference, solved)
        )
    {
        (utility, Counts) = (solved.Plan.Utility, counts);
        Alternatives = solved.Design.Tree is [.., var bottom] ? [.. bottom.Branches.Names] : [];
        Base = solved.Design.Tree is [.., var (branches, baseline)]
            ? branches.Names[baseline]
            : Option<string>.None;
        Derived = solved.Plan.Derived.Length == 0 ? default : Coefficients.Derive(solved.Plan.Derived).ToOption();
        LogitTest = Variance.Vce.IsModelBased ? logit.Bind(simpler => TestAgainst(simpler, solved.Peak)) : default;
        Notes = [.. Notes, .. DissimilarityNotes()];
    }

    /// <inheritdoc cref="ChoiceCounts"/>
    public ChoiceCounts Counts { get; }

    /// <summary>The alternatives' names, in the order in which margins and matrices number them.</summary>
    public ValueList<string> Alternatives { get; }

    /// <summary>The base alternative; absent if the rows have no names.</summary>
    public Option<string> Base { get; }

    /// <summary>The number of points of a simulated likelihood.</summary>
    public Option<int> SimulatedPoints => utility.Law.Points?.Total ?? Option<int>.None;

    /// <summary>The likelihood-ratio test of a nested or mixed logit against the conditional logit; absent under a robust variance.</summary>
    public Option<TestResult> LogitTest { get; }

    /// <summary>Standard deviations and correlations on their own scale.</summary>
    public override Option<Estimates> Derived { get; }

    /// <summary>A probit's covariance of the errors. Unless they are structural, it is that of their differences from the base, whose row is zero.</summary>
    public Option<Matrix> ErrorCovariance =>
        utility.Law is ProbitLaw law
        && Tape.Compile(law.Covariance, Arithmetic.Model).Evaluate(Coefficients.ValueOf()) is var entries
            ? Matrix.Create(law.Alternatives, law.Alternatives, (i, j) => entries[Jet.Packed(i, j)])
            : Option<Matrix>.None;

    /// <summary>The correlations of <see cref="ErrorCovariance"/>.</summary>
    public Option<Matrix> ErrorCorrelation =>
        ErrorCovariance.Map(errors =>
            Matrix.Create(errors.Rows, errors.Rows, (i, j) => errors[i, j] / Math.Sqrt(errors[i, i] * errors[j, j]))
        );

    internal override GroupPredictor Predictor => utility;

    internal override Prediction UsualMargin =>
        Alternatives.Count == 0 ? Prediction.MeanAtZeroEffect : Prediction.Choice;

    internal override string PanelVariable => utility.Keys.Chooser;

    /// <summary>Utility with every random coefficient at its median.</summary>
    internal override Expr Index =>
        Expr.Sum(
            utility.Terms.Select(term =>
                term.Attribute * term.Coefficient.Rewrite(node => node is DrawNode ? 0 : node)
            )
        );

    /// <summary>An omitted term is part of the groups' effects.</summary>
    internal override Expr OmittedTerms => 0;

    private protected override IEnumerable<Figure> SampleFigures =>
        [
            new(Alternatives.Count == 0 ? "Groups" : "Choosers", Cell.Count(Counts.Choosers)),
            .. utility.Keys.Occasion is null ? [] : new Figure[] { new("Choices", Cell.Count(Counts.Choices)) },
            new("Smallest set", Cell.Count(Counts.Smallest)),
            new("Mean set", Cell.Fixed(Counts.Mean, 1)),
            new("Largest set", Cell.Count(Counts.Largest)),
            .. Base.Map(name => new Figure("Base", name)),
            .. SimulatedPoints.Map(points => new Figure(
                $"{utility.Law.Points!.Sequence} points",
                Cell.Count(points)
            )),
        ];

    private protected override IEnumerable<Figure> FooterFigures =>
        LogitTest.AsEnumerable().SelectMany(test => test.Figures("Against conditional logit"));

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index) =>
        [
            .. Alternatives.Count == 0
                ? [(Prediction.MeanAtZeroEffect, Expr.Logistic(index))]
                : Array.Empty<(Prediction, Expr)>(),
            (Prediction.Linear, index),
            (Prediction.StandardError, Expr.Sqrt(IndexVariance)),
        ];

    /// <summary>Where there are no constants, the null model has no parameters.</summary>
    private static Option<double> AtZero(Inference inference, ChoiceSolved solved) =>
        solved.Plan.Utility.Law is LogitLaw
        && solved.Design.IsCommon.All(isCommon => isCommon)
        && inference.Model is ChoiceModel { Constraints.Count: 0 }
            ? solved.Objective.Evaluate(new double[solved.Peak.Point.Length], Order.Value).Value
            : Option<double>.None;

    /// <summary>With several spreads on their boundary, the chi-squared distribution makes the test conservative.</summary>
    private Option<TestResult> TestAgainst(Peak logit, Peak full)
    {
        const string Name = "Likelihood-ratio test against the conditional logit";
        var (statistic, df) = (Math.Max(0, 2 * (full.Value - logit.Value)), full.Free - logit.Free);
        return utility.Law is ProbitLaw || df == 0 ? Option<TestResult>.None
            : utility.Law is MixedLaw && df == 1
                ? TestResult.ChiBarSquared(Name, full.Notes.Count > 0 ? 0 : statistic)
            : TestResult.ChiSquared(Name, statistic, df);
    }

    private IEnumerable<Note> DissimilarityNotes() =>
        from tau in utility.Law is NestedLaw { IsScaled: true }
            ? Coefficients.Where(each => each.Equation == Label.Ancillary)
            : []
        where tau.Value is not (> 0 and <= 1)
        select new Note(
            NoteKind.Caution,
            tau.Term,
            Invariant(
                $"{tau.Term} is {tau.Value:G4}. Outside the range from 0 to 1, the model need not agree with utility maximization."
            )
        );
}
