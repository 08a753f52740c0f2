namespace PureEcon;

/// <summary>
/// What makes one node give the exact gradient of Laplace's approximation. With S the posterior covariance, the log determinant
/// moves as the term tr(S ℓ'') / 2 does, and through the mode as δ·ℓ' does, where δ is S times that term's slope in the latent variables.
/// </summary>
/// <param name="Integrand">The term ℓ.</param>
/// <param name="Skew">That slope.</param>
/// <param name="Corrected">The sum of the three, whose derivatives with S and δ fixed are those wanted.</param>
internal sealed record LaplaceCorrection(Integrand Integrand, Evaluator Skew, Expr Corrected)
{
    public static Fin<LaplaceCorrection> Of(Integrand integrand, Binder binder)
    {
        var (draws, slopes) = (integrand.Draws, Calculus.Gradient(integrand.Term, integrand.Draws));
        var trace = Expr.Sum(
            slopes.SelectMany(
                (slope, k) =>
                    Calculus
                        .Gradient(slope, draws[..(k + 1)])
                        .Select(
                            (bend, j) => (j == k ? 0.5 : 1) * new SlotNode(CovarianceSlot(integrand, k, j)) * bend
                        )
            )
        );
        var shift = Expr.Sum(slopes.Select((slope, k) => new SlotNode(ShiftSlot(integrand, k)) * slope));
        return Integrand
            .Bind(Calculus.Gradient(trace, draws), binder)
            .Map(skew => new LaplaceCorrection(integrand, skew, integrand.Term + trace + shift));
    }

    /// <summary>Fills the slots of S and δ, after the posterior has found its modes.</summary>
    public void Prepare(Posterior posterior, LatentRows rows, Block block)
    {
        var (tree, size, packed) = (posterior.Tree, Integrand.Dimensions, Jet.Packed(Integrand.Dimensions, 0));
        var values = new double[tree.Leaves * size];
        for (var k = 0; k < size; k++)
        for (var j = 0; j <= k; j++)
        {
            for (var leaf = 0; leaf < tree.Leaves; leaf++)
                values[leaf] = Sums.Dot(
                    posterior.Roots.AsSpan(leaf * packed + Jet.Packed(j, 0), j + 1),
                    posterior.Roots.AsSpan(leaf * packed + Jet.Packed(k, 0))
                );
            tree.Spread(values, 1, rows.Slot(CovarianceSlot(Integrand, k, j)));
        }
        var skews = rows.Compute(Skew, block);
        for (var k = 0; k < size; k++)
            tree.Gather(skews[k], size, values.AsSpan(k));
        posterior.Modes.Solve(values, []);
        for (var k = 0; k < size; k++)
            tree.Spread(values.AsSpan(k), size, rows.Slot(ShiftSlot(Integrand, k)));
    }

    private static int ShiftSlot(Integrand integrand, int k) => integrand.FirstDraw + integrand.Dimensions + k;

    private static int CovarianceSlot(Integrand integrand, int k, int j) =>
        integrand.FirstDraw + 2 * integrand.Dimensions + Jet.Packed(k, j);
}
