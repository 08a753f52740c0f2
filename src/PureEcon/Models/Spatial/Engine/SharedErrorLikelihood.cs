using static PureEcon.Spatial.GaussianLikelihood;

namespace PureEcon.Spatial;

/// <summary>The normal likelihood of errors with the covariance σₑ²(I + δΨ), where δ is σᵥ² / σₑ².</summary>
internal static class SharedErrorLikelihood
{
    private const int MostRowsInFull = 2000;

    /// <summary>The formulas that must be present in the sample: coordinates, or loadings.</summary>
    public static Fin<Expr[]> Reads(SharedErrors errors, Dataset data) =>
        errors switch
        {
            SharedErrors.Decaying { Locations: var at } => new[] { Expr.Variable(at.X), Expr.Variable(at.Y) },
            SharedErrors.Common common => data.Resolve(common.Loadings)
                .Map(columns => columns.Select(column => Expr.Variable(column.Name)).ToArray()),
            _ => new[] { ((SharedErrors.Regional)errors).Loading },
        };

    public static Fin<GaussianLikelihood> Of(SharedErrors errors, SpatialDesign design)
    {
        var (frame, sample) = (design.Frame, design.Frame.Sample);
        if (errors is SharedErrors.Decaying decaying)
            return sample.Count > MostRowsInFull
                ? new LimitExceeded(
                    "The number of rows with exponentially decaying errors",
                    MostRowsInFull,
                    "Use an error lag with sparse weights, or a Conley variance."
                )
                : decaying.Locations.Of(sample.Data, sample.Rows).Bind(points => OfDecay(design, points));
        var loadings = frame.Columns.Evaluate(sample.Rows, frame.Execution)[(frame.OutcomeColumn + 1)..];
        var regions = errors is SharedErrors.Regional regional
            ? Ordering.Group(sample.Rows, sample.Data[regional.Region])
            : Grouping.Single(sample.Count);
        return SparseAlgebra
            .OfRows(
                sample.Count,
                regions.Count * loadings.Length,
                row => loadings.Select((loading, j) => (regions.Codes[row] * loadings.Length + j, loading[row]))
            )
            .Bind(matrix => OfShocks(design, matrix));
    }

    /// <summary>By Woodbury's identity only I + δH'H is factored, which has a row for each shock.</summary>
    private static Fin<GaussianLikelihood> OfShocks(SpatialDesign design, SparseMatrix loadings)
    {
        if (loadings.Entries == 0)
            return new InsufficientData(
                "Every loading is zero, so no shock reaches the errors.",
                "Give loadings that are not."
            );
        double[][] columns = [.. design.Values, design.Outcome];
        var (flipped, root) = (loadings.Transpose(), Householder.Triangularize(design.Stream(columns)));
        double[][] totals = [.. columns.Select(column => flipped.Times(column))];
        var (rows, deviation) = (loadings.Rows, Math.Sqrt(design.Start.Variance / 2));
        Jet LogLikelihood(SparsePencil pencil, Jet[] parameters)
        {
            var (weights, ratio) = (
                ResidualWeights(parameters[..design.Count], parameters[0].Store),
                Exp(2 * (parameters[^2] - parameters[^1]))
            );
            Jet[] combination = [ratio.Store.Constant(1), ratio];
            var squares = Squares(root, weights) - ratio * pencil.InverseForm(combination, totals, weights);
            return Density(rows, squares, parameters[^1]) - 0.5 * pencil.LogDeterminant(combination);
        }
        return from products in SparseAlgebra.Product(flipped, loadings, design.Execution)
            from pencil in SparsePencil.AroundIdentity([products], design.Execution)
            let size = Math.Sqrt(SparseAlgebra.InnerProduct(loadings, loadings) / rows)
            select new GaussianLikelihood(
                design,
                [new("sigma_v", deviation / size), new("sigma_e", deviation)],
                parameters => LogLikelihood(pencil, parameters)
            );
    }

    /// <summary>At each point Ψ is replaced by its series in the log of the range, up to the second derivative that Newton's method reads.</summary>
    private static Fin<GaussianLikelihood> OfDecay(SpatialDesign design, Points points)
    {
        var (rows, deviation) = (design.Outcome.Length, Math.Sqrt(design.Start.Variance / 2));
        int[] all = [.. Enumerable.Range(0, rows)];
        var spacing = all.Average(row => points.Tree.Nearest(row, 8).Average(other => points.Distance(row, other)));
        if (spacing == 0)
            return new InsufficientData(
                "The rows share too few locations to estimate a range.",
                "Use regional shocks, with each location as a region."
            );
        Jet LogLikelihood(Jet[] parameters)
        {
            var (range, ratio) = (Math.Exp(parameters[^1].Value), Exp(2 * (parameters[^3] - parameters[^2])));
            SparseMatrix Term(Func<double, double> factor) =>
                (SparseMatrix)
                    SparseAlgebra.OfRows(
                        rows,
                        rows,
                        row => all.Select(other => (other, Decayed(points.Distance(row, other) / range, factor)))
                    );
            var pencil = new SparsePencil(
                [new(all, rows, -1, [])],
                [SparseAlgebra.Identity(rows), Term(_ => 1), Term(z => z), Term(z => z * (z - 1) / 2)],
                design.Execution
            );
            var step = parameters[^1] + -parameters[^1].Value;
            Jet[] combination = [ratio.Store.Constant(1), ratio, ratio * step, ratio * step * step];
            var squares = pencil.InverseForm(
                combination,
                [.. design.Values, design.Outcome],
                ResidualWeights(parameters[..design.Count], ratio.Store)
            );
            return Density(rows, squares, parameters[^2]) - 0.5 * pencil.LogDeterminant(combination);
        }
        return new GaussianLikelihood(
            design,
            [new("sigma_v", deviation), new("sigma_e", deviation), new("range", spacing)],
            LogLikelihood
        );
    }

    /// <summary>Correlations too small to matter are zero, since arithmetic near underflow is slow.</summary>
    private static double Decayed(double ranges, Func<double, double> factor) =>
        ranges > 60 ? 0 : factor(ranges) * Math.Exp(-ranges);
}
