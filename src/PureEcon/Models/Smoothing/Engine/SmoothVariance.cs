namespace PureEcon.Smoothing;

/// <summary>The variance of averages of a kernel smooth, which comes from resampling or not at all.</summary>
internal static class SmoothVariance
{
    public static Fin<Unit> Validate(Vce vce) =>
        Check
            .That(
                vce is Vce.ModelBased or Vce.Bootstrapped or Vce.Jackknifed,
                () =>
                    new InvalidOption(
                        nameof(Vce),
                        $"Averages of a kernel smooth have no {vce} variance.",
                        "Use a bootstrap, over clusters if wanted."
                    )
            )
            .Bind(_ => vce.Validate());

    /// <summary>Estimates with no formula for their variance.</summary>
    public static Solution Bare(ValueList<Label> labels, double[] values, Sample sample)
    {
        var (identity, unknown) = (
            Matrix.Identity(values.Length),
            Matrix.Create(values.Length, values.Length, (_, _) => Missing.Value)
        );
        var sandwich = new Sandwich(
            unknown,
            unknown,
            RowStream.Of(new RowTable(1, values.Length), sample.Execution)
        )
        {
            UnitFrequencies = sample.Frequencies,
        };
        return new(labels, values, identity, identity, () => sandwich);
    }

    /// <summary><paramref name="refit"/> takes positions in the sample.</summary>
    public static Fin<VarianceEstimate> Estimate(
        Vce vce,
        Sample sample,
        Solution solution,
        Func<RowSet, Execution, Fin<double[]>> refit
    )
    {
        var positions = SmoothRows.Positions(sample);
        Note none = new(
            NoteKind.Unavailable,
            nameof(Vce),
            "A kernel smooth has standard errors only by resampling. Ask for a bootstrap variance."
        );
        return from sandwich in solution.Sandwich()
            from variance in VarianceLayer.Estimate(
                vce,
                sample,
                solution,
                sandwich,
                part => refit(positions(part), part.Execution).Map(values => solution with { Values = values })
            )
            select vce is Vce.ModelBased ? variance with { Notes = [none] } : variance;
    }
}
