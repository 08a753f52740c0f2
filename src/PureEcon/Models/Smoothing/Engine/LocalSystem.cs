namespace PureEcon.Smoothing;

/// <summary>The terms of a local polynomial: the constant, each regressor, and then products of the continuous ones.</summary>
internal sealed class LocalTerms
{
    private readonly List<(int Parent, int Regressor)> terms = [(-1, -1)];

    public LocalTerms(int continuous, int degree, double[] bandwidths)
    {
        // A factor's level enters as a number, unless its bandwidth of zero leaves one level in each window.
        for (var j = 0; degree > 0 && j < bandwidths.Length; j++)
            if (bandwidths[j] > 0)
                terms.Add((0, j));
        var (first, end) = (1, 1 + continuous);
        for (var power = 2; power <= degree; power++)
        {
            var start = terms.Count;
            for (var parent = first; parent < end; parent++)
            for (var j = terms[parent].Regressor; j < continuous; j++)
                terms.Add((parent, j));
            (first, end) = (start, terms.Count);
        }
    }

    public int Count => terms.Count;

    /// <summary>A term is an earlier one times the offset of one regressor.</summary>
    public (int Parent, int Regressor) this[int term] => terms[term];
}

/// <summary>The normal equations of window after window, solved in one buffer. A column that the earlier ones span gets zero.</summary>
internal sealed class LocalSystem(int size)
{
    private readonly double[] unit = new double[size];

    /// <summary>The lower triangle, by rows. Solving overwrites it.</summary>
    public double[] Gram { get; } = new double[size * size];

    public double[] Right { get; } = new double[size];

    public double[] Solution { get; } = new double[size];

    public int Rank { get; private set; }

    /// <summary>The constant's entry in the inverse, which times a weight at the centre is that row's leverage.</summary>
    public double InverseAtCentre { get; private set; }

    /// <summary>What the solution explains of the right-hand side.</summary>
    public double Gain { get; private set; }

    public void Solve(double share = CrossProducts.CollinearShare)
    {
        (Rank, InverseAtCentre, Gain) = (0, 0, 0);
        // The diagonal of the factor holds reciprocals, and so zero for a column that is left out.
        for (var a = 0; a < size; a++)
        {
            var row = Gram.AsSpan(a * size, a + 1);
            var (pivot, right, first) = (row[a], Right[a], a == 0 ? 1.0 : 0);
            for (var b = 0; b < a; b++)
            {
                for (var c = 0; c < b; c++)
                    row[b] -= row[c] * Gram[b * size + c];
                row[b] *= Gram[b * size + b];
                (pivot, right, first) = (
                    pivot - row[b] * row[b],
                    right - row[b] * Solution[b],
                    first - row[b] * unit[b]
                );
            }
            row[a] = pivot > share * row[a] && pivot > 0 ? 1 / Math.Sqrt(pivot) : 0;
            (Solution[a], unit[a]) = (right * row[a], first * row[a]);
            Rank += row[a] > 0 ? 1 : 0;
            InverseAtCentre += unit[a] * unit[a];
            Gain += Solution[a] * Solution[a];
        }
        for (var a = size - 1; a >= 0; a--)
        {
            for (var b = a + 1; b < size; b++)
                Solution[a] -= Gram[b * size + a] * Solution[b];
            Solution[a] *= Gram[a * size + a];
        }
    }
}

/// <summary>Local fits at some targets. An index is missing where the window is empty, or its likelihood has no maximum.</summary>
internal sealed class LocalFits(int targets, int continuous)
{
    public double[] Indexes { get; } = new double[targets];

    /// <summary>The index's slope in each continuous regressor.</summary>
    public double[][] Slopes { get; } = [.. Enumerable.Range(0, continuous).Select(_ => new double[targets])];

    public double[] InversesAtCentre { get; } = new double[targets];

    public bool[] AreIdentified { get; } = new bool[targets];

    public void Set(int target, LocalSystem system, double[] coefficients)
    {
        var isDefined = system.Rank > 0 && double.IsFinite(coefficients[0]);
        Indexes[target] = isDefined ? coefficients[0] : Missing.Value;
        InversesAtCentre[target] = system.InverseAtCentre;
        AreIdentified[target] = isDefined && system.Rank == coefficients.Length;
        for (var j = 0; j < Slopes.Length && j + 1 < coefficients.Length; j++)
            Slopes[j][target] = isDefined ? coefficients[j + 1] : Missing.Value;
    }
}
