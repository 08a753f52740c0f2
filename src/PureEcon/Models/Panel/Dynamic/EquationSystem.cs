using System.Runtime.CompilerServices;

namespace PureEcon.Panel;

/// <summary>A dynamic panel's equations and instruments, as sums and streams over its panels.</summary>
/// <param name="Model">The model.</param>
/// <param name="Frame">The constant, the regressors and the outcome, in levels.</param>
/// <param name="WithInstruments">The same columns followed by the standard instruments, on the full sample.</param>
/// <param name="Calendar">The data's calendar.</param>
/// <param name="Layout">The columns of the instrument matrix.</param>
/// <param name="Entered">The equations that each row of the dataset enters.</param>
internal sealed record EquationSystem(
    DynamicPanel Model,
    Frame Frame,
    Frame WithInstruments,
    PanelCalendar Calendar,
    InstrumentLayout Layout,
    Equations[] Entered
)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public Sample Sample => Frame.Sample;

    /// <summary>How many identical panels each one stands for; null if one.</summary>
    public double[]? Copies => Sample.Frequencies is null ? null : Sample.PanelWeights;

    public double PanelCount => Copies is { } copies ? Sums.Of(copies) : Sample.Panels;

    /// <summary>The weighted rows of the transformed equation, with a one in the constant's place. Other rows are zero.</summary>
    public RowStream TransformedRows => Frame.Rows.Modify(Transform).Weigh(Sample.Weights);

    private RowStream Rows => (WithInstruments with { Sample = Sample }).Rows;

    public static Fin<EquationSystem> Of(DynamicPanel model, Frame frame, InstrumentSources sources)
    {
        var (sample, binder) = (frame.Sample, sources.Binder);
        var entered = EquationRows.Of(sample, model, sources);
        return from sets in sources.Standard.Each(each =>
                Design
                    .Build(each.Terms, binder, sample.Rows, sample.Frequencies, sample.Execution)
                    .Map(design => design.Columns.Select(column => new StandardColumn(each.Set, column)))
            )
            let standard = sets.SelectMany(columns => columns).ToArray()
            from layout in InstrumentLayout.Of(model.Constant, standard, sources, sample, entered)
            let formulas = standard.Select(each => each.Column.Formula)
            from wide in Frame.Bind(binder, sample, frame.Design, frame.Outcome, frame.HasConstant, formulas)
            let origins = standard.Select((each, j) => OriginOf(each, wide.Origins[frame.Width + j]))
            select new EquationSystem(
                model,
                frame,
                wide with
                {
                    Origins = [.. frame.Origins, .. origins],
                },
                sources.Calendar,
                layout,
                entered
            );
    }

    /// <summary>The same system, run in another way.</summary>
    public EquationSystem On(Execution execution) =>
        this with
        {
            Frame = Frame with { Sample = Sample with { Execution = execution } },
        };

    /// <summary>Sums over panels what each adds to a zeroed table. <paramref name="open"/> makes the step for one thread.</summary>
    public RowTable Sum(int rows, int width, Func<PanelEquations, Action<RowTable>> open)
    {
        var total = new RowTable(rows, width);
        Rows.Reduce(
            () =>
            {
                var panel = new PanelEquations(this);
                return (Panel: panel, Add: open(panel), Partial: new RowTable(rows, width));
            },
            [MethodImpl(Hot)]
            (worker, levels, block) =>
            {
                for (var i = 0; i < block.Groups; i++)
                {
                    worker.Panel.Load(levels, block, i);
                    worker.Add(worker.Partial);
                }
            },
            worker =>
            {
                Sums.AddScaled(total.Values, worker.Partial.Values, 1);
                Array.Clear(worker.Partial.Values);
            }
        );
        return total;
    }

    /// <summary>One row for each panel: its moments Z'e, at the residuals that some weights on the frame's columns give.</summary>
    public RowStream Moments(double[] residualWeights) =>
        Rows.Map(
            Sample.Blocks.OneRowPerGroup(),
            Layout.Width,
            () =>
            {
                var (panel, weights) = (new PanelEquations(this), RowKernels.Padded(residualWeights));
                return [MethodImpl(Hot)]
                (levels, block, moments) =>
                {
                    moments.Range(0, block.Groups).Clear();
                    for (var i = 0; i < block.Groups; i++)
                    {
                        panel.Load(levels, block, i);
                        panel.Instruments.AddProducts(panel.Residuals(weights), 1, moments.Row(i));
                    }
                };
            }
        );

    /// <summary>The constant's column takes up a shift in the level rows, but nothing does in the transformed ones.</summary>
    private static double OriginOf(StandardColumn column, double central) =>
        double.IsFinite(central) && (column.Set.Differenced || column.Set.Serves == Equations.Level) ? central : 0;

    [MethodImpl(Hot)]
    private void Transform(RowTable rows, Block block)
    {
        var (starts, sampled) = (Sample.PanelStarts, Sample.Rows);
        for (var panel = block.FirstGroup; panel < block.FirstGroup + block.Groups; panel++)
            Model.Transformation.Apply(rows, starts[panel] - block.Start, starts[panel + 1] - starts[panel]);
        for (var row = 0; row < block.Count; row++)
            if ((Entered[sampled[block.Start + row]] & Equations.Transformed) != 0)
                rows[row, 0] = 1;
            else
                rows.Row(row).Clear();
    }
}
