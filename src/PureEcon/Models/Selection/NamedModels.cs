using PureEcon.Categorical;

namespace PureEcon.Selection;

/// <summary>
/// Any family with selection through any copula: Stata's <c>heckmancopula</c>. The selection's equation is named
/// <c>select</c>, and the copula's index <c>/atheta</c>.
/// </summary>
/// <param name="Family">The outcome's distribution before selection: continuous, censored, binary or ordered.</param>
/// <param name="Outcome">The outcome.</param>
/// <param name="Regressors">Its regressors.</param>
/// <param name="Selection">What decides whether it is seen.</param>
public sealed record SelectionRegression(
    Family Family,
    string Outcome,
    Terms Regressors,
    SelectionEquation Selection
) : SelectionLikelihood(Outcome, Regressors, Selection)
{
    /// <summary>The dependence of the two errors.</summary>
    public Copula Copula { get; init; } = Copula.Gaussian;

    /// <inheritdoc cref="Selected.Link"/>
    public Link Link { get; init; } = Link.Probit;

    internal override string Title => $"Selection model: {Distribution.Name}";

    private protected override bool IsNormal => false;

    private protected override Selected Distribution => new(Family, Copula) { Link = Link };
}

/// <summary>A regression with probit selection and jointly normal errors, by maximum likelihood (Heckman 1974).</summary>
public sealed record Heckman(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionLikelihood(Outcome, Regressors, Selection)
{
    internal override string Title => "Heckman selection model";

    private protected override Selected Distribution => new(new NormalFamily(), Copula.Gaussian);
}

/// <summary>A probit with probit selection (van de Ven and van Praag 1981): Stata's <c>heckprobit</c>.</summary>
public sealed record HeckmanProbit(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionLikelihood(Outcome, Regressors, Selection)
{
    internal override string Title => "Probit with sample selection";

    private protected override Selected Distribution => new(new BernoulliFamily(Link.Probit), Copula.Gaussian);
}

/// <summary>An ordered probit with probit selection: Stata's <c>heckoprobit</c>. The cut points stand for its constant.</summary>
public sealed record HeckmanOrderedProbit(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionLikelihood(Outcome, Regressors, Selection)
{
    internal override string Title => "Ordered probit with sample selection";

    private protected override Selected Distribution => new(new OrderedFamily(Link.Probit), Copula.Gaussian);
}

/// <summary>A Poisson count whose log mean has a normal error that is correlated with selection (Terza 1998): Stata's <c>heckpoisson</c>.</summary>
public sealed record HeckmanPoisson(string Outcome, Terms Regressors, SelectionEquation Selection)
    : SelectionLikelihood(Outcome, Regressors, Selection)
{
    /// <summary>The number of Gauss-Hermite points, from 2 to 100. Large counts need more; the fit notes if there are too few.</summary>
    public int Points { get; init; } = 25;

    /// <summary>A positive quantity by which the mean is multiplied.</summary>
    public Expr? Exposure { get; init; }

    internal override string Title => "Poisson regression with sample selection";

    private protected override Expr? MainOffset =>
        Exposure is null ? Offset
        : Offset is null ? Expr.Log(Exposure)
        : Offset + Expr.Log(Exposure);

    private protected override Selected Distribution => new(new LognormalPoisson(Points), Copula.Gaussian);
}
