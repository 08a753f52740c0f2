namespace PureEcon.Panel;

/// <summary>A frame's regressors, less those that the effects or earlier ones span.</summary>
/// <param name="Frame">The frame.</param>
/// <param name="Shape">The coefficients' names, columns, omissions and basis.</param>
/// <param name="Kept">The frame's columns whose coefficients are the working parameters.</param>
/// <param name="Units">What is left of each, as a root mean square.</param>
internal sealed record EffectsDesign(Frame Frame, Solution Shape, int[] Kept, double[] Units)
{
    /// <summary>For a model that keeps its constant and whatever is constant within panels.</summary>
    public static Fin<EffectsDesign> Pooled(Frame frame) =>
        Of(frame, LeastSquares.Of(frame, frame.Rows.Weigh(frame.Sample.Weights)));

    /// <summary>For effects of runs of rows. Each row less the first of its run leaves a column that is constant there exactly zero.</summary>
    public static Fin<EffectsDesign> Within(Frame frame, Partition runs) =>
        OfResiduals(
            frame,
            frame
                .Columns.Stream(frame.Sample.Rows, runs, frame.Execution)
                .Modify((rows, block) => RowKernels.SubtractFirsts(rows, block, runs.GroupStarts)),
            null,
            "it is constant within every panel"
        );

    public static Fin<EffectsDesign> Absorbing(Frame frame, Grouping[] factors) =>
        from gram in Fin<Matrix>.Succ(frame.Rows.Weigh(frame.Sample.Weights).Gram())
        from _ in frame.CheckFinite(gram)
        from projection in FactorProjection.Of(frame.Rows, factors, frame.Sample.Weights)
        from design in OfResiduals(frame, projection.Residuals(frame.Rows), gram.Diagonal(), "the effects span it")
        select design;

    /// <summary>The weights on a frame's row whose product with it is an index.</summary>
    public double[] OnRow(double[] point, bool withOffset = false) =>
        [
            .. Enumerable
                .Range(0, Frame.Width)
                .Select(column =>
                    Array.IndexOf(Kept, column) is >= 0 and var j ? point[j]
                    : withOffset && column > Frame.OutcomeColumn ? 1
                    : 0
                ),
        ];

    /// <summary>Maximizes an objective of the working parameters, from the user's start if there is one.</summary>
    public Fin<Peak> Maximize(
        IObjective objective,
        Optimization options,
        ValueList<Restriction> constraints,
        double[] start
    )
    {
        var given = new double[Kept.Length];
        return from linear in LinearConstraints.Of(constraints, Shape.Labels, Shape.Basis)
            from _ in options.Start.Each(each =>
                CoefficientNames.Find(Shape.Labels, each.Name).Map(position => given[position] = each.Value)
            )
            from peak in new Maximization(
                objective,
                Shape.Labels,
                Shape.Basis,
                Shape.InverseBasis,
                options,
                Frame.Execution
            )
            {
                Constraints = linear,
            }.Run([options.Start.Count > 0 ? Shape.InverseBasis.Times(given) : start])
            select peak;
    }

    /// <summary>The model test covers the slopes that constraints leave free.</summary>
    public Solution SolutionAt(Peak peak, Func<Fin<Sandwich>> sandwich)
    {
        var covariance = Shape.Basis.Around(peak.Inverse);
        var slopes = Enumerable.Range(0, Kept.Length).Where(j => Shape.Columns[j].Atoms.Count > 0);
        return Shape with
        {
            Values = Shape.Basis.Times(peak.Point),
            Sandwich = sandwich,
            Notes = peak.Notes,
            Tested = [.. Triangle.OfGram(covariance, slopes, j => Estimates.RankShare * covariance[j, j]).Kept],
        };
    }

    private static Fin<EffectsDesign> OfResiduals(
        Frame frame,
        RowStream residuals,
        double[]? squaresBefore,
        string because
    ) =>
        frame.Design.Columns.Count == 0
            ? new InvalidOption(
                "Regressors",
                "The model has no regressors, and the effects take the constant's place.",
                "Add a regressor."
            )
            : Of(
                frame,
                LeastSquares.Of(frame with { HasConstant = false }, residuals.Weigh(frame.Sample.Weights)) with
                {
                    Origins = new double[frame.Width],
                    OriginalSquares = squaresBefore,
                    RemovedBecause = because,
                    ZeroBecause = because,
                }
            );

    private static Fin<EffectsDesign> Of(Frame frame, LeastSquares problem)
    {
        DesignColumn Named(DesignColumn column) => column with { Equation = column.Equation ?? $"{frame.Outcome}" };
        // Without a constant, an omitted term is part of the effects, and stands in the way of no margin.
        Omission Omit(Omission omission) =>
            new(
                omission.Column.Equation is { } other
                    ? omission.Column with
                    {
                        Name = $"{other}:{omission.Column.Name}",
                    }
                    : Named(omission.Column),
                problem.Frame.HasConstant ? omission.Alias : [],
                omission.Reason
            );
        var total = frame.Sample.TotalWeight;
        return from linear in problem.Solve()
            let shape = linear.ToSolution(() => new Counting(total))
            select new EffectsDesign(
                frame,
                shape with
                {
                    Columns = [.. shape.Columns.Select(Named)],
                    Omitted = [.. shape.Omitted.Select(Omit)],
                },
                [.. linear.Regression.Kept],
                [
                    .. linear.Regression.Kept.Select(column =>
                        Math.Sqrt(problem.Products.Gram[column, column] / total)
                    ),
                ]
            );
    }
}
