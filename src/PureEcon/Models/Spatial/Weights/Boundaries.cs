namespace PureEcon.Spatial;

/// <summary>One closed line of a unit's boundary. A hole runs the other way round than the line that holds it.</summary>
internal sealed record Ring(Level Unit, ValueList<(double X, double Y)> Points)
{
    public IEnumerable<((double X, double Y) From, (double X, double Y) To)> Edges =>
        Points.Select((point, i) => (point, Points[(i + 1) % Points.Count]));

    /// <summary>The centre of the area within some rings; the mean of their points if they have no area.</summary>
    public static (double X, double Y) Centroid(IReadOnlyList<Ring> rings)
    {
        var (origin, area, x, y) = (rings[0].Points[0], 0.0, 0.0, 0.0);
        foreach (var (from, to) in rings.SelectMany(ring => ring.Edges))
        {
            var (a, b) = ((X: from.X - origin.X, Y: from.Y - origin.Y), (X: to.X - origin.X, Y: to.Y - origin.Y));
            var cross = a.X * b.Y - b.X * a.Y;
            (area, x, y) = (area + cross, x + cross * (a.X + b.X), y + cross * (a.Y + b.Y));
        }
        var points = rings.SelectMany(ring => ring.Points);
        return area == 0
            ? (points.Average(point => point.X), points.Average(point => point.Y))
            : (origin.X + x / (3 * area), origin.Y + y / (3 * area));
    }
}

/// <summary>The outlines of some units, keyed by their ids.</summary>
public sealed record Boundaries : Reportable
{
    internal Boundaries(ValueList<Ring> rings) => Rings = rings;

    internal ValueList<Ring> Rings { get; }

    /// <summary>Takes a row for each point, in order along the boundary, as in Stata's files. A row with missing coordinates opens a ring.</summary>
    public static Fin<Boundaries> Of(Dataset points, string id = "_ID", string x = "_X", string y = "_Y") =>
        from key in points.Column(id)
        from _ in UnitIds.CheckPresent(key, RowSet.All(points.RowCount))
        from axes in new[] { x, y }.Each(name => points.Column(name).Bind(column => column.Numeric("a coordinate")))
        let present = RowSet.Of([
            .. Enumerable
                .Range(0, points.RowCount)
                .Where(row => !axes[0].IsMissing(row) || !axes[1].IsMissing(row)),
        ])
        from __ in axes.Each(axis => Locations.Coordinate(points, axis.Name, present))
        from ___ in Check.That(
            present.Count > 0,
            () => new EmptySample("The boundaries have no points.", "Check the file.")
        )
        select new Boundaries([.. Split(key, axes[0], axes[1])]);

    /// <summary>Reads a shapefile, whose ids count its shapes from one, or any data file with <c>_ID</c>, <c>_X</c> and <c>_Y</c>.</summary>
    public static Fin<Boundaries> Read(string path) =>
        DataFile.Extension(path) == ".SHP"
            ? Shapefile.Read(path).Map(file => file.Boundaries)
            : Dataset.Read(path).Bind(points => Of(points));

    /// <summary>The points in the layout that <see cref="Of"/> takes.</summary>
    public Dataset ToDataset() =>
        (Dataset)
            Dataset.Of(
                UnitIds.ToColumn(
                    "_ID",
                    Rings.SelectMany(ring => Enumerable.Repeat(ring.Unit, ring.Points.Count + 1))
                ),
                Column.Of(
                    "_X",
                    Rings.SelectMany(ring => ring.Points.Select(point => point.X).Prepend(Missing.Value))
                ),
                Column.Of(
                    "_Y",
                    Rings.SelectMany(ring => ring.Points.Select(point => point.Y).Prepend(Missing.Value))
                )
            );

    /// <summary>The rings of each of some units, all of which must have one.</summary>
    internal Fin<Ring[][]> RingsOf(string id, ValueList<Level> units)
    {
        var byUnit = Rings.Where(ring => ring.Points.Count > 0).ToLookup(ring => ring.Unit);
        return units.Where(unit => !byUnit.Contains(unit)).ToArray() is { Length: > 0 } absent
            ? new InvalidVariable(
                id,
                $"The boundaries lack {UnitIds.Listed(id, absent)}.",
                "Check that the ids are those of the boundary file, or leave these rows out."
            )
            : units.Select(unit => byUnit[unit].ToArray()).ToArray();
    }

    private protected override Report Describe() =>
        new("Boundaries")
        {
            Header =
            [
                new("Units", Cell.Count(Rings.DistinctBy(ring => ring.Unit).Count())),
                new("Rings", Cell.Count(Rings.Count)),
                new("Points", Cell.Count(Rings.Sum(ring => ring.Points.Count))),
            ],
        };

    private static IEnumerable<Ring> Split(Column key, Column x, Column y)
    {
        for (int start = 0, end = 0; end <= key.Length; end++)
        {
            var isGap = end == key.Length || x.IsMissing(end);
            if (!isGap && key[end] == key[start])
                continue;
            if (end > start)
                yield return new(
                    key.LevelAt(start),
                    [.. Enumerable.Range(start, end - start).Select(row => (x[row], y[row]))]
                );
            start = isGap ? end + 1 : end;
        }
    }
}

/// <summary>Adds the coordinates of the centre of each row's unit. They are missing where the id is.</summary>
public sealed record Centroids(string Id, Boundaries Boundaries, string X, string Y) : IStep<Dataset, Dataset>
{
    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null) =>
        from key in input.Column(Id)
        let units = UnitIds.Sorted(
            Enumerable.Range(0, key.Length).Where(row => !key.IsMissing(row)).Select(key.LevelAt)
        )
        from outlines in Boundaries.RingsOf(Id, units)
        let centres = outlines.ToDictionary(rings => rings[0].Unit, Ring.Centroid)
        let none = (X: Missing.Value, Y: Missing.Value)
        from withX in input.Add(
            Column.Create(X, key.Length, row => centres.GetValueOrDefault(key.LevelAt(row), none).X)
        )
        from withY in withX.Add(
            Column.Create(Y, key.Length, row => centres.GetValueOrDefault(key.LevelAt(row), none).Y)
        )
        select withY;
}
