namespace PureEcon;

/// <summary>
/// The linear combinations of some square sparse matrices, such as I - λW, which share one order of elimination.
/// Determinants and quadratic forms come with exact derivatives in whatever the coefficients depend on.
/// </summary>
internal sealed class SparsePencil(Front[] fronts, SparseMatrix[] matrices, Execution execution)
{
    private readonly SparseMatrix[] transposes = Array.ConvertAll(matrices, matrix => matrix.Transpose());

    // A search often comes back to a point, or moves only other parameters.
    private (double[] Series, double[] LogDeterminant) last = ([], []);

    public Front[] Fronts => fronts;

    public SparseMatrix[] Matrices => matrices;

    public Execution Execution => execution;

    public int Size => matrices[0].Rows;

    public static Fin<SparsePencil> Of(SparseMatrix[] matrices, Execution execution) =>
        Dissection
            .Of(SparseAlgebra.Sum(matrices, execution).PlusTranspose(execution))
            .Map(fronts => new SparsePencil(fronts, matrices, execution));

    /// <summary>The identity, and then some matrices.</summary>
    public static Fin<SparsePencil> AroundIdentity(IReadOnlyList<SparseMatrix> matrices, Execution execution) =>
        Of([SparseAlgebra.Identity(matrices[0].Rows), .. matrices], execution);

    /// <summary>Whether every leading minor is positive. For I - λW, that is whether λ is in its stable range.</summary>
    public bool IsPositive(double[] coefficients) => double.IsFinite(LogDeterminant([coefficients])[0]);

    /// <summary>Not a number unless <see cref="IsPositive"/>.</summary>
    public Jet LogDeterminant(Jet[] coefficients)
    {
        var store = coefficients[0].Store;
        var values = Array.ConvertAll(coefficients, each => each.Value);
        int[] moving =
        [
            .. Enumerable
                .Range(0, store.GradientLength)
                .Where(i => coefficients.Any(each => each.Gradient[i] != 0)),
        ];
        var hasHessian = store.Order == Order.Hessian;
        double[] Along(params int[] axes)
        {
            var slopes = Array.ConvertAll(coefficients, each => axes.Sum(i => each.Gradient[i]));
            double Bend(Jet each) => axes.Sum(i => axes.Sum(j => each.Hessian[Jet.Packed(i, j)])) / 2;
            return LogDeterminant(hasHessian ? [values, slopes, [.. coefficients.Select(Bend)]] : [values, slopes]);
        }

        var result = store.Constant(moving.Length == 0 ? LogDeterminant([values])[0] : 0);
        foreach (var i in moving)
        {
            var along = Along(i);
            (result.Value, result.Gradient[i]) = (along[0], along[1]);
            if (!hasHessian || !double.IsFinite(along[0]))
                continue;
            result.Hessian[Jet.Packed(i, i)] = along[2];
            foreach (var j in moving.TakeWhile(j => j < i))
                result.Hessian[Jet.Packed(i, j)] =
                    (Along(i, j)[2] - along[2] - result.Hessian[Jet.Packed(j, j)]) / 2;
        }
        return result;
    }

    /// <summary>
    /// v'C⁻¹v for a symmetric combination C and a weighted sum v of columns. For any z and r = v - Cz it equals
    /// 2v'z - z'Cz + r'C⁻¹r. At z = C⁻¹v the last term is of second order, so there C may be held fixed.
    /// </summary>
    public Jet InverseForm(Jet[] coefficients, double[][] columns, Jet[] weights)
    {
        var factor = FrontalFactor.Of(this, [Array.ConvertAll(coefficients, each => each.Value)]);
        var combined = new double[Size];
        foreach (var (j, column) in columns.Index())
            Sums.AddScaled(combined, column, weights[j].Value);
        var solved = factor.Solve(combined);
        var form = coefficients[0].Store.Constant(0);
        double[][] spanning = [.. columns, .. matrices.Select(matrix => matrix.Times(solved))];
        Jet[] gap = [.. weights, .. coefficients.Select(each => -1 * each)];
        for (var i = 0; i < gap.Length; i++)
            Sums.AddScaled(
                form.Entries,
                gap[i].Entries,
                (i < weights.Length ? 2 : 1) * Sums.Dot(spanning[i], solved)
            );
        if (form.Store.Order != Order.Hessian)
            return form;
        // The gap's value is zero, so only its changes count.
        var changes = Array.ConvertAll(gap, each => each + -each.Value);
        for (var i = 0; i < gap.Length; i++)
        {
            var inverted = factor.Solve(spanning[i]);
            for (var j = 0; j <= i; j++)
                form.AddProduct(changes[i], changes[j], (i == j ? 1 : 2) * Sums.Dot(spanning[j], inverted));
        }
        return form;
    }

    /// <summary>
    /// Visits the entries of one matrix that a front is the first to hold, by their places in it.
    /// <paramref name="places"/> is scratch space of zeros, and is left so.
    /// </summary>
    public void VisitEntries(Front front, int matrix, int[] places, Action<int, int, double> visit)
    {
        for (var i = 0; i < front.Size; i++)
            places[front.Vertices[i]] = i + 1;
        for (var pivot = 0; pivot < front.Pivots; pivot++)
        {
            var vertex = front.Vertices[pivot];
            var across = matrices[matrix].IndexesOf(vertex);
            for (var i = 0; i < across.Length; i++)
                if (places[across[i]] > 0)
                    visit(pivot, places[across[i]] - 1, matrices[matrix].ValuesOf(vertex)[i]);
            var down = transposes[matrix].IndexesOf(vertex);
            for (var i = 0; i < down.Length; i++)
                if (places[down[i]] > front.Pivots)
                    visit(places[down[i]] - 1, pivot, transposes[matrix].ValuesOf(vertex)[i]);
        }
        foreach (var vertex in front.Vertices)
            places[vertex] = 0;
    }

    private double[] LogDeterminant(double[][] series)
    {
        double[] key = [.. series.SelectMany(term => term)];
        if (!last.Series.AsSpan().StartsWith(key))
            last = (key, FrontalFactor.LogDeterminantOf(this, series));
        return last.LogDeterminant;
    }
}
