using LanguageExt;
using PureEcon.Verification;
using static PureEcon.Expr;

namespace PureEcon.Examples;

/// <summary>A family that the library lacks: a positive outcome whose log is logistic about the index.</summary>
internal sealed record LogLogisticFamily : Family
{
    public override ValueList<AncillaryIndex> Ancillaries => [AncillaryIndex.LogOf("gamma")];

    public override OutcomeRange Support => OutcomeRange.Positive;

    public override Expr LogDensity(Expr y, Indexes<Expr> at)
    {
        var z = (Log(y) - at.Main) / Exp(at["lngamma"]);
        return z - 2 * Softplus(z) - at["lngamma"] - Log(y);
    }

    public override Expr Mean(Indexes<Expr> at) =>
        Exp(at.Main) * Math.PI * Exp(at["lngamma"]) / Function("sin", Math.PI * Exp(at["lngamma"]));

    public override double Draw(Indexes<double> at, Draws draws) =>
        Math.Exp(at.Main + Math.Exp(at["lngamma"]) * Link.Logit.Index(draws.Uniform()));
}

/// <summary>With no more code than the family above: a clustered fit, its margins, and the laws.</summary>
internal static class OwnFamily
{
    public static Fin<Reportable[]> Run(string folder)
    {
        var family = new LogLogisticFamily();
        var laws = new LawSuite(
            new FamilyRegression(family, "y", "x1 x2"),
            new FamilyProcess(family) { Units = 300 }
        ).Check();
        if (!laws.Holds)
            return LanguageExt.Common.Error.New(laws.Explanation);

        return from fit in Dataset
                .Read(Path.Combine(folder, "empluk.csv"))
                .Transform(new Generate("k", "ln(capital)"))
                .Fit(new FamilyRegression(family, "emp", "wage k") { Vce = Vce.Cluster("firm") })
            from slopes in fit.Postestimate(new Margins { Slopes = "*" })
            select new Reportable[] { fit, slopes };
    }
}
