namespace PureEcon;

/// <summary>
/// Minus half of the GMM criterion g'Wg, where g sums each residual times its instruments. The Hessian is Gauss-Newton's,
/// -G'WG. The system lists the parameters' indexes first, and then one set of instruments for each residual.
/// </summary>
/// <param name="System">The indexes and the instruments.</param>
/// <param name="Formulas">The residuals, their derivatives in each index, their products in pairs, and last a one.</param>
/// <param name="Residuals">The number of residuals.</param>
/// <param name="Whitener">A matrix whose cross-product is W.</param>
internal sealed record MomentObjective(IndexSystem System, IndexedFormulas Formulas, int Residuals, Matrix Whitener)
    : IObjective
{
    /// <summary>For each pair of indexes, the residuals' second derivatives times the indexes of their instruments. Bound when first needed.</summary>
    public Lazy<Fin<IndexedFormulas>>? Curvatures { get; private init; }

    /// <summary>Whether the Hessian includes the residuals' own curvature, which must be bound.</summary>
    public bool IsExact { get; init; }

    /// <summary>The indexes that have parameters.</summary>
    public IndexSystem Parameters => System with { Indexes = System.Indexes[..Indexes] };

    public int MomentCount => System.Size - Parameters.Size;

    public double[] Units => Parameters.Units;

    private int Indexes => System.Indexes.Length - Residuals;

    private int FirstProduct => Residuals * (1 + Indexes);

    /// <summary>The weight matrix is still to be set.</summary>
    public static Fin<MomentObjective> Of(IndexSystem system, Binder binder, Expr[] residuals)
    {
        Expr[] leaves =
        [
            .. Enumerable
                .Range(0, system.Indexes.Length - residuals.Length)
                .Select(index => IndexedFormulas.Leaf(system, index)),
        ];
        Expr[] formulas =
        [
            .. residuals,
            .. residuals.SelectMany(residual => Calculus.Gradient(residual, leaves)),
            .. residuals.SelectMany(_ => residuals, (a, b) => a * b),
            1,
        ];
        return from hoisted in binder.Hoist(formulas, system.Sample.Execution)
            from bound in IndexedFormulas.Bind(binder, hoisted)
            select new MomentObjective(system, bound, residuals.Length, Matrix.Zero(0, 0))
            {
                Curvatures = new(() =>
                    IndexedFormulas.Bind(binder, [.. leaves.SelectMany(_ => leaves, Curvature)])
                ),
            };

        Expr Curvature(Expr a, Expr b) =>
            Expr.Sum(
                residuals.Select(
                    (residual, i) => new SlotNode(leaves.Length + i) * residual.Derivative(a).Derivative(b)
                )
            );
    }

    public Evaluation Evaluate(double[] point, Order order)
    {
        var (moments, jacobian) = MomentsAt(point, order != Order.Value);
        var whitened = Whitener.Times(moments);
        var value = -Sums.Dot(whitened, whitened) / 2;
        if (order == Order.Value)
            return new(point, value, [], null);
        var slopes = Whitener.Times(jacobian).Transpose();
        var information = slopes.Times(slopes.Transpose());
        if (IsExact)
            information = information.Plus(CurvatureAt(point, Whitener.Transpose().Times(whitened)));
        return new(point, value, slopes.Times(-1).Times(whitened), information.Times(-1));
    }

    /// <summary>The moments' second derivatives, each times its entry of Wg, which serve as the instruments' coefficients.</summary>
    private Matrix CurvatureAt(double[] point, double[] multipliers) =>
        Joined(
            ((IndexedFormulas)Curvatures!.Value).Sum(
                System,
                [.. point, .. multipliers],
                [.. Enumerable.Range(0, Indexes * Indexes).Select(p => new Product(p, p / Indexes, p % Indexes))]
            ),
            Indexes
        );

    public Matrix? OuterProduct(double[] point) => Evaluate(point, Order.Hessian).Hessian!.Times(-1);

    /// <summary>
    /// What the first step weights by the inverse of: each residual's instruments' cross-products. One common factor, the
    /// residuals' mean square, puts the criterion on the scale of a chi-squared and does not move its minimum.
    /// </summary>
    public Matrix FirstWeight(double[] point)
    {
        var (residuals, instruments) = SecondMoments(point);
        var scale = residuals.Diagonal().Average();
        return Matrix
            .BlockDiagonal([.. Enumerable.Range(0, Residuals).Select(i => instruments[i * (Residuals + 1)])])
            .Times(scale == 0 ? 1 : scale);
    }

    /// <summary>The moments' covariance if that of the residuals is the same in every row.</summary>
    private Matrix HomoskedasticCovariance(double[] point)
    {
        var (residuals, instruments) = SecondMoments(point);
        return Joined(
            [.. instruments.Select((block, p) => block.Times(residuals[p / Residuals, p % Residuals]))],
            Residuals
        );
    }

    /// <summary>The residuals' mean products, and for each pair of residuals the cross-products of their instruments.</summary>
    private (Matrix Residuals, Matrix[] Instruments) SecondMoments(double[] point)
    {
        var (pairs, each) = (Residuals * Residuals, Enumerable.Range(0, Residuals * Residuals));
        Product[] products =
        [
            .. each.Select(p => new Product(FirstProduct + p)),
            .. each.Select(p => new Product(
                FirstProduct + pairs,
                Indexes + p / Residuals,
                Indexes + p % Residuals
            )),
        ];
        var sums = Formulas.Sum(System, point, products);
        return (Joined(sums[..pairs], Residuals).Times(1 / System.Sample.TotalWeight), sums[pairs..]);
    }

    /// <summary>The variance layer's parts for some linear map of the moments.</summary>
    public Sandwich Sandwich(double[] point, Matrix map)
    {
        var (rows, columns) = Formulas.Rows(
            System,
            point,
            [.. Enumerable.Range(0, Residuals).Select(residual => (residual, Indexes + residual))]
        );
        return new(
            map.Around(HomoskedasticCovariance(point)),
            IndexedFormulas.Spread(map, columns, rows.Width),
            rows
        )
        {
            UnitFrequencies = System.Sample.Frequencies,
            IsBare = true,
        };
    }

    /// <summary>Maps a change in the moments to the change in the estimates, given the inverse of G'WG.</summary>
    public Matrix Influence(double[] point, Matrix inverse) =>
        inverse.Times(Whitener.Times(MomentsAt(point, true).Jacobian).Transpose()).Times(Whitener).Times(-1);

    private (double[] Moments, Matrix Jacobian) MomentsAt(double[] point, bool withJacobian)
    {
        var each = Enumerable.Range(0, Residuals);
        var slopes = each.SelectMany(
            _ => Enumerable.Range(0, withJacobian ? Indexes : 0),
            (residual, index) => new Product(Residuals + residual * Indexes + index, Indexes + residual, index)
        );
        var sums = Formulas.Sum(
            System,
            point,
            [.. each.Select(residual => new Product(residual, Indexes + residual)), .. slopes]
        );
        return (
            [.. sums.Take(Residuals).SelectMany(sum => sum.Column(0))],
            withJacobian ? Joined(sums[Residuals..], Indexes) : Matrix.Zero(0, 0)
        );
    }

    /// <summary>One matrix from blocks listed row by row.</summary>
    private static Matrix Joined(Matrix[] blocks, int across) =>
        blocks
            .Chunk(across)
            .Select(row =>
                row.Select(block => block.Transpose()).Aggregate((left, right) => left.Above(right)).Transpose()
            )
            .Aggregate((upper, lower) => upper.Above(lower));
}
