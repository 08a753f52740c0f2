namespace PureEcon.Treatment;

/// <summary>Equations that are linear in their own parameters given a binary model's probability, stacked with that model's.</summary>
/// <param name="Rows">The outcome's equation and the binary model's.</param>
/// <param name="Binary">The binary model.</param>
/// <param name="Arms">Its outcome's levels.</param>
/// <param name="Indexes">The step's own indexes.</param>
/// <param name="Residuals">One for each of those, given their placeholders and the probability.</param>
internal sealed record ScoreSecondStep(
    TreatmentSample Rows,
    ComponentModel Binary,
    Arms Arms,
    LinearIndex[] Indexes,
    Func<Expr[], Expr, Expr[]> Residuals
)
{
    public Fin<Inference> Infer(Model model, double smallestProbability, Binder binder) =>
        Inference
            .Run(model, Rows.Frame, frame => Solve(frame.Sample, smallestProbability, binder))
            .Map(fit => fit.Inference with { Design = Rows.Design });

    public static Fin<LinearIndex[]> Parameters(IEnumerable<string> names, Sample sample, Binder binder) =>
        names.Each(name => IndexSystem.Bind(new(name, Terms.None), [], binder, sample, null, isAncillary: true));

    private Fin<Solved> Solve(Sample sample, double smallest, Binder binder)
    {
        if (Rows.FitTreatment(Binary, Arms, sample, smallest, binder).Failed(out var first, out var error))
            return error;
        IndexSystem[] parts = [new(sample, Indexes), first.System];
        var system = new IndexSystem(sample, [.. parts.SelectMany(part => part.Indexes)]) { Parts = parts };
        var (leaves, own) = (IndexedFormulas.Leaves(system), parts[0].Size);
        var at = first.At(position => IndexedFormulas.Placeholder(system, Indexes.Length + position));
        var moments = new StackedMoments(
            system,
            binder,
            [
                .. Residuals(leaves[..Indexes.Length], first.Probability(Arms.Treated, at)),
                .. Calculus.Gradient(first.Family.LogDensity(Arms.Variable, at), leaves[Indexes.Length..]),
            ]
        );
        double[] start = [.. new double[own], .. first.Point];
        Fin<double[]> Step(Matrix influence, double[] point) =>
            from totals in moments.Totals(point)
            let change = influence.Times([.. totals[..own], .. new double[first.Point.Length]])
            select point.Select((value, j) => j < own ? value + change[j] : value).ToArray();
        // A second step gives back the digits that the outcome's distance from zero cost the first.
        return from influence in moments.Influence(moments.Slopes, start)
            from point in Step(influence, start).Bind(rough => Step(influence, rough))
            select new Solved(
                system.SolutionAt(
                    new(point, 0, Matrix.Zero(0, 0), system.Size, [], []),
                    () => moments.RobustSandwich(point)
                )
            );
    }

    private sealed record Solved(Solution Solution) : ISolved;
}
