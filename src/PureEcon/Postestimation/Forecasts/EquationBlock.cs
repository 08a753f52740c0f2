namespace PureEcon;

/// <summary>Equations y = f(y) that are solved together within a period.</summary>
/// <param name="formulas">Each right side and then, if they are simultaneous, each one's derivatives in the unknowns.</param>
/// <param name="unknowns">The working columns that the formulas read and the solution goes to.</param>
/// <param name="isSimultaneous">Whether a right side reads an unknown.</param>
internal sealed class EquationBlock(Evaluator formulas, double[][] unknowns, bool isSimultaneous)
{
    private const int MaxIterations = 100;
    private const double Tolerance = 1e-10;
    private const double SingularShare = 1e-12;

    private static readonly Execution Alone = Execution.Default.Nested;

    private int Size => unknowns.Length;

    /// <summary>Solves some rows of one period. Gives the first, if any, in which no solution was found.</summary>
    public int? Solve(int[] rows, int[] previous, Func<string, double> coefficients)
    {
        if (isSimultaneous)
            return Newton(rows, previous, coefficients);
        var values = formulas.Evaluate(RowSet.Of(rows), Alone, coefficients)[0];
        for (var i = 0; i < rows.Length; i++)
            unknowns[0][rows[i]] = values[i];
        return null;
    }

    private int? Newton(int[] rows, int[] previous, Func<string, double> coefficients)
    {
        foreach (var unknown in unknowns)
        foreach (var row in rows)
            unknown[row] =
                previous[row] >= 0 && double.IsFinite(unknown[previous[row]]) ? unknown[previous[row]] : 1;

        var (steps, system) = (new RowTable(rows.Length, Size), new RowTable(Size, Size + 1));
        var open = Enumerable.Range(0, rows.Length).ToList();
        for (var iteration = 0; iteration < MaxIterations && open.Count > 0; iteration++)
        {
            var at = formulas.Evaluate(RowSet.Of(rows), Alone, coefficients);
            var isFirst = iteration == 0;
            open.RemoveAll(i => Advance(at, i, rows[i], steps.Row(i), system, isFirst));
        }
        open.ForEach(i => Abandon(rows[i]));
        return open.Count > 0 ? rows[open[0]] : null;
    }

    /// <summary>Takes one step in one row, and says whether the row is finished.</summary>
    private bool Advance(double[][] at, int i, int row, Span<double> step, RowTable system, bool isFirst)
    {
        if (!Linearize(at, i, row, system))
        {
            // At the start an input is missing. Later the step left the equations' domain, and half of it is taken back.
            if (isFirst)
                Abandon(row);
            for (var j = 0; j < Size; j++)
                unknowns[j][row] -= step[j] /= 2;
            return isFirst;
        }
        if (!Eliminate(system))
            return false;
        var (settled, largest) = (true, 0.0);
        for (var j = 0; j < Size; j++)
            largest = Math.Max(largest, Math.Abs(unknowns[j][row] += step[j] = system[j, Size]));
        // An unknown near zero carries the rounding of the large ones beside it.
        for (var j = 0; j < Size; j++)
            settled &= Math.Abs(step[j]) <= Tolerance * (Math.Abs(unknowns[j][row]) + 1e-3 * largest);
        return settled;
    }

    /// <summary>Writes the system (I - J) step = f(y) - y, and says whether it is defined.</summary>
    private bool Linearize(double[][] at, int i, int row, RowTable system)
    {
        for (var j = 0; j < Size; j++)
        {
            for (var k = 0; k < Size; k++)
                system[j, k] = (j == k ? 1 : 0) - at[Size + j * Size + k][i];
            system[j, Size] = at[j][i] - unknowns[j][row];
        }
        return Array.TrueForAll(system.Values, double.IsFinite);
    }

    /// <summary>Gauss-Jordan elimination with row pivoting, which leaves the solution in the last column. False if singular.</summary>
    private bool Eliminate(RowTable system)
    {
        for (var column = 0; column < Size; column++)
        {
            var pivot = column;
            for (var j = column + 1; j < Size; j++)
                pivot = Math.Abs(system[j, column]) > Math.Abs(system[pivot, column]) ? j : pivot;
            var divisor = system[pivot, column];
            if (Math.Abs(divisor) < SingularShare)
                return false;
            for (var k = 0; k <= Size; k++)
                (system[pivot, k], system[column, k]) = (system[column, k], system[pivot, k] / divisor);
            for (var j = 0; j < Size; j++)
                if (j != column)
                    Sums.AddScaled(system.Row(j), system.Row(column), -system[j, column]);
        }
        return true;
    }

    private void Abandon(int row)
    {
        foreach (var unknown in unknowns)
            unknown[row] = Missing.Value;
    }
}
