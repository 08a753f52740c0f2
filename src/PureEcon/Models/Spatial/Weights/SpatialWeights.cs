namespace PureEcon.Spatial;

/// <summary>How spatial weights are scaled.</summary>
public enum Normalization
{
    /// <summary>By the largest eigenvalue, so that an autoregressive coefficient is stable below one.</summary>
    Spectral,

    /// <summary>By the smaller of the largest row sum and the largest column sum.</summary>
    MinMax,

    /// <summary>Each row by its sum, so that a lag is an average of the neighbours. This changes the model, and not only its scale.</summary>
    Row,

    /// <summary>Not at all.</summary>
    None,
}

/// <summary>
/// A sparse matrix of how much each unit counts as another's neighbour. It is keyed by the units' ids, so the order of a
/// dataset's rows never matters. No weight is negative, and no unit is its own neighbour. It prints as a summary.
/// </summary>
public sealed record SpatialWeights : Reportable
{
    private readonly ValueList<int> starts;
    private readonly ValueList<int> neighbours;
    private readonly ValueList<double> values;

    private SpatialWeights(
        string id,
        ValueList<Level> units,
        ValueList<int> starts,
        ValueList<int> neighbours,
        ValueList<double> values
    )
    {
        (Id, Units, this.starts, this.neighbours, this.values) = (id, units, starts, neighbours, values);
        // Only a damaged file can bring such parts, and its reader turns this into an error.
        if (!IsConsistent())
            throw new ArgumentException("The parts of the weights do not agree.");
    }

    /// <summary>The variable that holds the units' ids in the data.</summary>
    public string Id { get; init; }

    /// <summary>The equation under which a model reports the coefficients of these weights.</summary>
    public string Name { get; init; } = "W";

    /// <summary>The ids, in ascending order.</summary>
    public ValueList<Level> Units { get; }

    /// <summary>The number of weights that are not zero.</summary>
    public int LinkCount => values.Count;

    /// <summary>Each unit's number of neighbours.</summary>
    public ValueList<int> NeighbourCounts => [.. starts.Skip(1).Zip(starts, (end, start) => end - start)];

    /// <summary>The least weight that is not zero.</summary>
    public double SmallestWeight => values.Min();

    /// <summary>The greatest weight.</summary>
    public double LargestWeight => values.Max();

    /// <summary>The mean over all pairs of units, zeros and the diagonal included.</summary>
    public double MeanWeight => Sums.Of(values.AsSpan()) / Units.Count / Units.Count;

    /// <summary>The weights as they are given. In each link, <c>To</c> is a neighbour of <c>From</c>; a mutual link is listed twice.</summary>
    /// <param name="id">The variable that holds the ids in the data.</param>
    /// <param name="links">The links.</param>
    /// <param name="units">All the ids, those without links included; by default the ones in the links.</param>
    public static Fin<SpatialWeights> Of(
        string id,
        IEnumerable<(Level From, Level To, double Weight)> links,
        IEnumerable<Level>? units = null
    ) => LinkList.ToWeights(id, [.. links], units?.ToArray());

    /// <summary>Reads the text of Stata's <c>spmatrix export</c>: the number of units, and then a line for each with its id and its row.</summary>
    public static Fin<SpatialWeights> Read(string path, string id) => WeightsFile.Read(path, id);

    /// <summary>Writes the format of <see cref="Read"/>, which has every zero. <see cref="ToLinks"/> suits many units better.</summary>
    public Fin<Unit> Write(string path) => WeightsFile.Write(path, this);

    /// <summary>The links as the variables <c>from</c>, <c>to</c> and <c>weight</c>, which <see cref="LinkWeights"/> reads.</summary>
    public Dataset ToLinks() =>
        (Dataset)
            Dataset.Of(
                UnitIds.ToColumn(
                    "from",
                    NeighbourCounts.SelectMany((count, unit) => Enumerable.Repeat(Units[unit], count))
                ),
                UnitIds.ToColumn("to", neighbours.Select(unit => Units[unit])),
                Column.Of("weight", values)
            );

    /// <summary>The same links, rescaled. A unit without neighbours keeps its row of zeros.</summary>
    public Fin<SpatialWeights> Normalize(Normalization normalization, Execution? execution = null)
    {
        var matrix = ToMatrix();
        Fin<SpatialWeights> Over(Func<int, double> divisor) =>
            SparseAlgebra
                .OfRows(
                    matrix.Rows,
                    matrix.Rows,
                    row => matrix.EntriesOf(row).Select(entry => (entry.Column, entry.Value / divisor(row)))
                )
                .Bind(scaled => OfMatrix(Id, Units, scaled))
                .Map(scaled => scaled with { Name = Name, Notes = Notes });
        return normalization switch
        {
            Normalization.None => this,
            Normalization.Row when matrix.RowSums() is var sums => Over(row => sums[row]),
            Normalization.MinMax when matrix.EigenvalueBound() is var bound => Over(_ => bound),
            Normalization.Spectral => SpectralRadius
                .Of(matrix, execution ?? Execution.Default)
                .Bind(radius =>
                    radius > 1e-12 * matrix.RowSums().Max()
                        ? Over(_ => radius)
                        : new InvalidOption(
                            nameof(Normalization),
                            $"No chain of links in '{Name}' returns to its start, so every eigenvalue is zero.",
                            "Choose another normalization, or list each link in both directions."
                        )
                ),
            _ => new InvalidOption(
                nameof(Normalization),
                $"There is no normalization {normalization}.",
                "Give a member of Normalization."
            ),
        };
    }

    /// <summary>Takes ascending ids, and a matrix in their order.</summary>
    internal static Fin<SpatialWeights> OfMatrix(string id, ValueList<Level> units, SparseMatrix matrix)
    {
        if (matrix.Entries == 0)
            return new InsufficientData(
                "No unit has a neighbour.",
                "Check the boundaries, groups or links, or widen the cutoff."
            );
        var (sorted, neighbours, values) = (
            matrix.Transpose().Transpose(),
            new int[matrix.Entries],
            new double[matrix.Entries]
        );
        for (var row = 0; row < sorted.Rows; row++)
        {
            foreach (var (column, value) in sorted.EntriesOf(row))
                if (column == row || !IsWeight(value))
                    return new InvalidOption(
                        nameof(SpatialWeights),
                        $"The weight from {id} = {units[row]} to {units[column]} is {Spelling.Number(value)}.",
                        column == row
                            ? "Leave it out: no unit is its own neighbour."
                            : "Give a weight from zero to 1e100."
                    );
            sorted.IndexesOf(row).CopyTo(neighbours.AsSpan(sorted.Work[row]));
            sorted.ValuesOf(row).CopyTo(values.AsSpan(sorted.Work[row]));
        }
        return new SpatialWeights(id, units, new(sorted.Work), new(neighbours), new(values))
        {
            Notes = [.. IslandNotes(id, matrix, unit => units[unit])],
        };
    }

    internal static Note[] IslandNotes(string id, SparseMatrix matrix, Func<int, Level> idOf) =>
        Enumerable.Range(0, matrix.Rows).Where(row => matrix.IndexesOf(row).IsEmpty).Select(idOf).ToArray()
            is { Length: > 0 } islands
            ?
            [
                new(
                    NoteKind.Caution,
                    id,
                    $"There are no neighbours for {UnitIds.Listed(id, islands)}, whose spatial lags are zero."
                ),
            ]
            : [];

    internal SparseMatrix ToMatrix() =>
        new(Units.Count, [.. starts.AsSpan()], [.. neighbours.AsSpan()], [.. values.AsSpan()]);

    private protected override Report Describe() =>
        new($"Spatial weights {Name}")
        {
            Header =
            [
                new("Units", Cell.Count(Units.Count)),
                new("Links", Cell.Count(LinkCount)),
                new("Smallest weight", SmallestWeight),
                new("Mean of all cells", MeanWeight),
                new("Largest weight", LargestWeight),
                new("Fewest neighbours", Cell.Count(NeighbourCounts.Min())),
                new("Mean neighbours", (double)LinkCount / Units.Count),
                new("Most neighbours", Cell.Count(NeighbourCounts.Max())),
            ],
        };

    private static bool IsWeight(double value) => value is > 0 and <= 1e100;

    private bool IsConsistent() =>
        starts.Count == Units.Count + 1
        && starts[0] == 0
        && starts[^1] == values.Count
        && values.Count == neighbours.Count
        && values.Count > 0
        && NeighbourCounts.All(count => count >= 0)
        && neighbours.All(unit => unit >= 0 && unit < Units.Count)
        && values.All(IsWeight)
        && Units.Distinct().Count() == Units.Count;
}
