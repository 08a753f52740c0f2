using static PureEcon.Spatial.GaussianLikelihood;

namespace PureEcon.Spatial;

/// <summary>
/// The normal likelihood of a spatial autoregression, in a cross section or a panel. The filtered residuals are a weighted
/// sum of fixed columns, so an evaluation reads only their cross-products, and factors the weights for the Jacobians.
/// </summary>
internal sealed class SpatialLikelihood
{
    private readonly SpatialDesign design;
    private readonly SpatialEffects? effects;
    private readonly Pencils pencils;

    // The columns over the whole cross section, or within units; and their units' means, times the root of the periods.
    private readonly Matrix root;
    private readonly double[][] means;
    private readonly Matrix? meansRoot;

    private SpatialLikelihood(SpatialDesign design, SpatialEffects? effects, Pencils pencils)
    {
        (this.design, this.effects, this.pencils) = (design, effects, pencils);
        double[][] own = [.. design.Values, design.Outcome];
        double[][] columns =
        [
            .. own,
            .. design.Lags.Error.SelectMany(matrix => own.Select(column => Layout.Lag(matrix, column))),
        ];
        root = Householder.Triangularize(design.Stream(IsRandom ? [.. columns.Select(Layout.Within)] : columns));
        means = IsRandom
            ?
            [
                .. columns.Select(column =>
                    Array.ConvertAll(Layout.UnitMeans(column), mean => mean * Math.Sqrt(Layout.Periods))
                ),
            ]
            : [];
        meansRoot = IsRandom ? Householder.Triangularize(design.Stream(means)) : null;
    }

    private SpatialLayout Layout => design.Layout;

    private bool IsRandom => effects is not (null or SpatialEffects.Fixed);

    public static Fin<SpatialLikelihoodFit> Fit(
        Model model,
        SpatialDesign design,
        SpatialEffects? effects,
        Optimization options
    ) =>
        from _ in Check.That(
            design.Lags.Error.Length <= 1,
            () =>
                new InvalidOption(
                    nameof(SpatialRegression.ErrorLags),
                    "Maximum likelihood takes one error lag.",
                    "Keep one, or use SpatialRegression (gs2sls)."
                )
        )
        from __ in Check.That(design.Lags.Error.All(matrix => matrix.Entries > 0), () => ErrorMoments.NotIdentified)
        from ___ in Check.That(
            effects is null || design.Layout.Periods > 1,
            () =>
                new InsufficientData(
                    "The panel has one period, which cannot tell the units' effects from the errors.",
                    "Fit a cross section."
                )
        )
        from pencils in Pencils.Of(design, effects == SpatialEffects.Random)
        let likelihood = new SpatialLikelihood(design, effects, pencils).ToGaussian()
        from peak in Maximize(likelihood, options)
        from inference in likelihood.Infer(model, peak)
        select new SpatialLikelihoodFit(inference, design, peak.Value);

    /// <summary>With both kinds of lag the likelihood often has two peaks, one near the maximum of each kind alone.</summary>
    private static Fin<Peak> Maximize(GaussianLikelihood likelihood, Optimization options)
    {
        var design = likelihood.Design;
        int[][] kinds =
        [
            [.. Enumerable.Range(design.FirstOutcomeLag, design.Lags.Outcome.Length)],
            [.. Enumerable.Range(design.Count, design.Lags.Error.Length)],
        ];
        if (kinds.Any(kind => kind.Length == 0))
            return likelihood.Maximize(options, likelihood.Start);
        var peaks = Array.ConvertAll(
            kinds,
            held =>
                likelihood
                    .Maximize(options, likelihood.Start, held)
                    .Bind(alone => likelihood.Maximize(options, alone.Point))
        );
        return design.Execution.IsCancelled
            ? new Cancelled()
            : peaks.MaxBy(peak => peak.Map(found => found.Value).IfFail(double.NegativeInfinity));
    }

    private GaussianLikelihood ToGaussian()
    {
        var deviation = Math.Sqrt(design.Start.Variance / (IsRandom ? 2 : 1));
        ScaleParameter[] scales =
            effects is null ? [new($"var(e.{design.Frame.Outcome})", deviation, Power: 2)]
            : IsRandom ? [new("sigma_u", deviation), new("sigma_e", deviation)]
            : [new("sigma_e", deviation)];
        return new(design, scales, LogLikelihood);
    }

    private Jet LogLikelihood(Jet[] parameters)
    {
        var (store, rho) = (
            parameters[0].Store,
            parameters[design.Count..(design.Count + design.Lags.Error.Length)]
        );
        Jet Jacobian(SparsePencil? pencil, Jet[] coefficients) =>
            pencil?.LogDeterminant([store.Constant(1), .. coefficients.Select(each => -1 * each)])
            ?? store.Constant(0);
        var sections = Layout.Periods - (effects == SpatialEffects.Fixed ? 1 : 0);
        var jacobians =
            sections
            * (
                Jacobian(pencils.Outcome, parameters[design.FirstOutcomeLag..design.Count])
                + Jacobian(pencils.Error, rho)
            );
        var unfiltered = ResidualWeights(parameters[..design.Count], store);
        Jet[] weights = [.. unfiltered, .. rho.SelectMany(each => unfiltered.Select(weight => -1 * each * weight))];
        var squares = Squares(root, weights);
        if (!IsRandom || double.IsNaN(jacobians.Value))
            return jacobians + Density(Layout.Units * sections, squares, parameters[^1]);

        // The filtered means have the covariance σ²(I + θBB'), where B is I - ρM, or I if the effects are filtered too.
        var ratio = Layout.Periods * Exp(2 * (parameters[^2] - parameters[^1]));
        Jet[] combination =
        [
            ratio + 1,
            .. rho.SelectMany(each => new[] { -1 * ratio * each, ratio * each * each }),
        ];
        var (logDeterminant, between) = pencils.Effects is { } pencil
            ? (pencil.LogDeterminant(combination), pencil.InverseForm(combination, means, weights))
            : (Layout.Units * combination[0].Log(), Squares(meansRoot!, weights) / combination[0]);
        return jacobians
            - 0.5 * logDeterminant
            + Density(Layout.Units * sections, squares + between, parameters[^1]);
    }

    /// <summary>The families I - λW, I - ρM and I + θBB'; null where the model has none.</summary>
    private sealed record Pencils(SparsePencil? Outcome, SparsePencil? Error, SparsePencil? Effects)
    {
        public static Fin<Pencils> Of(SpatialDesign design, bool hasUnfilteredEffects)
        {
            var (error, execution) = (design.Lags.Error, design.Execution);
            return from squares in error
                    .Where(_ => hasUnfilteredEffects)
                    .Each(matrix => SparseAlgebra.Product(matrix, matrix.Transpose(), execution))
                let effects = squares
                    .SelectMany(square => new[] { error[0].PlusTranspose(execution), square })
                    .ToArray()
                from all in new[] { design.Lags.Outcome, error, effects }.Each(matrices =>
                    matrices.Length == 0
                        ? Option<SparsePencil>.None
                        : SparsePencil.AroundIdentity(matrices, execution).Map(Option<SparsePencil>.Some)
                )
                select new Pencils(
                    all[0].Case as SparsePencil,
                    all[1].Case as SparsePencil,
                    all[2].Case as SparsePencil
                );
        }
    }
}
