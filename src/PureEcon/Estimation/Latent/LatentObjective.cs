namespace PureEcon;

/// <summary>A likelihood of linear indexes with normal latent variables integrated out. The nodes are adapted afresh at every point.</summary>
/// <param name="System">The indexes, on a sample that <see cref="GroupTree.Arrange"/> has sorted.</param>
/// <param name="Integrand">A row's term.</param>
/// <param name="Method">Where the nodes go.</param>
/// <param name="Rule">The nodes.</param>
/// <param name="Gradient">The term's derivatives in the indexes.</param>
/// <param name="Hessian">Those, and then its second derivatives in each of the pairs.</param>
/// <param name="Pairs">The pairs of indexes whose second derivative is not zero.</param>
internal sealed record LatentObjective(
    IndexSystem System,
    Integrand Integrand,
    QuadratureMethod Method,
    ProductRule Rule,
    Evaluator Gradient,
    Evaluator Hessian,
    (int Left, int Right)[] Pairs
) : IScoredObjective
{
    /// <summary>The point at which the nodes are adapted, if not the one at which the objective is evaluated.</summary>
    public double[]? Anchor { get; init; }

    public LaplaceCorrection? Laplace { get; private init; }

    public Sample Sample => System.Sample;

    public double[] Units => System.Units;

    public bool HasExactGradient =>
        Anchor is not null || Method is QuadratureMethod.NonAdaptive or QuadratureMethod.Laplace;

    public Product[] Products { get; } = [.. Pairs.Select((pair, p) => new Product(p, pair.Left, pair.Right))];

    /// <summary>The term reads indexes as <see cref="IndexedFormulas.Placeholder"/>, and latent variables as <see cref="DrawNode"/>.</summary>
    public static Fin<LatentObjective> Of(
        IndexSystem system,
        Binder binder,
        Expr term,
        IReadOnlyList<LatentLevel> levels,
        Quadrature quadrature
    ) =>
        from integrand in Integrand.Of(levels, system.Indexes.Length, term, binder, system.Sample.Execution)
        from laplace in quadrature.Method == QuadratureMethod.Laplace
            ? LaplaceCorrection.Of(integrand, binder).Map(Option<LaplaceCorrection>.Some)
            : Option<LaplaceCorrection>.None
        let derivatives = IndexObjective.Differentiate(system, integrand.Term)
        from gradient in Integrand.Bind(
            laplace.Match(
                own => Calculus.Gradient(own.Corrected, IndexedFormulas.Leaves(system)),
                derivatives.First
            ),
            binder
        )
        from hessian in Integrand.Bind([.. derivatives.First, .. derivatives.Second], binder)
        select new LatentObjective(
            system,
            integrand,
            quadrature.Method,
            new(quadrature.Count, integrand),
            gradient,
            hessian,
            derivatives.Pairs
        )
        {
            Laplace = laplace.IfNoneUnsafe(default(LaplaceCorrection)),
        };

    /// <summary>One node shows no variance of the score, so Laplace's method takes its Hessian from three.</summary>
    public Evaluation Evaluate(double[] point, Order order) =>
        Laplace is not null && order == Order.Hessian
            ? Sum(point, Order.Gradient) with
            {
                Hessian = (this with { Laplace = null, Rule = new(3, Integrand) }).Sum(point, order).Hessian,
            }
            : Sum(point, order);

    public (RowStream Rows, int[] Columns) Scores(double[] point)
    {
        var blocks = GroupTree.BlocksOf(Sample, Rule.Count);
        BlockReader Open()
        {
            var pass = new LatentPass(this, blocks, point, Order.Gradient);
            return block =>
            {
                pass.Add(block);
                return pass.Scores;
            };
        }
        return (
            new(blocks.OneRowPerGroup(), System.Size, Sample.Execution, Open),
            [.. Enumerable.Range(0, System.Size)]
        );
    }

    public Matrix OuterProduct(double[] point) => this.OuterProductOfScores(point);

    private Evaluation Sum(double[] point, Order order)
    {
        var blocks = GroupTree.BlocksOf(Sample, Rule.Count);
        var (totals, variances, curvatures) = (
            new double[1 + System.Size],
            GramKernel.Allocate(System.Size),
            new ProductSums(System, Products)
        );
        Sample.Execution.Reduce(
            blocks.Count,
            () => new LatentPass(this, blocks, point, order),
            (pass, block) =>
            {
                if (!Sample.Execution.IsCancelled)
                    pass.Add(block);
            },
            (pass, _) =>
            {
                RowStream.MoveInto(totals, pass.Totals);
                RowStream.MoveInto(variances.Values, pass.Variances.Values);
                pass.Curvatures.MoveInto(curvatures);
            }
        );
        return new(
            point,
            totals[0],
            order == Order.Value ? [] : totals[1..],
            order == Order.Hessian
                ? ProductSums.Symmetric(System, Pairs, curvatures.ToMatrices()).Plus(GramKernel.ToMatrix(variances))
                : null
        );
    }
}
