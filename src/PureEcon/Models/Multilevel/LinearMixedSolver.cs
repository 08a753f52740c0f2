namespace PureEcon;

/// <summary>Maximizes a linear mixed model exactly, in place of quadrature. Its system is the mean, <c>lnsigma</c> and the effects' parameters, with perhaps panel means among them.</summary>
internal sealed class LinearMixedSolver(
    EffectLayout layout,
    Binder binder,
    VariableNode outcome,
    Optimization options,
    bool isRestricted
)
{
    public Fin<LatentSolved> Maximize(LatentObjective objective, double[] start)
    {
        var (system, starts) = (objective.System, objective.System.Starts);
        int[] means =
        [
            .. Enumerable
                .Range(0, system.Indexes.Length)
                .Where(i => system.Indexes[i].Shape.Labels[0].Equation != Label.Ancillary),
        ];
        int[] slopes = [.. means.SelectMany(i => Enumerable.Range(starts[i], system.Indexes[i].Size))];
        int[] variances = [.. Enumerable.Range(0, system.Size).Except(slopes)];
        var (labels, identity) = (
            variances.Select(j => system.Labels[j]).ToValueList(),
            Matrix.Identity(variances.Length)
        );
        return from rows in RowsOf(system, means, [.. slopes.Select(j => start[j])])
            let profile = new LinearProfile(
                system.Sample,
                rows,
                layout.Levels,
                RelativeFactor(labels),
                variances.Length,
                isRestricted
            )
            let problem = new Maximization(profile, labels, identity, identity, options, system.Sample.Execution)
            {
                FirstAncillary = 0,
            }
            let first = variances.Select(j => start[j]).ToArray()
            from peak in options.MaxIterations == 0 ? problem.At(first) : problem.Run([first])
            let solution = profile.Solve(peak.Point)
            let places = Enumerable
                .Range(0, system.Size)
                .Select(j => Array.IndexOf([.. slopes, .. variances], j))
                .ToArray()
            let joined = (double[])[.. slopes.Select((j, k) => start[j] + solution.Coefficients[k]), .. peak.Point]
            select new LatentSolved(
                objective,
                peak with
                {
                    Point = Array.ConvertAll(places, place => joined[place]),
                    Inverse = Matrix.BlockDiagonal([solution.Covariance, peak.Inverse]).Select(places),
                    Free = system.Size,
                    Log = [.. peak.Log.Select(line => line with { Parameters = [], Gradient = [] })],
                },
                Maximize
            )
            {
                RestrictedPooled = isRestricted ? profile.Pooled : null,
            };
    }

    /// <summary>The outcome is taken less its fit at the start, so that the cross-products keep their digits.</summary>
    private Fin<RowStream> RowsOf(IndexSystem system, int[] means, double[] start)
    {
        var (indexes, offset) = (
            Array.ConvertAll(means, i => system.Indexes[i]),
            system.Indexes[0].Equation.Offset ?? 0
        );
        var sample = system.Sample;
        double[] origins =
        [
            .. indexes.SelectMany(index => index.Origins),
            .. new double[1 + layout.Effects.Length],
        ];
        return binder
            .Bind(
                [
                    .. indexes.SelectMany(index => index.Formulas),
                    outcome - offset,
                    .. layout.Effects.Select(effect => effect.Regressor),
                ],
                Arithmetic.Model
            )
            .Map(columns =>
                columns
                    .Stream(sample.Rows, sample.Blocks, sample.Execution, origins)
                    .Modify(
                        (rows, block) =>
                        {
                            for (var row = 0; row < block.Count; row++)
                                rows[row, start.Length] -= Sums.Dot(start, rows.Row(row));
                        }
                    )
            );
    }

    private DifferentiatedFormulas RelativeFactor(ValueList<Label> labels)
    {
        var scale = Expr.Exp(-Expr.Parameter(labels[0].FullName));
        return new(
            Calculus.Simplify([
                .. layout.Effects.SelectMany(
                    (effect, k) =>
                        Enumerable.Range(0, k + 1).Select(j => scale * effect.Value.Derivative(new DrawNode(j)))
                ),
            ]),
            [.. labels.Select(label => label.FullName)]
        );
    }
}
