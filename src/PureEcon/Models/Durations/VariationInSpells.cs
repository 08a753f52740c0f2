namespace PureEcon.Durations;

/// <summary>Counts the subjects in whose records each variable is constant, varies or is missing.</summary>
public sealed record VariationInSpells : SpellDescription<SpellVariation>
{
    /// <summary>The counts for some variables; for all, if none is given.</summary>
    public VariationInSpells(Spells Spells, Terms Variables)
        : base(Spells) => this.Variables = Variables;

    /// <summary>The variables.</summary>
    public Terms Variables { get; init; }

    private protected override Fin<SpellVariation> Describe(SpellSample records, string[][] keys)
    {
        var (sample, (order, starts)) = (records.Sample, records.Subjects.Members());
        SpellVariationRow RowOf(Column column)
        {
            var counts = new double[5];
            for (var subject = 0; subject < records.Subjects.Count; subject++)
            {
                var (present, low, high) = (0, double.NaN, double.NaN);
                foreach (var position in order.AsSpan(starts[subject]..starts[subject + 1]))
                    if (column[sample.Rows[position]] is var value and not double.NaN)
                        (present, low, high) = (
                            present + 1,
                            double.MinNumber(low, value),
                            double.MaxNumber(high, value)
                        );
                var weight = records.Weight(order[starts[subject]]);
                counts[low == high ? 0 : 1] += present > 0 ? weight : 0;
                counts[
                    present == starts[subject + 1] - starts[subject] ? 2
                    : present == 0 ? 3
                    : 4
                ] += weight;
            }
            return new(column.Name, counts[0], counts[1], counts[2], counts[3], counts[4]);
        }
        return from columns in Variables.IsEmpty
                ? sample.Data.Columns.Where(column => !column.Name.StartsWith('_')).ToValueList()
                : sample.Data.Resolve(Variables)
            select new SpellVariation([.. columns.Select(RowOf)]);
    }
}

/// <summary>Numbers of subjects. Missing values do not count as variation.</summary>
public sealed record SpellVariationRow(
    string Variable,
    double Constant,
    double Varying,
    double NeverMissing,
    double AlwaysMissing,
    double SometimesMissing
);

/// <summary>The result of <see cref="VariationInSpells"/>.</summary>
public sealed record SpellVariation(ValueList<SpellVariationRow> Variables) : Reportable
{
    private protected override Report Describe()
    {
        static ValueList<Cell> Cells(SpellVariationRow row) =>
            [
                row.Variable,
                .. new[]
                {
                    row.Constant,
                    row.Varying,
                    row.NeverMissing,
                    row.AlwaysMissing,
                    row.SometimesMissing,
                }.Select(Cell.Count),
            ];
        return new("Subjects by how a variable changes")
        {
            Tables =
            [
                new(
                    ["Variable", "Constant", "Varying", "Never missing", "Always missing", "Sometimes missing"],
                    [.. Variables.Select(Cells)]
                ),
            ],
        };
    }
}
