namespace PureEcon.Durations;

/// <summary>Spells whose durations follow a family, by maximum likelihood. The likelihood is that of the log of the duration.</summary>
public sealed record ParametricDuration : DurationModel<ParametricDurationFit>
{
    /// <summary>A model of spells. Their entries and failures take the place of any that the family holds.</summary>
    public ParametricDuration(Spells Spells, Terms Regressors, DurationFamily Family)
        : base(Spells, Regressors) => this.Family = Family;

    /// <summary>The distribution of the durations, which may have a <see cref="Frailty"/>.</summary>
    public DurationFamily Family { get; init; }

    /// <summary>Whether the main index has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>Regressors for ancillary indexes, such as <c>ln_p</c>.</summary>
    public ValueList<Equation> Equations { get; init; } = [];

    /// <summary>A variable whose levels each have their own constant, and their own ancillary parameters but for a frailty's.</summary>
    public Terms Strata { get; init; } = Terms.None;

    /// <summary>A variable whose groups of records share one draw of the family's frailty.</summary>
    public string? SharedBy { get; init; }

    internal override string Title =>
        $"{Family.Name} duration model ({(AtUnitFrailty.HasProportionalHazards ? "hazard" : "time")} metric)";

    internal DurationFamily AtUnitFrailty => Family is Frailty frailty ? frailty.Inner : Family;

    private protected override string? Units => SharedBy is null ? Spells.Subject : null;

    private protected override Fin<ParametricDurationFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => Family.Validate()).Bind(_ => CheckSharing())
        from declared in SpellSample.Declare(Spells, data, Where, execution)
        let binder = new Binder(declared.Data)
        let family = Family with
        {
            Entry = declared.Data[Spells.StartName].Values.Any(start => start > 0)
                ? Spells.StartName
                : default(Expr),
            Failure = Expr.Variable(Spells.FailedName),
            OfLogTime = true,
        }
        from stated in IndexSystem.Build(
            this with
            {
                Where = declared.Where,
            },
            binder,
            AllEquations(),
            Spells.EndVariable,
            [.. SpellSample.Variables(SharedBy)],
            execution
        )
        from __ in new SpellSample(Spells, stated.Sample).CheckHasFailures()
        from solved in SharedBy is null
            ? Solve(family, stated, binder)
            : new SharedFrailtyEstimator(this, (Frailty)family, binder).Solve(stated)
        select new ParametricDurationFit(solved, this);

    private Fin<DurationSolved> Solve(DurationFamily family, IndexSystem stated, Binder binder) =>
        from solved in new FamilyEstimator(this, family, Spells.EndVariable, Constraints, Optimization, binder).Fit(
            stated
        )
        select Described(solved, solved.Full.System, solved.Full.Objective.Term);

    private static DurationSolved Described(FamilySolved solved, IndexSystem system, Expr term) =>
        new(
            solved.Inference,
            [.. system.Indexes.Select(index => index.Equation)],
            solved.Full.Peak,
            (sample, coefficients) => IndexObjective.At(system with { Sample = sample }, term, coefficients)
        )
        {
            Indexed = solved.Full.Indexed,
            Null = solved.Null,
            WithoutFrailty = solved.Family is Frailty ? solved.Simpler : default,
        };

    private Equation[] AllEquations()
    {
        Equation main = new(Spells.EndName, Regressors) { Constant = Constant, Offset = Offset };
        Terms levels = $"i.({Strata})";
        if (Strata.IsEmpty)
            return [main, .. Equations];
        var unstated = AtUnitFrailty
            .Ancillaries.Where(index => Equations.All(equation => equation.Name != index.Name))
            .Select(index => new Equation(index.Name, Terms.None));
        Equation Stratified(Equation equation) =>
            equation.Name == Frailty.Variance ? equation
            : equation.Regressors.IsEmpty ? equation with { Regressors = levels }
            : equation with { Regressors = equation.Regressors + levels };
        return [.. Equations.Prepend(main).Concat(unstated).Select(Stratified)];
    }

    private Fin<Unit> CheckSharing() =>
        Check.That(
            SharedBy is null || (Family is Frailty && Equations.All(equation => equation.Name != Frailty.Variance)),
            () =>
                new InvalidOption(
                    nameof(SharedBy),
                    $"The groups of '{SharedBy}' can share only a frailty, with one variance for all.",
                    "Wrap the family in a Frailty, and give its variance no equation."
                )
        );
}
