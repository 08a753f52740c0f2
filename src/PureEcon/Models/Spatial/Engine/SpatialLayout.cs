namespace PureEcon.Spatial;

/// <summary>A sample as units, each in the same periods. A column of values runs through each unit's periods in turn.</summary>
internal sealed record SpatialLayout(Sample Sample, int Periods)
{
    public int Units => Sample.Units;

    public static Fin<SpatialLayout> Of(Sample sample)
    {
        if (!sample.IsPanel)
            return new SpatialLayout(sample, 1);
        if (sample.Data.Panel.MatchUnsafe(key => key.Time, () => null) is not { } time)
            return new PanelNotDeclared("A spatial panel", "a time variable");
        var periods = Ordering.Group(sample.Rows, sample.Data[time]).Count;
        var lacking = Enumerable.Range(0, sample.Panels).Where(panel => sample.Blocks.SizeOf(panel) < periods);
        return
            lacking.Select(panel => sample.PanelId!.LevelAt(sample.Rows[sample.PanelStarts[panel]])).ToArray()
                is { Length: > 0 } partial
            ? new InsufficientData(
                $"A spatial panel must be balanced, and some periods lack complete rows for {UnitIds.Listed(sample.PanelId!.Name, partial)}.",
                "Leave out those units or those periods."
            )
            : new SpatialLayout(sample, periods);
    }

    public double[] Lag(SparseMatrix weights, double[] values) => weights.Times(values, Periods);

    public double[] UnitMeans(double[] values) =>
        [.. Enumerable.Range(0, Units).Select(unit => Sums.Of(values.AsSpan(unit * Periods, Periods)) / Periods)];

    public double[] Within(double[] values)
    {
        var means = UnitMeans(values);
        return [.. values.Select((value, i) => value - means[i / Periods])];
    }

    /// <summary>Applies a map of the units' values to each period.</summary>
    public double[] ByPeriod(double[] values, Func<double[], double[]> map)
    {
        double[][] mapped =
        [
            .. Enumerable
                .Range(0, Periods)
                .Select(period =>
                    map([.. Enumerable.Range(0, Units).Select(unit => values[unit * Periods + period])])
                ),
        ];
        return [.. values.Select((_, i) => mapped[i % Periods][i / Periods])];
    }

    /// <summary>Values by position, as a column of the whole dataset.</summary>
    public double[] InRows(double[] values)
    {
        var column = Enumerable.Repeat(Missing.Value, Sample.Data.RowCount).ToArray();
        foreach (var (position, value) in values.Index())
            column[Sample.Rows[position]] = value;
        return column;
    }

    /// <summary>The weights among these units, in their order. Leaving out units that the weights have must be allowed.</summary>
    public Fin<(SparseMatrix Matrix, Note[] Notes)> Bind(SpatialWeights weights, bool allowSubset)
    {
        var (id, name, rows) = (weights.Id, weights.Name, Sample.UnitRows);
        if (Sample.Data.Column(id).Failed(out var key, out var error))
            return error;
        if (Sample.IsPanel && Sample.FirstPanelWhereVaries(Sample.Rows.Gather(key.Values)) is { } panel)
            return new InvalidVariable(
                id,
                $"'{id}' changes within {panel}.",
                "Give each panel one unit of the weights."
            );
        Level[] ids = [.. Enumerable.Range(0, Units).Select(unit => key.LevelAt(rows[unit]))];
        var known = UnitIds.Positions(weights.Units);
        if (Array.FindAll(ids, unit => !known.ContainsKey(unit)) is { Length: > 0 } strays)
            return new InvalidVariable(
                id,
                $"The weights '{name}' lack {UnitIds.Listed(id, strays)} of the data.",
                "Check that the ids are those of the weights, make the weights from these data, or leave the rows out."
            );
        var places = Enumerable.Repeat(-1, known.Count).ToArray();
        foreach (var (place, unit) in ids.Index())
            if (places[known[unit]] < 0)
                places[known[unit]] = place;
            else
                return new InvalidVariable(
                    id,
                    $"More than one row has {id} = {unit}.",
                    "Keep one row for each unit, or use a spatial panel."
                );
        Level[] absent = [.. weights.Units.Where((_, i) => places[i] < 0)];
        if (absent.Length > 0 && !allowSubset)
            return new InvalidVariable(
                id,
                $"The sample lacks {UnitIds.Listed(id, absent)} of the weights '{name}', through missing values, a condition or absent rows.",
                "Make the weights from the sample, or set AllowSubset (force) to ignore those units' effect on their neighbours."
            );
        Note[] notes =
            absent.Length == 0
                ? []
                :
                [
                    new(
                        NoteKind.Caution,
                        name,
                        $"The weights '{name}' lose the links of {UnitIds.Listed(id, absent)} outside the sample, and are not normalized again."
                    ),
                ];
        var whole = weights.ToMatrix();
        return SparseAlgebra
            .OfRows(
                Units,
                Units,
                unit =>
                    from link in whole.EntriesOf(known[ids[unit]])
                    where places[link.Column] >= 0
                    select (places[link.Column], link.Value)
            )
            .Map(matrix =>
                (matrix, (Note[])[.. notes, .. SpatialWeights.IslandNotes(id, matrix, unit => ids[unit])])
            );
    }
}
