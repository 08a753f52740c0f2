namespace PureEcon;

/// <summary>A minimum of a system's weighted squares.</summary>
/// <param name="Minimum">The last step.</param>
/// <param name="Errors">The residuals' mean products there.</param>
/// <param name="Squares">Each equation's sums of squares.</param>
internal sealed record SystemSolved(IndexSolved Minimum, Matrix Errors, SumsOfSquares[] Squares) : ISolved
{
    // The first index is no more a main equation than the others, so there is no model test.
    public Solution Solution => Minimum.Solution with { Tested = [] };
}

/// <summary>Minimizes the sum over rows of u'Wu by Gauss-Newton, where u holds each outcome less its mean (Gallant 1975).</summary>
internal sealed class SystemLeastSquares(
    VariableNode[] outcomes,
    Expr[] means,
    OutcomeMoments[] moments,
    WeightSteps weighting,
    ValueList<Restriction> constraints,
    Optimization options
)
{
    private const int MaxReweightings = 500;

    private readonly Expr[] residuals = [.. outcomes.Zip(means, (outcome, mean) => outcome - mean)];

    public Fin<SystemSolved> Solve(IndexSystem system, IEnumerable<double[]> starts)
    {
        var binder = new Binder(system.Sample.Data);
        // In units of the smallest variance, the tolerance is met in every equation.
        var equal = Matrix.Identity(means.Length).Times(1 / moments.Min(each => each.Variance));
        return from first in Minimize(system, binder, equal, starts)
            from last in weighting == WeightSteps.One ? Unweighted(first, binder, equal) : Reweighted(first, binder)
            from errors in ErrorsAt(last, binder)
            select new SystemSolved(last, errors, [.. means.Select((_, i) => SquaresOf(i, system, errors))]);
    }

    private Fin<IndexSolved> Reweighted(IndexSolved solved, Binder binder)
    {
        for (var round = 0; round < MaxReweightings; round++)
        {
            var attempt = ErrorsAt(solved, binder)
                .Bind(Inverse)
                .Bind(weight => Minimize(solved.System, binder, weight, [solved.Peak.Point]));
            if (attempt.Failed(out var next, out var error))
                return error;
            solved = next with { Peak = next.Peak with { Log = [.. solved.Peak.Log, .. next.Peak.Log.Skip(1)] } };
            if (weighting == WeightSteps.Two || next.Peak.Log.Count == 1)
                return solved;
        }
        return new NotConverged(
            "Iterated generalized least squares",
            MaxReweightings,
            [.. solved.Solution.Labels.Select(label => label.FullName).Zip(solved.Solution.Values)],
            "Use two steps."
        );
    }

    /// <summary>Weights that are not the errors' inverse covariance S leave a sandwich, with J'WSWJ in its middle.</summary>
    private Fin<IndexSolved> Unweighted(IndexSolved solved, Binder binder, Matrix weight) =>
        from errors in ErrorsAt(solved, binder)
        from middle in ObjectiveOf(solved.System, binder, weight.Around(errors))
        let variance = solved.Peak.Inverse.Around(
            middle.Evaluate(solved.Peak.Point, Order.Hessian).Hessian!.Times(-1)
        )
        select solved with
        {
            Adjust = sandwich => solved.Adjust(sandwich with { ModelBased = variance }),
        };

    private Fin<IndexSolved> Minimize(
        IndexSystem system,
        Binder binder,
        Matrix weight,
        IEnumerable<double[]> starts
    ) =>
        from objective in ObjectiveOf(system, binder, weight)
        from solved in IndexSolved.Maximize(objective, constraints, options, starts, hasAncillaries: false)
        select solved with
        {
            Adjust = sandwich => sandwich with { IsBare = true, InverseOuterProduct = null },
        };

    private Fin<IndexObjective> ObjectiveOf(IndexSystem system, Binder binder, Matrix weight)
    {
        Expr[] Weighted(IEnumerable<Expr> vector) =>
            [.. means.Select((_, i) => Expr.Sum(vector.Select((entry, j) => weight[i, j] * entry)))];
        static Expr Dot(IEnumerable<Expr> left, IEnumerable<Expr> right) =>
            Expr.Sum(left.Zip(right, (a, b) => a * b));
        var byEquation = Array.ConvertAll(means, mean => SlopesOf(mean, system));
        IEnumerable<Expr> Slopes(int index) => byEquation.Select(slopes => slopes[index]);
        return IndexObjective.Of(
            system,
            binder,
            -Dot(residuals, Weighted(residuals)) / 2,
            (i, j) => -Dot(Slopes(i), Weighted(Slopes(j)))
        );
    }

    private Fin<Matrix> ErrorsAt(IndexSolved solved, Binder binder)
    {
        Expr[] products = [.. residuals.SelectMany(_ => residuals, (a, b) => a * b)];
        return from bound in IndexedFormulas.Bind(binder, products)
            let sums = bound.Sum(solved.System, solved.Peak.Point, [.. products.Select((_, p) => new Product(p))])
            select Matrix.Create(
                means.Length,
                means.Length,
                (i, j) => sums[i * means.Length + j][0, 0] / solved.System.Sample.TotalWeight
            );
    }

    /// <summary>A residual that the others determine, but for the rounding of single precision, leaves no weights.</summary>
    private Fin<Matrix> Inverse(Matrix errors)
    {
        var all = Enumerable.Range(0, means.Length);
        var triangle = Triangle.OfGram(
            errors,
            all,
            i => 1e-11 * Math.Max(errors[i, i], 1e-9 * moments[i].Variance)
        );
        return all.Except(triangle.Kept).Select(i => $"{outcomes[i]}").FirstOrDefault() is { } name
            ? new InvalidVariable(
                name,
                $"The errors' covariance is singular: the residual of '{name}' is zero or follows from the others, as when shares add up to one.",
                "Leave that equation out."
            )
            : triangle.Inverse();
    }

    private SumsOfSquares SquaresOf(int equation, IndexSystem system, Matrix errors)
    {
        var (count, outcome) = (system.Sample.TotalWeight, moments[equation]);
        var hasConstant = HasAdditiveConstant(system, SlopesOf(means[equation], system));
        var total = outcome.Variance + (hasConstant ? 0 : outcome.Mean * outcome.Mean);
        return new(count * total, count * errors[equation, equation], count, count, hasConstant);
    }

    /// <summary>A mean's derivative in each index.</summary>
    public static Expr[] SlopesOf(Expr mean, IndexSystem system) =>
        Calculus.Gradient(mean, [.. system.Indexes.Select((_, index) => IndexedFormulas.Leaf(system, index))]);

    public static bool HasAdditiveConstant(IndexSystem system, Expr[] slopes) =>
        slopes
            .Where((_, index) => system.Indexes[index].Equation.Constant)
            .Any(slope => slope is ConstantNode { Value: not 0 });
}
