namespace PureEcon.Durations;

/// <summary>
/// Gives each subject one row for each period in which it is at risk, with <c>_d</c> one in the period of its failure. A logit
/// or complementary log-log of <c>_d</c> is then a discrete-time hazard. Spells with no subject get their row's number in <c>_subject</c>.
/// </summary>
/// <param name="Spells">The spells.</param>
/// <param name="Period">A new variable that numbers the periods from one.</param>
public sealed record PersonPeriods(Spells Spells, string Period = "period") : IStep<Dataset, Dataset>
{
    private const string RowSubject = "_subject";

    /// <summary>The length of a period.</summary>
    public double Width { get; init; } = 1;

    /// <inheritdoc/>
    public Fin<Dataset> Run(Dataset input, Execution? execution = null)
    {
        var band = Expr.Variable(Period);
        return new Transforms([
            .. Spells.Subject is null
                ? new IStep<Dataset, Dataset>[] { new Generate(RowSubject, Expr.RowNumber) }
                : [],
            new SplitSpells(Spells with { Subject = Spells.Subject ?? RowSubject }, SpellCuts.Every(Width))
            {
                Band = Period,
            },
            new Keep(Expr.Variable(Spells.IncludedName)),
            new Replace(Period, Expr.Function("round", band / Width) + 1),
        ]).Run(input, execution);
    }
}
