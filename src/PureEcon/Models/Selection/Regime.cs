namespace PureEcon.Selection;

/// <summary>A <see cref="SelectionEquation"/> bound to data.</summary>
/// <param name="Equation">Its index.</param>
/// <param name="Selects">Not zero in the selected rows.</param>
/// <param name="Indicator">The variable that says so, if the outcome's presence does not.</param>
internal sealed record SelectionRule(Equation Equation, Expr Selects, VariableNode? Indicator);

/// <summary>An outcome that is seen on one side of a selection, with the names that its indexes have in the model.</summary>
/// <param name="Family">Its distribution.</param>
/// <param name="Rule">The selection.</param>
/// <param name="IsSelected">The side.</param>
/// <param name="Main">Its equation, which names its outcome.</param>
/// <param name="IsNormal">Whether the dependence is called rho.</param>
/// <param name="Suffix">Ends the names of its parameters, in a model with two regimes.</param>
internal sealed record Regime(
    Selected Family,
    SelectionRule Rule,
    bool IsSelected,
    Equation Main,
    bool IsNormal,
    string Suffix = ""
)
{
    public VariableNode Outcome => Main.Outcome!;

    /// <summary>Whether one equation holds in every row, as when what is selected is a treatment.</summary>
    public bool SpansBothSides { get; init; }

    /// <summary>Not zero in its rows.</summary>
    public Expr Rows =>
        SpansBothSides ? 1
        : IsSelected ? Rule.Selects
        : !Rule.Selects;

    public Equation ScopedMain =>
        Main with
        {
            Scope = Scope with { Reads = [Family.LogJoint(Outcome, At(_ => new SlotNode(0)), IsSelected)] },
        };

    public Dependence[] Dependences => Family.IsIndependent ? [] : [Dependence];

    /// <summary>The single parameters: the dependence, and then the inner family's.</summary>
    public IEnumerable<string> Parameters =>
        Dependences.Select(each => each.Index).Concat(Family.Inner.Ancillaries.Select(index => NameOf(index.Name)));

    /// <summary>Whether both errors are normal, so that the inverse Mills ratio corrects the outcome's mean.</summary>
    public bool IsHeckman => Family == new Selected(new NormalFamily(), Copula.Gaussian);

    /// <summary>The inner family's bounded parameters, and under normality lambda, the covariance of the two errors.</summary>
    public IEnumerable<(Label, Expr)> NaturalScales
    {
        get
        {
            Expr ValueOf(string index) => Expr.Parameter(Label.Ancillary + NameOf(index));
            foreach (var index in Family.Inner.Ancillaries)
                if (index.Natural is var (name, scale))
                    yield return (
                        new("", name + Suffix, scale),
                        scale == IntervalScale.Log ? Expr.Exp(ValueOf(index.Name)) : Expr.Tanh(ValueOf(index.Name))
                    );
            if (IsHeckman && IsNormal)
                yield return (new("", $"lambda{Suffix}"), Dependence.Theta * Expr.Exp(ValueOf(NormalFamily.Scale)));
        }
    }

    private EquationScope Scope => new(Rows, IsSelected ? "selected" : "unselected");

    private Dependence Dependence => new(Family.Copula, IsNormal, Suffix);

    /// <summary>The model's name for one of the family's indexes.</summary>
    public string NameOf(string index) =>
        index switch
        {
            Selected.Index => Rule.Equation.Name,
            Selected.DependenceIndex => Dependence.Index,
            _ => index + Suffix,
        };

    /// <summary>The family's indexes, given the model's.</summary>
    public Indexes<Expr> At(Func<string, Expr> index) =>
        FamilyEstimator.IndexesOf(Family, index(Main.Name), name => index(NameOf(name)));

    /// <summary>The regime with the categories that an ordered outcome has in its own rows.</summary>
    public Fin<Regime> OnSample(Sample own, Binder binder) =>
        Family
            .Inner.OnSample(Outcome, own, binder)
            .Map(inner => this with { Family = Family with { Inner = inner } });

    public Fin<OutcomeSurvey> Survey(Sample own, Binder binder) =>
        OutcomeSurvey.Of(Family.Inner, Outcome, Main.Offset, own, binder);

    /// <summary>Refuses a resample in which the regime has no rows, or lacks a category.</summary>
    public Fin<Unit> Admit(Sample resample) =>
        Scope
            .Within(resample, new(resample.Data), Main.Name)
            .Bind(own => Family.Inner.CheckCategories(Outcome, own));

    public OwnLikelihood Alone(OutcomeSurvey survey) =>
        new(
            [
                (Main.Name, Family.Inner.Start(survey.Moments) - survey.MeanOffset),
                .. Family.Inner.Ancillaries.Select(index =>
                    (
                        NameOf(index.Name),
                        (index.Start?.Invoke(survey.Moments) ?? 0)
                            + (Family.Inner.Layout.Thresholds.Contains(index.Name) ? survey.MeanOffset : 0)
                    )
                ),
            ],
            index => Expr.If(Rows, Family.Inner.LogDensity(Outcome, At(index)), 0)
        )
        {
            CheckHasError = peak =>
                Check.That(
                    Family.Inner is not LognormalPoisson || peak.Notes.All(note => note.Kind != NoteKind.Boundary),
                    () =>
                        new InsufficientData(
                            $"{(SpansBothSides ? "Given its regressors" : "In the selected rows")} '{Outcome}' varies no more than a Poisson count does, so sigma is 0 and nothing identifies rho.",
                            SpansBothSides
                                ? "Use a control function with an exponential mean or, for a binary outcome, a bivariate probit."
                                : "Fit a Poisson model to those rows or, for a binary outcome, a probit with selection."
                        )
                ),
        };
}
