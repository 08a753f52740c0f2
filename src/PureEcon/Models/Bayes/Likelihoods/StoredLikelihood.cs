using System.Globalization;
using System.Numerics.Tensors;

namespace PureEcon.Bayes;

/// <summary>A coefficient's or an effect's column in the sample, and the index that it enters.</summary>
internal sealed record StoredColumn(int Index, double[] Values);

/// <summary>
/// A likelihood of linear indexes with its columns computed once, for the many evaluations of a chain. It reads the reported
/// coefficients, and then each set's effects.
/// </summary>
internal sealed record StoredLikelihood(
    IndexSystem System,
    StoredColumn[] Columns,
    (EffectSet Set, StoredColumn Column)[] Effects,
    Evaluator Value,
    Evaluator WithScores
)
{
    public Sample Sample => System.Sample;

    public static Fin<StoredLikelihood> Of(
        IndexedLikelihood pooled,
        IReadOnlyList<DesignColumn> columns,
        EffectSet[] sets,
        Binder binder
    )
    {
        var system = pooled.System;
        (int Index, Expr Formula)[] all =
        [
            .. from column in columns
            let index = system.PositionOf(column.Equation!)
            select (index, column.Atoms.Count == 0 ? 1 : system.Indexes[index].Equation.Read(column)),
            .. sets.Select(set => (system.PositionOf(set.Effect.Equation), set.Effect.Regressor)),
        ];
        // A lone constant that gains effects differs from row to row.
        var leaves = IndexedFormulas.Leaves(system);
        Expr[] own =
        [
            .. leaves.Select(
                (leaf, i) => all.Skip(columns.Count).Any(each => each.Index == i) ? new SlotNode(i) : leaf
            ),
        ];
        var term = pooled.Term.Substitute(leaves.Zip(own).Where(pair => pair.Item1 != pair.Item2).ToDictionary());
        return from formulas in binder.Hoist([term, .. Calculus.Gradient(term, own)], system.Sample.Execution)
            from bound in new[] { formulas[..1], formulas, [.. all.Select(each => each.Formula)] }.Each(some =>
                binder.Bind(some, Arithmetic.Model, withParameters: true)
            )
            let stored = bound[2]
                .Evaluate(system.Sample.Rows, system.Sample.Execution)
                .Select((values, j) => new StoredColumn(all[j].Index, values))
                .ToArray()
            select new StoredLikelihood(
                system,
                stored[..columns.Count],
                [.. sets.Zip(stored[columns.Count..])],
                bound[0],
                bound[1]
            );
    }

    /// <summary>Where a set's effects start among what the likelihood reads.</summary>
    public int FirstOf(int set) => Columns.Length + Effects.Take(set).Sum(each => each.Set.Groups.Count);

    /// <summary>Fills a stretch of one index.</summary>
    public void IndexAt(int index, double[] point, int start, Span<double> values)
    {
        values.Clear();
        for (var j = 0; j < Columns.Length; j++)
            if (Columns[j].Index == index)
                Sums.AddScaled(values, Columns[j].Values.AsSpan(start), point[j]);
        var first = Columns.Length;
        foreach (var (set, column) in Effects)
        {
            for (var i = 0; column.Index == index && i < values.Length; i++)
                values[i] += column.Values[start + i] * point[first + set.Groups.Codes[start + i]];
            first += set.Groups.Count;
        }
    }

    /// <summary>Makes the likelihood for one thread. It leaves each row's weighted term, and its scores, in any arrays that it is given.</summary>
    public LogDensity Open(double[][]? rows = null)
    {
        var (plain, full) = (Value.Open(_ => Missing.Value), WithScores.Open(_ => Missing.Value));
        double[][] indexes = [.. System.Indexes.Select(_ => new double[Partition.BlockRows])];
        var weighted = new double[Partition.BlockRows];
        int[] constants =
        [
            .. System.Indexes.Select((_, i) => Array.FindIndex(Columns, column => column.Index == i)),
        ];
        var hasScalars = System.Indexes.Any(index => index.Equation.IsScalar);
        return (point, gradient) =>
        {
            var (evaluator, machine, total) = gradient is null ? (Value, plain, 0.0) : (WithScores, full, 0.0);
            if (hasScalars)
                machine.SetParameters(name => point[constants[int.Parse(name, CultureInfo.InvariantCulture)]]);
            for (var start = 0; start < Sample.Count; start += Partition.BlockRows)
            {
                var count = Math.Min(Partition.BlockRows, Sample.Count - start);
                for (var i = 0; i < indexes.Length; i++)
                    IndexAt(i, point, start, indexes[i].AsSpan(0, count));
                evaluator.Run(machine, Sample.Rows, start, count, indexes);
                for (var output = 0; output < evaluator.Outputs; output++)
                {
                    var values = machine.Output(output);
                    if (Sample.Weights is { } weights)
                    {
                        TensorPrimitives.Multiply(values, weights.AsSpan(start, count), weighted);
                        values = weighted.AsSpan(0, count);
                    }
                    if (output < rows?.Length)
                        values.CopyTo(rows[output].AsSpan(start));
                    if (output == 0)
                        total += Sums.Of(values);
                    else
                        AddScores(output - 1, values, start, gradient!);
                }
            }
            return total;
        };
    }

    private void AddScores(int index, ReadOnlySpan<double> scores, int start, double[] gradient)
    {
        for (var j = 0; j < Columns.Length; j++)
            if (Columns[j].Index == index)
                gradient[j] += Sums.Dot(scores, Columns[j].Values.AsSpan(start));
        var first = Columns.Length;
        foreach (var (set, column) in Effects)
        {
            for (var i = 0; column.Index == index && i < scores.Length; i++)
                gradient[first + set.Groups.Codes[start + i]] += column.Values[start + i] * scores[i];
            first += set.Groups.Count;
        }
    }
}
