namespace PureEcon;

/// <summary>The weighted least-squares problem of a frame, with the effects of some factors removed.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="TotalSquares">Each column's sum of squares with the effects in it, about its mean if there is a constant.</param>
/// <param name="Absorption">The effects; null if there are no factors.</param>
internal sealed record AbsorbedProblem(LeastSquares Problem, double[] TotalSquares, Absorption? Absorption)
{
    public Counting Counting
    {
        get
        {
            var effects = Absorption?.Rank - 1 ?? 0;
            return new(Problem.Frame.Sample.TotalWeight, effects, effects);
        }
    }

    public static Fin<AbsorbedProblem> Of(Frame frame, string[] factors)
    {
        var plain = LeastSquares.Of(frame, frame.Rows.Weigh(frame.Sample.Weights));
        return from _ in frame.CheckFinite(plain.Products.Gram)
            let totals = (frame.HasConstant ? plain.Products.Centered() : plain.Products.Gram).Diagonal()
            from problem in factors.Length == 0
                ? new AbsorbedProblem(plain, totals, null)
                : Absorption
                    .Of(frame, Absorption.Factors(frame.Sample, factors))
                    .Map(absorption => new AbsorbedProblem(absorption.Problem(totals), totals, absorption))
            select problem;
    }
}
