namespace PureEcon.Learning;

/// <summary>
/// A column's values in a sample, less an origin. The origin is zero unless the column lies so far from zero that its
/// cross-products would lose digits, so a plain variable is usually the dataset's own array.
/// </summary>
internal sealed record Candidate(DesignColumn Column, double[] Values, double Origin)
{
    public string Name => Column.Name;

    public static Candidate Constant(int rows)
    {
        var ones = new double[rows];
        Array.Fill(ones, 1);
        return new(new(Label.Constant, []), ones, 0);
    }

    public static Fin<Candidate[]> Of(IReadOnlyList<DesignColumn> columns, Binder binder, Sample sample) =>
        ValuesOf(columns, binder, sample).Map(values => columns.Zip(values, Shifted).ToArray());

    /// <summary>An outcome is shifted only where the model is linear in it.</summary>
    public static Fin<Candidate> OfOutcome(VariableNode outcome, RowLikelihood family, Binder binder, Sample sample)
    {
        var column = DesignColumn.Of([outcome]);
        return ValuesOf([column], binder, sample)
            .Map(values => family.IsLinear ? Shifted(column, values[0]) : new(column, family.Coded(values[0]), 0));
    }

    private static Fin<double[][]> ValuesOf(IReadOnlyList<DesignColumn> columns, Binder binder, Sample sample)
    {
        double[]? Stored(DesignColumn column) =>
            sample.Rows.IsAll && column.Atoms is [VariableNode { Shift.IsNone: true } plain]
                ? binder.Data[plain.Name].Values
                : null;
        return from bound in binder.Bind(
                [.. columns.Where(column => Stored(column) is null).Select(column => column.Formula)],
                Arithmetic.Model
            )
            let computed = new Queue<double[]>(bound.Evaluate(sample.Rows, sample.Execution))
            select columns.Select(column => Stored(column) ?? computed.Dequeue()).ToArray();
    }

    private static Candidate Shifted(DesignColumn column, double[] values)
    {
        const int Probes = 32;
        const double Far = 16;
        var origin = values[0];
        var spread = Enumerable
            .Range(0, Probes)
            .Max(i => Math.Abs(values[(int)((long)i * values.Length / Probes)] - origin));
        return Math.Abs(origin) > Far * spread
            ? new(column, Array.ConvertAll(values, value => value - origin), origin)
            : new(column, values, 0);
    }
}

/// <summary>Coefficients on some candidates, of which the first is the constant.</summary>
internal sealed record LinearRule(Candidate[] Columns, double[] Coefficients)
{
    public double[] Index()
    {
        var index = new double[Columns[0].Values.Length];
        for (var j = 0; j < Columns.Length; j++)
            if (Coefficients[j] != 0)
                Sums.AddScaled(index, Columns[j].Values, Coefficients[j]);
        return index;
    }

    public double CoefficientOf(Candidate column) => Coefficients[Array.IndexOf(Columns, column)];

    public LinearRule Without(Candidate[] columns) =>
        new(Columns, [.. Coefficients.Select((value, j) => columns.Contains(Columns[j]) ? 0 : value)]);

    /// <summary>The slopes that are not zero and then the constant, with the origins put back.</summary>
    public (DesignColumn Column, double Value)[] InOwnUnits(double outcomeOrigin) =>
        [
            .. Columns
                .Zip(Coefficients, (column, value) => (column.Column, Value: value))
                .Skip(1)
                .Where(each => each.Value != 0),
            (Columns[0].Column, ConstantInOwnUnits(outcomeOrigin)),
        ];

    public double ConstantInOwnUnits(double outcomeOrigin) =>
        outcomeOrigin
        + Coefficients[0]
        - Sums.Dot(Coefficients, Array.ConvertAll(Columns, column => column.Origin));
}
