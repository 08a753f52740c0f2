namespace PureEcon;

/// <summary>Equations <c>Rows · point = Targets</c> on working parameters, and the subspace in which they hold.</summary>
internal sealed record LinearConstraints(Matrix Rows, double[] Targets)
{
    private const double Negligible = 1e-11;

    public static LinearConstraints None(int size) => new(Matrix.Zero(0, size), []);

    /// <summary>From a user's restrictions on the reported coefficients.</summary>
    public static Fin<LinearConstraints> Of(
        IEnumerable<Restriction> restrictions,
        ValueList<Label> labels,
        Matrix basis
    )
    {
        Restriction[] pairs = [.. restrictions.SelectMany(restriction => restriction.Pairs)];
        if (pairs.Length == 0)
            return None(labels.Count);
        var atZero = new Estimates(
            labels,
            new double[labels.Count],
            basis,
            Matrix.Identity(labels.Count),
            double.PositiveInfinity,
            0.95
        );
        return from linear in atZero.Linearize([.. pairs.Select(pair => pair.Gap)])
            from _ in Check.That(
                linear.IsLinear,
                () =>
                    new InvalidOption(
                        "Constraints",
                        "A constraint is not linear in the coefficients.",
                        "Write it into the model's formula."
                    )
            )
            select new LinearConstraints(linear.Jacobian.Times(basis), [.. linear.Values.Select(value => -value)]);
    }

    /// <summary>These, and those of a model whose parameters are a run of ours.</summary>
    public LinearConstraints And(LinearConstraints part, int first = 0) =>
        new(
            Rows.Above(
                Matrix.Create(
                    part.Rows.Rows,
                    Rows.Columns,
                    (i, j) => j >= first && j - first < part.Rows.Columns ? part.Rows[i, j - first] : 0
                )
            ),
            [.. Targets, .. part.Targets]
        );

    /// <summary>These, and that some parameters keep the values that they have at a point.</summary>
    public LinearConstraints Holding(int[] parameters, double[] point) =>
        new(
            Rows.Above(Matrix.Create(parameters.Length, Rows.Columns, (i, j) => parameters[i] == j ? 1 : 0)),
            [.. Targets, .. parameters.Select(j => point[j])]
        );

    /// <summary>An objective as a function of the parameters that are listed in <c>Free</c>.</summary>
    public Fin<(Subspace Space, int[] Free)> Restrict(IObjective objective) =>
        Solve().Map(solved => (new Subspace(objective, solved.Origin, solved.Directions), solved.Free));

    /// <summary>
    /// Gauss-Jordan elimination. Each independent constraint determines one parameter, and the rest, listed in
    /// <c>Free</c>, are the subspace's own.
    /// </summary>
    public Fin<(double[] Origin, Matrix Directions, int[] Free)> Solve()
    {
        var size = Rows.Columns;
        double[][] rows = [.. Targets.Select((target, i) => (double[])[.. Rows.Row(i), target])];
        var (sizes, determined) = (
            Array.ConvertAll(rows, row => row.Max(Math.Abs)),
            new Dictionary<int, double[]>()
        );
        foreach (var (i, row) in rows.Index())
        {
            var pivot = Enumerable.Range(0, size).MaxBy(j => Math.Abs(row[j]));
            if (Math.Abs(row[pivot]) <= Negligible * sizes[i])
            {
                if (Math.Abs(row[size]) > Negligible * sizes[i])
                    return new InvalidOption(
                        "Constraints",
                        "The constraints contradict one another.",
                        "Remove one of them."
                    );
                continue;
            }
            foreach (var other in rows.Where(other => other != row))
                Sums.AddScaled(other, row, -other[pivot] / row[pivot]);
            determined[pivot] = row;
        }
        int[] free = [.. Enumerable.Range(0, size).Except(determined.Keys)];
        double Entry(int parameter, int column) =>
            determined.TryGetValue(parameter, out var row) ? row[column] / row[parameter] : 0;
        double[] origin = [.. Enumerable.Range(0, size).Select(parameter => Entry(parameter, size))];
        return (origin, Matrix.Create(size, free.Length, (i, j) => i == free[j] ? 1 : -Entry(i, free[j])), free);
    }
}
