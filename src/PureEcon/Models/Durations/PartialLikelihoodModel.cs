namespace PureEcon.Durations;

/// <summary>A model in which regressors multiply a hazard whose shape is left free. It has no constant.</summary>
public abstract record PartialLikelihoodModel : DurationModel<PartialLikelihoodFit>
{
    private protected PartialLikelihoodModel(Spells spells, Terms regressors)
        : base(spells, regressors) { }

    internal abstract CoxSettings Settings { get; }

    /// <summary>The estimation sample in some data.</summary>
    internal Fin<SpellSample> Select(Dataset input, Execution execution) =>
        from declared in SpellSample.Declare(Spells, input, Where, execution)
        let data = declared.Data
        from terms in new[] { Regressors, Settings.TimeVarying }.Each(list => Design.Expand(list, data))
        from strata in data.Resolve(Settings.Strata)
        from offset in (Offset ?? 0).Checked()
        let required = terms
            .SelectMany(list => list.SelectMany(term => term.Parts))
            .Select(part => part.Variable)
            .Concat(offset.Leaves().OfType<VariableNode>())
            .Concat(
                SpellSample.Variables([
                    .. strata.Select(key => key.Name),
                    Settings.SharedBy,
                    .. Vce.VariablesIn(data),
                ])
            )
        from sample in DefinedOffsets.Select(
            declared.Where,
            Offset is null ? [] : [Offset],
            condition => new SampleSelection([.. required], condition, Weights, null).Run(new(data), execution)
        )
        select new SpellSample(Spells, sample);

    private protected abstract Fin<Unit> Validate();

    private protected sealed override Fin<PartialLikelihoodFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => Validate())
        from records in Select(data, execution)
        from main in DesignOf(Regressors, Spells.EndName, records.Sample)
        from varying in DesignOf(Settings.TimeVarying, CoxProblem.TimeEquation, records.Sample)
        let design = new Design(
            [.. main.Columns, .. varying.Columns],
            [.. main.Factors.Concat(varying.Factors).DistinctBy(factor => factor.Variable)]
        )
        from fit in new CoxEstimator(this).Fit(records, design)
        select fit;

    private static Fin<Design> DesignOf(Terms regressors, string equation, Sample sample) =>
        from terms in Design.Expand(regressors, sample.Data)
        from design in Design.Build(terms, new(sample.Data), sample.Rows, sample.Frequencies, sample.Execution)
        select design with
        {
            Columns = [.. design.Columns.Select(column => column with { Equation = equation })],
        };
}
