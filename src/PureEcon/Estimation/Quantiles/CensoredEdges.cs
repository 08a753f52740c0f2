using MathNet.Numerics.LinearAlgebra;

namespace PureEcon;

/// <summary>
/// Descends Powell's objective from vertex to vertex, after Fitzenberger (1997). A vertex fits as many rows exactly as
/// there are regressors, and freeing one of them gives an edge. The objective along each edge is minimized over all its
/// kinks within reach, which crosses the ridges between local minima.
/// </summary>
internal sealed class CensoredEdges(CensoredRows rows)
{
    private const int MaxSteps = 1000;

    // How far an edge is searched, in units of roughly a standard error.
    private const double Reach = 50;

    private readonly double[] places = new double[3 * rows.Count];
    private readonly (int Row, double Bend)[] kinks = new (int, double)[3 * rows.Count];

    public CensoredMinimum Descend(CensoredMinimum start, Execution execution)
    {
        var (at, basis) = (start, NearestRows(start.Coefficients));
        for (var step = 0; step < MaxSteps && basis.Length == rows.Size && !execution.IsCancelled; step++)
        {
            var edges = Matrix<double>
                .Build.Dense(rows.Size, rows.Size, (i, j) => rows.Table[basis[i], j])
                .Inverse();
            var fitted = rows.Fitted(at.Coefficients);
            var (leaving, move) = Enumerable
                .Range(0, rows.Size)
                .Select(j => (Edge: j, Move: BestAlong(fitted, rows.Fitted(edges.Column(j).ToArray()), at.Loss)))
                .MinBy(each => each.Move.Change);
            var next = rows.At(Maximizer.Along(at.Coefficients, edges.Column(leaving).ToArray(), move.Length));
            if (!(next.Loss < at.Loss * (1 - 1e-13)))
                break;
            (at, basis[leaving]) = (next, move.Row);
        }
        return at;
    }

    /// <summary>The best move along an edge that ends by fitting a row exactly, and the change in the objective.</summary>
    private (double Length, int Row, double Change) BestAlong(double[] fitted, double[] rates, double loss)
    {
        var (quantile, totalWeight) = (rows.Quantile, rows.Weights is { } weights ? Sums.Of(weights) : rows.Count);
        var reach = Reach * loss / totalWeight / (quantile * (1 - quantile)) / Math.Sqrt(Sums.Dot(rates, rates));
        // From one end of the reach: the slope there, the fall from there to the vertex, and the kinks on the way.
        var (count, slope, toVertex) = (0, 0.0, 0.0);
        void Add(int row, double distance, double bend, bool fitsRow)
        {
            var (place, change) = (distance / rates[row], bend * Math.Abs(rates[row]) * (rows.Weights?[row] ?? 1));
            // An infinite limit is a kink at one end of the line or the other.
            if (place <= -reach)
                slope += change;
            else if (place < reach)
            {
                (places[count], kinks[count]) = (place, (fitsRow ? row : -1, change));
                (count, toVertex) = (count + 1, toVertex + change * Math.Max(0, -place));
            }
        }
        for (var row = 0; row < rows.Count; row++)
        {
            if (rates[row] == 0)
                continue;
            var (lower, upper) = rows.LimitsOf(row);
            Add(row, lower - fitted[row], -quantile, fitsRow: false);
            Add(row, rows.Outcome(row) - fitted[row], 1, fitsRow: true);
            Add(row, upper - fitted[row], quantile - 1, fitsRow: false);
        }
        Array.Sort(places, kinks, 0, count);

        var (best, place, value) = ((Length: 0.0, Row: -1, Change: 0.0), -reach, -(toVertex + slope * reach));
        for (var i = 0; i < count; i++)
        {
            (value, place, slope) = (value + slope * (places[i] - place), places[i], slope + kinks[i].Bend);
            if (kinks[i].Row >= 0 && value < best.Change)
                best = (place, kinks[i].Row, value);
        }
        return best;
    }

    /// <summary>Independent rows with the smallest residuals, which at a vertex are those that it fits.</summary>
    private int[] NearestRows(double[] coefficients)
    {
        var residuals = rows.Table.Times(QuantileRows.ResidualWeights(coefficients)[..rows.Table.Width]);
        double[] units =
        [
            .. Enumerable
                .Range(0, rows.Size)
                .Select(j => Enumerable.Range(0, rows.Count).Max(row => Math.Abs(rows.Table[row, j]))),
        ];
        var (chosen, axes, rest) = (new List<int>(), new List<double[]>(), new double[rows.Size]);
        foreach (
            var row in Enumerable
                .Range(0, rows.Count)
                .OrderBy(row => Math.Abs(residuals[row]))
                .TakeWhile(_ => chosen.Count < rows.Size)
        )
        {
            for (var j = 0; j < rest.Length; j++)
                rest[j] = rows.Table[row, j] / units[j];
            var squares = Sums.Dot(rest, rest);
            foreach (var axis in axes)
                Sums.AddScaled(rest, axis, -Sums.Dot(rest, axis));
            if (Sums.Dot(rest, rest) is var left && left > 1e-14 * squares)
            {
                chosen.Add(row);
                axes.Add(Scaled(rest, 1 / Math.Sqrt(left)));
            }
        }
        return [.. chosen];
    }

    private static double[] Scaled(double[] values, double factor) =>
        Array.ConvertAll(values, value => value * factor);
}
