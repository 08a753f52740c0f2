using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>
/// Heckman's (1979) second step: least squares on one regime's rows with the inverse Mills ratio added. Its equations
/// are stacked with the probit's and with that of sigma, so that every variance allows for the first step.
/// </summary>
/// <param name="system">The outcome's index, the selection's, and two single parameters: the ratio's coefficient lambda, and sigma.</param>
/// <param name="binder">Holds the dataset.</param>
/// <param name="regime">The rows and their outcome.</param>
/// <param name="errors">Two if each side has an error of its own: both lambdas then come before both sigmas, the unselected side's first.</param>
internal sealed class MillsRegression(IndexSystem system, Binder binder, Regime regime, int errors = 1)
{
    private const double CollinearShare = 1e-11;

    private Expr Lambda => OfOwnSide(2);

    private Expr Sigma => OfOwnSide(2 + errors);

    private Expr Selection => IndexedFormulas.Placeholder(system, 1);

    /// <summary>Over both sides the ratio takes each row's sign, which makes it the probit's generalized residual.</summary>
    private Expr Mills =>
        regime.SpansBothSides
            ? Side * InverseMills(Side * Selection)
            : InverseMills(regime.IsSelected ? Selection : -Selection);

    private Expr Side => If(regime.Rule.Selects, 1, -1);

    /// <summary>Stata's control function holds the ratio fixed where it is an instrument, which drops a slope whose mean is zero.</summary>
    private Expr Instrument => regime.SpansBothSides ? Operations.Held.Of(Mills) : Mills;

    private Expr Fitted => IndexedFormulas.Placeholder(system, 0) + Lambda * Mills;

    /// <summary>The error's variance in the regime's rows, which selection makes smaller than sigma squared.</summary>
    private Expr Variance =>
        Sigma * Sigma - Lambda * Lambda * Mills * (Mills + (regime.IsSelected ? Selection : -Selection));

    private Expr ProbitScore =>
        Link.Probit.LogProbability(regime.Rule.Selects, Selection).Derivative(IndexedFormulas.Leaf(system, 1));

    private Expr Residual => regime.Outcome - Fitted;

    private StackedMoments Moments =>
        field ??= new(
            system,
            binder,
            [
                InRegime(Residual),
                ProbitScore,
                .. Enumerable.Range(0, errors).Select(side => OnSide(side, InRegime(Residual * Instrument))),
                .. Enumerable
                    .Range(0, errors)
                    .Select(side => OnSide(side, InRegime(Residual * Residual - Variance))),
            ]
        );

    /// <summary>All the working parameters, given the probit's. Sigma may come out smaller than lambda.</summary>
    public Fin<double[]> Solve(double[] selection)
    {
        var (slopes, main, sigmas) = (Moments.Slopes, system.Indexes[0].Size, system.Size - errors);
        int[] linear = [.. Enumerable.Range(0, main), .. Enumerable.Range(sigmas - errors, errors)];
        double[] start = [.. new double[main], .. selection, .. new double[2 * errors]];
        Fin<double[]> Step(double[] point, Triangle products) =>
            from totals in Moments.Totals(point)
            let change = products.Solve(products.SolveTransposed([.. linear.Select(j => totals[j])]))
            let moved = linear.Select((j, i) => point[j] + change[i]).ToArray()
            select (double[])[.. moved[..main], .. selection, .. moved[main..], .. new double[errors]];

        // At a sigma of a half, its equation's slope is minus the total weight of its rows.
        return from jacobian in Moments.Blocks(
                (i, j) => -slopes[i][j],
                [.. start[..sigmas], .. Enumerable.Repeat(0.5, errors)]
            )
            let products = Triangle.OfGram(jacobian.Select(linear), CollinearShare)
            from _ in Check.That(
                products.Rank == linear.Length,
                () =>
                    new InsufficientData(
                        $"The inverse Mills ratio is collinear with the regressors of '{regime.Main.Name}'.",
                        "Add to the selection a variable that the outcome's equation lacks."
                    )
            )
            // A second step gives back the digits that the outcome's distance from zero cost the first.
            from point in Step(start, products).Bind(rough => Step(rough, products))
            from totals in Moments.Totals(point)
            select (double[])
                [
                    .. point[..sigmas],
                    .. Enumerable.Range(sigmas, errors).Select(j => Math.Sqrt(totals[j] / jacobian[j, j])),
                ];
    }

    /// <summary>
    /// The stacked sandwich with each term at its expectation under normality. Its block for the outcome's coefficients
    /// and lambda is Heckman's variance, and that for the selection's is the probit's.
    /// </summary>
    public Fin<Matrix> ModelBasedVariance(double[] point)
    {
        // The slopes are linear in the error, so putting the outcome at its mean takes their expectation.
        var atMean = new Dictionary<Expr, Expr> { [regime.Outcome] = Fitted };
        Expr Expected(Expr slope) =>
            regime.SpansBothSides ? slope.Substitute(atMean)
            : slope is CallNode call && call.Operation == Operations.Choose ? InRegime(call[1].Substitute(atMean))
            : slope;
        var slopes = Moments.Slopes;
        return from influence in Moments.Influence(
                [.. slopes.Select((row, i) => i == 1 ? row : Array.ConvertAll(row, Expected))],
                point
            )
            from meat in Moments.Blocks((i, j) => i == 1 && j == 1 ? -slopes[1][1] : Covariance(i, j), point)
            select influence.Around(meat);
    }

    public Fin<Sandwich> Sandwich(double[] point, Matrix modelBased) =>
        Moments.Sandwich(point, modelBased).Map(parts => parts with { IsBare = regime.SpansBothSides });

    /// <summary>
    /// The covariance of two residuals given selection, with which the probit's score is fixed. The error's third and fourth
    /// cumulants are those of a truncated normal variable, which are derivatives of the Mills ratio.
    /// </summary>
    private Expr Covariance(int first, int second)
    {
        if (first == 1 || second == 1)
            return 0;
        var leaf = IndexedFormulas.Leaf(system, 1);
        var curvature = Mills.Derivative(leaf).Derivative(leaf);
        var third = Lambda * Lambda * Lambda * curvature;
        var fourth = Pow(Lambda * Lambda, 2) * curvature.Derivative(leaf) * (regime.IsSelected ? 1 : -1);
        bool IsSquared(int residual) => residual >= 2 + errors;
        Expr Factor(int residual) => residual == 0 ? 1 : OnSide(residual % errors, IsSquared(residual) ? 1 : Mills);
        return InRegime(
            Factor(first)
                * Factor(second)
                * (
                    IsSquared(first) && IsSquared(second) ? fourth + 2 * Variance * Variance
                    : IsSquared(first) || IsSquared(second) ? third
                    : Variance
                )
        );
    }

    private Expr OfOwnSide(int first) =>
        errors == 1
            ? IndexedFormulas.Placeholder(system, first)
            : If(
                regime.Rule.Selects,
                IndexedFormulas.Placeholder(system, first + 1),
                IndexedFormulas.Placeholder(system, first)
            );

    private Expr OnSide(int side, Expr formula) =>
        errors == 1 ? formula
        : side == 1 ? If(regime.Rule.Selects, formula, 0)
        : If(regime.Rule.Selects, 0, formula);

    private Expr InRegime(Expr formula) => regime.SpansBothSides ? formula : If(regime.Rows, formula, 0);
}
