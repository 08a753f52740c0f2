namespace PureEcon;

/// <summary>The variables that say where each row is, and how distances between rows are measured.</summary>
public sealed record Locations
{
    private const double EarthKilometres = 6371.0088;

    private Locations(string x, string y, double? radius) => (X, Y, Radius) = (x, y, radius);

    /// <summary>The first coordinate, or the longitude.</summary>
    public string X { get; }

    /// <summary>The second coordinate, or the latitude.</summary>
    public string Y { get; }

    /// <summary>Null on a plane.</summary>
    internal double? Radius { get; }

    /// <summary>Points on a plane, with distances in the coordinates' own unit.</summary>
    public static Locations Planar(string x, string y) => new(x, y, null);

    /// <summary>Degrees on a sphere, with great-circle distances in the unit of its radius: by default the Earth's, in kilometres.</summary>
    public static Locations Spherical(string longitude, string latitude, double radius = EarthKilometres) =>
        new(longitude, latitude, radius);

    internal Fin<Points> Of(Dataset data, RowSet rows) =>
        from _ in Check.That(
            Radius is null or (> 0 and < double.PositiveInfinity),
            () =>
                new InvalidOption(
                    nameof(Radius),
                    Invariant($"The sphere's radius is {Radius}."),
                    "Give a positive one."
                )
        )
        from x in Coordinate(data, X, rows, Radius is null ? null : (360, "longitude"))
        from y in Coordinate(data, Y, rows, Radius is null ? null : (90, "latitude"))
        select new Points(new(Radius is null ? [x, y] : OnUnitSphere(x, y)), Radius);

    internal static Fin<double[]> Coordinate(
        Dataset data,
        string name,
        RowSet rows,
        (int Degrees, string Name)? angle = null
    ) =>
        from column in data.Column(name).Bind(found => found.Numeric("a coordinate"))
        let values = rows.Gather(column.Values)
        let stray = Array.FindIndex(values, value => !(Math.Abs(value) <= (angle?.Degrees ?? 1e150)))
        from _ in Check.That(
            stray < 0,
            () =>
                new InvalidVariable(
                    name,
                    Invariant(
                        $"'{name}' is {column.Display(rows[stray])} in row {rows[stray] + 1}, which is no {angle?.Name ?? "coordinate"}."
                    ),
                    angle is null
                        ? "Correct it, or leave the row out."
                        : "Give the longitude and then the latitude, in degrees, for every row."
                )
        )
        select values;

    private static double[][] OnUnitSphere(double[] longitudes, double[] latitudes) =>
        [
            [.. longitudes.Zip(latitudes, (east, north) => double.CosPi(north / 180) * double.CosPi(east / 180))],
            [.. longitudes.Zip(latitudes, (east, north) => double.CosPi(north / 180) * double.SinPi(east / 180))],
            [.. latitudes.Select(north => double.SinPi(north / 180))],
        ];
}

/// <summary>Located rows, by position. On a sphere the tree holds unit vectors, whose chords order distances as arcs do.</summary>
internal sealed record Points(PointTree Tree, double? Radius)
{
    public double Distance(int from, int to) =>
        Math.Sqrt(Tree.SquaredDistance(from, to)) is var straight && Radius is { } radius
            ? 2 * radius * Math.Asin(Math.Min(1, straight / 2))
            : straight;

    /// <summary>Lists every point within a distance, and perhaps some beyond it.</summary>
    public void Around(int point, double distance, List<int> found) =>
        Tree.Around(point, distance / (Radius ?? 1), found);
}
