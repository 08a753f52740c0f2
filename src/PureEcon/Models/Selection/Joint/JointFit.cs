namespace PureEcon.Selection;

/// <summary>A fitted likelihood of outcomes whose errors may be dependent.</summary>
public abstract record JointFit : LikelihoodFit
{
    private readonly Dictionary<string, Expr> guards;

    /// <param name="solved">The maximum.</param>
    /// <param name="naturalScales">Functions of the coefficients to report after the dependence.</param>
    private protected JointFit(CoupledSolved solved, IEnumerable<(Label, Expr)> naturalScales)
        : base(solved.Inference, solved.Full, default)
    {
        guards = solved.Full.System.Indexes.ToDictionary(
            index => index.Equation.Name,
            index => index.Frame.Design.IndicatorGuard
        );
        var (dependences, valueOf) = (solved.Dependences, Coefficients.ValueOf());
        (Label, Expr)[] functions =
        [
            .. dependences.SelectMany(each => each.NaturalScales(valueOf(each.Coefficient))),
            .. naturalScales,
        ];
        Derived = functions.Length == 0 ? default : Coefficients.Derive(functions).ToOption();
        IndependentLogLikelihood = solved.Independent;
        IndependenceTest = dependences.Length == 0 ? default : TestIndependence(dependences);
        Notes =
        [
            .. Notes.Where(note => solved.AtBound.All(each => each.Coefficient != note.Subject)),
            .. solved.AtBound.Select(each => each.BoundaryNote(valueOf(each.Coefficient))),
        ];
    }

    /// <summary>The log likelihood with independent errors: the sum of the outcomes' own. Absent under constraints.</summary>
    public Option<double> IndependentLogLikelihood { get; }

    /// <summary>
    /// The test that the errors are independent: a likelihood ratio, or a Wald test under a robust or resampled
    /// variance or constraints. Absent where it has no standard distribution.
    /// </summary>
    public Option<TestResult> IndependenceTest { get; }

    /// <summary>Bounded parameters on their own scales, such as <c>rho</c> and <c>sigma</c>.</summary>
    public override Option<Estimates> Derived { get; }

    private protected override IEnumerable<Figure> FooterFigures =>
        IndependenceTest.AsEnumerable().SelectMany(test => test.Figures("Independence"));

    /// <summary>Each equation's index, given the first one's. It is missing at a level that the equation's own rows lacked.</summary>
    private protected Func<string, Expr> IndexesAt(Expr first) =>
        name => FullIndex(name, first) + guards.GetValueOrDefault(name, 0);

    private protected override Expr? FormulaOf(Prediction kind, Expr index) =>
        kind.Equation is { } name ? IndexesAt(index)(name) : null;

    private Option<TestResult> TestIndependence(Dependence[] dependences)
    {
        var byRatio = IndependentLogLikelihood
            .Filter(_ => Variance.Vce.IsModelBased)
            .Map(independent =>
                TestResult.ChiSquared(
                    "Likelihood-ratio test of independent errors",
                    Math.Max(0, 2 * (LogLikelihood - independent)),
                    dependences.Length
                )
            );
        var test = byRatio.IsSome
            ? byRatio
            : Coefficients
                .Derive([.. dependences.Select(each => (new Label("", each.Index), each.Departure))])
                .ToOption()
                .Bind(departures => departures.TestZero("Wald test of independent errors"));
        return !dependences.Any(each => each.Copula.Scale.OneSided) ? test
            : dependences.Length == 1 ? test.Map(plain => TestResult.ChiBarSquared(plain.Name, plain.Statistic))
            : default;
    }
}
