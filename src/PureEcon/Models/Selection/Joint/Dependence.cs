namespace PureEcon.Selection;

/// <summary>A copula's parameter in a model, and what is said of it.</summary>
/// <param name="Copula">The copula.</param>
/// <param name="IsCorrelation">Whether it goes by rho and <c>athrho</c>, or else by theta and <c>atheta</c>.</param>
/// <param name="Suffix">Tells the regimes of one model apart.</param>
internal sealed record Dependence(Copula Copula, bool IsCorrelation, string Suffix = "")
{
    public string Index => (IsCorrelation ? "athrho" : Selected.DependenceIndex) + Suffix;

    public string Coefficient => Label.Ancillary + Index;

    public Expr Theta => Copula.Scale.Theta(Expr.Parameter(Coefficient));

    /// <summary>Zero under independence. As in Stata, a correlation is tested on its unbounded scale, and theta on its own.</summary>
    public Expr Departure => IsCorrelation ? Expr.Parameter(Coefficient) : Theta - Copula.Scale.Independent;

    public string Name
    {
        get => field ?? (IsCorrelation ? "rho" : "theta") + Suffix;
        init;
    }

    public bool IsFar(double index) => Math.Abs(index) > Copula.Scale.Far;

    /// <summary>Holds the index a little past <see cref="DependenceScale.Far"/>, on the side of a value.</summary>
    public Restriction HeldNearBound(double index) =>
        new([Expr.Parameter(Coefficient), Math.CopySign(1.25 * Copula.Scale.Far, index)]);

    /// <summary>Theta and, beside a copula's, Kendall's tau as its tangent at the estimate, which is all that the delta method reads.</summary>
    public IEnumerable<(Label, Expr)> NaturalScales(double index)
    {
        yield return (new("", Name, Copula.Scale.Interval), Theta);
        if (IsCorrelation)
            yield break;
        var (tau, slope) = Copula.TauAt(index);
        yield return (
            new("", $"tau{Suffix}", IntervalScale.Atanh),
            tau + slope * (Expr.Parameter(Coefficient) - index)
        );
    }

    public Note BoundaryNote(double index) =>
        new(
            NoteKind.Boundary,
            Name,
            $"{Name} is at {Copula.Scale.EndAt(index)}, the boundary of its range, and its standard error means nothing. "
                + (
                    Copula.Scale.OneSided && index < 0
                        ? $"The {Copula} copula allows only positive dependence, so the fit is that of independent errors."
                        : "The other standard errors are unreliable, and the model may not suit the data."
                )
        );

    public string BoundaryRemedy(double index) =>
        $"{Name} runs to {Copula.Scale.EndAt(index)}, the boundary of its range. Use more observations or other regressors, or constrain _b[{Coefficient}].";
}
