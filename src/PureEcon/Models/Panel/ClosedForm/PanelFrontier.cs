namespace PureEcon.Panel;

/// <summary>Which side of a frontier the outcomes lie on.</summary>
public enum FrontierKind
{
    /// <summary>Inefficiency lowers the outcome.</summary>
    Production,

    /// <summary>Inefficiency raises it.</summary>
    Cost,
}

/// <summary>How a panel's inefficiency changes with time.</summary>
public enum InefficiencyPath
{
    /// <summary>It does not (Battese and Coelli 1988).</summary>
    Invariant,

    /// <summary>It is that of the panel's last period, times exp(eta) for each period before (Battese and Coelli 1992).</summary>
    Decaying,
}

/// <summary>A stochastic frontier with normal noise and truncated-normal inefficiency for each panel: Stata's <c>xtfrontier</c>.</summary>
public sealed record PanelFrontier(string Outcome, Terms Regressors)
    : ClosedFormPanelModel<PanelFrontierFit>(Outcome, Regressors)
{
    /// <inheritdoc cref="FrontierKind"/>
    public FrontierKind Kind { get; init; }

    /// <inheritdoc cref="InefficiencyPath"/>
    public InefficiencyPath Path { get; init; }

    internal override string Title =>
        $"{Kind} frontier with {(Path == InefficiencyPath.Invariant ? "time-invariant" : "decaying")} inefficiency";

    private protected override Fin<ClosedFormFamily> FamilyOn(Sample sample)
    {
        var (sign, key) = (Kind == FrontierKind.Cost ? -1 : 1, (PanelKey)sample.Data.Panel);
        if (Path == InefficiencyPath.Invariant)
            return new FrontierFamily(sign, null);
        if (key.Time is null)
            return new PanelNotDeclared("Decaying inefficiency", "a time variable");
        if (sample.Panels == sample.Count)
            return new InsufficientData(
                "No panel has more than one row, so inefficiency cannot be seen to decay.",
                "Take it as time-invariant."
            );
        var lastRows = sample.Rows.At([.. sample.PanelStarts.Skip(1).Select(end => end - 1)]);
        var last = sample.PanelLookup()("last_period", lastRows.Gather(sample.Data[key.Time].Values));
        return new FrontierFamily(sign, (last - Expr.Variable(key.Time)) / key.Delta);
    }

    private protected override Fin<PanelFrontierFit> Describe(ClosedFormSolved solved) =>
        PanelFrontierFit.Of(solved);
}

/// <summary>A fitted <see cref="PanelFrontier"/>. Its linear index is the frontier.</summary>
public sealed record PanelFrontierFit : ClosedFormPanelFit
{
    // Those of each panel's inefficiency before truncation, given the panel's errors.
    private readonly Expr location;
    private readonly Expr deviation;

    private PanelFrontierFit(ClosedFormSolved solved, Expr location, Expr deviation)
        : base(solved, NaturalScales(new(0, name => Expr.Parameter(Label.Ancillary + name))))
    {
        (this.location, this.deviation) = (location, deviation);
        var valueOf = Coefficients.ValueOf();
        Notes = [.. Notes, .. FrontierFamily.Doubts(new(0, name => valueOf(Label.Ancillary + name)))];
    }

    internal static Fin<PanelFrontierFit> Of(ClosedFormSolved solved) =>
        from location in ByPanel(solved, "location", ((FrontierFamily)solved.Family).LocationGiven)
        from deviation in ByPanel(solved, "deviation", ((FrontierFamily)solved.Family).DeviationGiven)
        select new PanelFrontierFit(solved, location, deviation);

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        var family = (FrontierFamily)Distribution;
        var share = family.Share(IndexesAt(index));
        var (rate, score) = (-family.Sign * share, location / deviation);
        var logEfficiency =
            rate * location
            + Expr.Pow(rate * deviation, 2) / 2
            + Expr.LogNormalCdf(score + rate * deviation)
            - Expr.LogNormalCdf(score);
        return
        [
            .. base.Formulas(index),
            (Prediction.Residual, OutcomeFormula - MainIndex(index)),
            (Prediction.Inefficiency, share * FrontierFamily.TruncatedMean(location, deviation)),
            (Prediction.ModalInefficiency, share * (location + Expr.Abs(location)) / 2),
            (Prediction.Efficiency, Expr.Exp(logEfficiency)),
        ];
    }

    private static (Label, Expr)[] NaturalScales(Indexes<Expr> at) =>
        [
            (new("", "sigma2", IntervalScale.Log), Expr.Exp(at[FrontierFamily.LogVariance])),
            (new("", "gamma", IntervalScale.Probit), Expr.Logistic(at[FrontierFamily.LogitShare])),
            (new("", "sigma_u2", IntervalScale.Log), FrontierFamily.EffectVariance(at)),
            (new("", "sigma_v2", IntervalScale.Log), FrontierFamily.NoiseVariance(at)),
        ];
}
